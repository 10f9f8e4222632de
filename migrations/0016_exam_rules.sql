alter table exams
  add scores text not null default 'immediately'
    check (scores in ('immediately', 'after_close', 'on_release')),
  add released_at timestamptz,
  add require_seb boolean not null default false,
  add seb_browser_exam_keys text[] not null default '{}';

-- When a job last found that an exam with held grades had not closed for everyone.
alter table exams add found_open_at timestamptz;

-- News for a gradebook, kept until the exam's scores are out. Rows are only added and deleted, so
-- grading never waits for a release.
create table held_grades (
  id bigint primary key generated always as identity,
  exam_id bigint not null references exams,
  attempt_id bigint not null references attempts on delete cascade,
  event text not null,
  held_at timestamptz not null default now()
);
create index on held_grades (exam_id, id);
create index on held_grades (attempt_id);
