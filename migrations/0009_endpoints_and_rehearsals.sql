-- While it has its row, this database is a copy that sends nothing. A restore of an older backup
-- makes the table ahead of this migration, so that the copy is marked from its first commit.
create table if not exists rehearsal (singleton boolean primary key default true check (singleton));
