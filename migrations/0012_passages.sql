-- A passage has an id like any question, but no column in an export and no policy in a regrade.
alter table questions add column asks boolean not null default true;
