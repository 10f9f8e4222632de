-- One run of a heavy analysis of an exam, which owes its result while it is `running`.
-- Any row can be worked out again, so a release that changes a result's form empties the table.
create table analyses (
  id bigint primary key generated always as identity,
  exam_id bigint not null references exams,
  kind text not null,
  -- json, unlike jsonb, holds any text that a person can type.
  parameters json not null,
  -- Of the kind, the parameters and the exam's published version: what was asked.
  digest text not null,
  -- Sums up the exam's results at the time of asking.
  basis text not null,
  state text not null default 'running' check (state in ('running', 'done', 'failed')),
  progress double precision not null default 0,
  -- How often a worker has begun it.
  tries integer not null default 0,
  result json,
  failure text,
  created_at timestamptz not null default now(),
  finished_at timestamptz,
  -- Until then it answers whoever asks, whatever its basis.
  stands_until timestamptz
);
create index on analyses (exam_id, digest);
create unique index on analyses (exam_id, digest, basis) where state = 'running';
create index on analyses (created_at) where state = 'running';
