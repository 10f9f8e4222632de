-- A regrade owes work while it is `queued`, `running` or `undoing`.
create table regrades (
  id bigint primary key generated always as identity,
  exam_id bigint not null references exams,
  -- The version whose key it applies.
  version_id bigint not null references exam_versions,
  author_id bigint not null references users,
  undone_by bigint references users,
  dry_run boolean not null,
  policy text not null,
  -- By question id, for those that do not follow `policy`.
  policies jsonb not null,
  only_if_higher boolean not null,
  -- Null for the whole exam.
  attempt_ids bigint[],
  state text not null default 'queued' check (
    state in ('queued', 'running', 'completed', 'cancelled', 'failed', 'undoing', 'undone')
  ),
  failure text,
  created_at timestamptz not null default now(),
  finished_at timestamptz
);
create index on regrades (exam_id, id);
create index on regrades (created_at) where state in ('queued', 'running', 'undoing');
-- Two regrades of one exam never interleave.
create unique index on regrades (exam_id) where state in ('running', 'undoing');

-- A chunk is applied in one transaction, which also marks it done.
create table regrade_chunks (
  id bigint primary key generated always as identity,
  regrade_id bigint not null references regrades,
  is_undo boolean not null,
  attempt_ids bigint[] not null,
  is_done boolean not null default false,
  failures integer not null default 0
);
create index on regrade_chunks (regrade_id, id);

-- What a regrade made, or would make, of one attempt. Checking its keys would double the cost of
-- writing it, and it is only ever written beside its locked attempt.
create table regrade_items (
  regrade_id bigint not null,
  attempt_id bigint not null,
  score_before numeric(9, 2) not null,
  score_after numeric(9, 2) not null,
  -- The grades that changed, each as it was and as it became.
  changes jsonb not null,
  skips jsonb not null,
  -- The corrected key of each question, in the ids that this student saw.
  keys jsonb not null,
  -- The attempt was still open when the regrade began.
  is_late boolean not null,
  primary key (regrade_id, attempt_id)
);

-- The regrades that began while the attempt was open, and that its first result must follow.
alter table attempts add regrade_ids bigint[] not null default '{}';

create table webhooks (
  id bigint primary key generated always as identity,
  institute_id bigint not null references institutes,
  receiver_id bigint not null references receivers,
  url text not null,
  events text[] not null,
  sealed_secret bytea not null,
  created_at timestamptz not null default now(),
  deleted_at timestamptz
);
create index on webhooks (institute_id) where deleted_at is null;

alter table receivers
  -- Failed tries since the last success, of any of its deliveries.
  add failures integer not null default 0,
  add paused_until timestamptz;

alter table deliveries
  add webhook_id bigint references webhooks,
  add event text,
  add regrade_id bigint references regrades,
  -- A regrade's deliveries give way to those of live attempts.
  add is_bulk boolean not null default false;
drop index deliveries_receiver_id_next_try_at_idx;
create index on deliveries (receiver_id, is_bulk, next_try_at) where state = 'pending';
create index on deliveries (receiver_id) where state = 'dead';
