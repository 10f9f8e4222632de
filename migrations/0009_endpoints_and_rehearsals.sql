-- While it has its row, this database is a copy that sends nothing. A restore of an older backup
-- makes the table ahead of this migration, so that the copy is marked from its first commit.
create table if not exists rehearsal (
  singleton boolean primary key default true check (singleton)
);
-- Fails if the name was someone else's, whose rows would otherwise turn sending off.
select singleton from rehearsal;

-- `failures` counts only outages: refusals say that the origin is up.
alter table receivers
  -- Whether those failures came after a connection was made.
  add is_reachable boolean not null default false,
  add reason text,
  -- The hashes of a URL that has worked, and of its path.
  add working_url bigint,
  add working_path bigint;
-- Stored counts include refusals. An origin that is down is found again within ten tries.
update receivers set failures = 0, paused_until = null;

-- A URL that has failed. It is kept as a hash, since it may name a student who is later erased.
create table endpoints (
  id bigint primary key generated always as identity,
  receiver_id bigint not null references receivers,
  url_hash bigint not null,
  -- Deliveries in a row whose first try met an outage.
  failures integer not null,
  -- Set from the first time that it is backed off. From then on it has a line, and is never deleted.
  paused_until timestamptz,
  reason text not null,
  unique (receiver_id, url_hash)
);
create index on endpoints (receiver_id) where paused_until is not null;

-- Set aside in an endpoint's own line, where the receiver's other deliveries need not pass it.
alter table deliveries add endpoint_id bigint;
drop index deliveries_receiver_id_is_bulk_next_try_at_idx;
create index deliveries_in_line
  on deliveries (receiver_id, coalesce(endpoint_id, 0), least(failures, 1), is_bulk, next_try_at)
  where state = 'pending';
