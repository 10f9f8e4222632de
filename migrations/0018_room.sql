-- All that extensions, pauses and outages have added to the attempt's limit and its closing time.
alter table attempts add time_added interval not null default '0';

-- Time for an exam's running attempts. Until it is given, their clocks stand at `from_at`.
create table time_grants (
  id bigint primary key generated always as identity,
  exam_id bigint not null references exams,
  cause text not null check (cause in ('extended', 'paused', 'outage')),
  author_id bigint references users,
  from_at timestamptz not null default now(),
  -- `until_at - from_at` is the time to give. Null while a pause lasts.
  until_at timestamptz,
  -- Null for all.
  attempt_ids bigint[],
  -- How many attempts got it. Null until then.
  given_to integer
);
create index on time_grants (exam_id);
create index on time_grants (exam_id, from_at) where given_to is null;
create unique index on time_grants (exam_id) where until_at is null;

-- One row: when an API process could last store an answer, and when a silence becomes an outage.
create table uptime (
  singleton boolean primary key default true check (singleton),
  up_at timestamptz,
  lapses_at timestamptz
);
insert into uptime default values;

create table announcements (
  id bigint primary key generated always as identity,
  exam_id bigint not null references exams,
  author_id bigint not null references users,
  text text not null,
  created_at timestamptz not null default now()
);
create index on announcements (exam_id);

-- Every saved answer adds a row, so no foreign key is checked.
create table attempt_events (
  attempt_id bigint not null,
  id bigint generated always as identity,
  type text not null,
  details jsonb not null default '{}',
  created_at timestamptz not null default now(),
  primary key (attempt_id, id)
);
create index on attempt_events using brin (created_at) with (autosummarize = on);

-- Where an attempt's requests have come from.
create table attempt_sources (
  attempt_id bigint not null references attempts on delete cascade,
  address text not null,
  user_agent text not null,
  -- What the browser calls itself, or empty.
  device text not null,
  heard_at timestamptz not null,
  is_away boolean not null,
  primary key (attempt_id, address, user_agent, device)
) with (fillfactor = 70);

-- A reopened attempt as it was last graded, so that a mark can stay on an unchanged answer.
create table reopenings (
  attempt_id bigint primary key references attempts on delete cascade,
  revision integer not null,
  answers jsonb not null
);
