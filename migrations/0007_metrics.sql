-- Each process's latest metrics, so that any API process can answer for all of them.
create unlogged table process_metrics (
  process text primary key,
  metrics json not null,
  reported_at timestamptz not null
);
