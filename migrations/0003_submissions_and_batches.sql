alter table institutes add time_zone text not null default 'UTC';

-- A teacher's previews have a row of their own, and count nowhere.
alter table candidates
  add is_preview boolean not null default false,
  add extra_attempts integer,
  add extra_time integer,
  add manually_unlocked boolean,
  -- Canvas's validation token is derived from this and the secret key.
  add token_salt uuid not null default gen_random_uuid(),
  drop constraint candidates_exam_id_user_id_key,
  add unique (exam_id, user_id, is_preview);

alter table attempts
  add origin text not null default 'launch',
  -- Set when the student was let in, or given more time, regardless of `lock_at`.
  add ignores_lock boolean not null default false,
  add has_seen_results boolean not null default false,
  -- More of the copy of the newest result.
  add fudge numeric(9, 2),
  add score_before_regrade numeric(9, 2);

alter table results add fudge numeric(9, 2);

alter table answers add flagged boolean not null default false;

-- A batch's attempts need not report anywhere.
alter table launches alter surl drop not null;

-- A batch owes work while it is `running`.
create table batches (
  id bigint primary key generated always as identity,
  exam_id bigint not null references exams,
  author_id bigint not null references users,
  state text not null default 'running' check (state in ('running', 'completed')),
  created_at timestamptz not null default now()
);
create index on batches (created_at) where state = 'running';

-- A row is done once it has an attempt or an error.
create table batch_rows (
  batch_id bigint not null references batches,
  -- The line in a roster, or the place in a JSON list, from 1.
  line integer not null,
  email text not null,
  first_name text not null,
  institute_attempt_id text not null,
  language text,
  surl text,
  attempt_id bigint references attempts,
  error_code text,
  error text,
  primary key (batch_id, line)
);
create index on batch_rows (batch_id, line) where attempt_id is null and error is null;
