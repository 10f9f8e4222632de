-- An upload in another system's format is converted, and may wait until a teacher has read the report.
alter table exam_versions
  add import_wishes jsonb not null default '{}',
  add import_report jsonb,
  drop constraint exam_versions_state_check,
  add constraint exam_versions_state_check check (state in ('checking', 'held', 'published', 'rejected')),
  drop constraint exam_versions_check,
  add constraint exam_versions_check check ((state in ('held', 'published')) = (quizzes is not null));
