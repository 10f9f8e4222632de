-- A spreadsheet about an exam, which owes its lines while it is `running`.
-- Canvas lists a report before anyone has asked for it, and such a one is `unasked`.
create table reports (
  id bigint primary key generated always as identity,
  exam_id bigint not null references exams on delete cascade,
  type text not null check (type in ('student_analysis', 'item_analysis')),
  all_attempts boolean not null,
  with_sis_ids boolean not null,
  state text not null default 'unasked'
    check (state in ('unasked', 'running', 'completed', 'failed')),
  asker_id bigint references users,
  -- Sums up all that it is made from, at the time of asking.
  basis text,
  progress double precision not null default 0,
  -- How often a worker has begun it. Only the last to begin may add lines.
  tries integer not null default 0,
  failure text,
  -- The verifier of its download is derived from this and the secret key.
  uuid uuid not null default gen_random_uuid(),
  created_at timestamptz not null default now(),
  updated_at timestamptz not null default now(),
  expires_at timestamptz not null default now() + interval '1 day'
);
create index on reports (exam_id);
create index on reports (expires_at);
create unique index on reports (exam_id, type, all_attempts, with_sis_ids)
  where state in ('unasked', 'running');
create index on reports (created_at) where state = 'running';

-- A student's line goes with their attempt, so that an erasure leaves nothing of them here.
create table report_lines (
  report_id bigint not null references reports on delete cascade,
  place integer not null,
  attempt_id bigint references attempts on delete cascade,
  text text not null,
  primary key (report_id, place)
);
create index on report_lines (attempt_id);
