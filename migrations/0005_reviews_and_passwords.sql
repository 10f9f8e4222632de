-- How long the question was in front of the student, as their page measured it.
alter table answers add seconds integer;

-- A comment on a question, or a reply to one.
create table comments (
  id bigint primary key generated always as identity,
  exam_id bigint not null references exams,
  question_id bigint not null references questions,
  parent_id bigint references comments on delete cascade,
  user_id bigint not null references users,
  is_from_staff boolean not null,
  is_hidden boolean not null default false,
  text text not null,
  created_at timestamptz not null default now()
);
create index on comments (exam_id, id) where parent_id is null;
create index on comments (parent_id);
create index on comments (user_id);

create table passwords (
  user_id bigint primary key references users,
  hash text not null
);
create index on users (login);
create index on users (folded_email);

-- Lets its holder choose a user's password, once.
create table password_links (
  token_hash bytea primary key,
  user_id bigint not null references users,
  expires_at timestamptz not null
);

-- The marking queue.
create index on attempts (exam_id, id) where state = 'pending_review';
