-- An LMS: a consumer of LTI 1.1, or a platform of LTI 1.3.
create table lti_platforms (
  id bigint primary key generated always as identity,
  institute_id bigint not null references institutes,
  name text not null,
  version text not null check (version in ('1.1', '1.3')),
  consumer_key text unique,
  sealed_secret bytea,
  issuer text,
  client_id text,
  deployment_ids text[],
  auth_url text,
  token_url text,
  jwks_url text,
  -- The access token for scores, which all workers share.
  sealed_token bytea,
  token_expires_at timestamptz,
  created_at timestamptz not null default now(),
  deleted_at timestamptz,
  unique (institute_id, issuer, client_id)
);

-- An LMS's users have no `folded_email`, so no email ever finds them.
create table lti_users (
  platform_id bigint not null references lti_platforms,
  subject text not null,
  user_id bigint not null unique references users,
  primary key (platform_id, subject)
);

-- A learner who has opened one link to an exam, and where the LMS wants their grade.
create table lti_seats (
  id bigint primary key generated always as identity,
  platform_id bigint not null references lti_platforms,
  context_id text not null,
  resource_link_id text not null,
  exam_id bigint not null references exams,
  user_id bigint not null references users,
  grade_url text,
  sourced_id text,
  unique (exam_id, user_id, platform_id, context_id, resource_link_id)
);

create table lti_nonces (
  hash bytea primary key,
  expires_at timestamptz not null
);
create index on lti_nonces (expires_at);

-- One row: the key that signs our LTI 1.3 messages.
create table lti_key (
  singleton boolean primary key default true check (singleton),
  sealed bytea not null
);

alter table deliveries add seat_id bigint references lti_seats;
