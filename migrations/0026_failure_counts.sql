-- Both tables are unlogged: a guess waits for no disk, and no backup holds them.
-- Their keys are derived with the secret key, since people type passwords where the login belongs.

-- The wrong passwords or bad tokens of one network or login, as all API processes count them.
create unlogged table failure_counts (
  key text primary key,
  count integer not null,
  expires_at timestamptz not null
);

-- A network from which GRADELINE_ADMIN_TOKEN has been used.
create unlogged table admin_networks (
  key text primary key,
  used_at timestamptz not null
);
