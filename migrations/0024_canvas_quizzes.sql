alter table exams
  add published boolean not null default true,
  add deleted boolean not null default false,
  add due_at timestamptz,
  add show_answers_at timestamptz,
  add hide_answers_at timestamptz check (hide_answers_at > show_answers_at);

alter table exam_versions
  -- What Canvas's API knows of a quiz and its files cannot say, such as the ids of its groups.
  add authoring json,
  -- Whether it was written through Canvas's API, where a quiz may for a while have no points.
  add may_be_draft boolean not null default false,
  -- The loaded quiz of a version that was rejected for that alone, and on which the next one builds.
  add draft json;
