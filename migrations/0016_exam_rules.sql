alter table exams
  add scores text not null default 'immediately'
    check (scores in ('immediately', 'after_close', 'on_release')),
  add released_at timestamptz,
  add require_seb boolean not null default false,
  add seb_browser_exam_keys text[] not null default '{}';
