alter table exam_versions
  -- Who is to see a regrade's preview once the version is published, and that preview.
  add previews_for bigint references users,
  add preview_id bigint references regrades;

-- Questions that a worker is to build for an author. It owes that while `result` is null.
create table trials (
  id bigint primary key generated always as identity,
  request json not null,
  result json,
  created_at timestamptz not null default now()
);
