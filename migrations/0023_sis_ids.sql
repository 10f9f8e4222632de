-- A null name stands for `name`.
alter table users add sis_user_id text, add sortable_name text, add short_name text;
create unique index on users (sis_user_id, root_account_id) where sis_user_id is not null;

alter table courses add sis_course_id text;
create unique index on courses (sis_course_id, institute_id) where sis_course_id is not null;

-- Not unique, since an earlier release let two accounts share one. No new twin can be made.
create index on accounts (sis_account_id) where sis_account_id is not null;

create table sections (
  id bigint primary key generated always as identity,
  institute_id bigint not null references institutes,
  course_id bigint not null references courses,
  name text not null,
  sis_section_id text,
  is_default boolean not null default false,
  created_at timestamptz not null default now()
);
create index on sections (course_id);
create unique index on sections (course_id) where is_default;
create unique index on sections (sis_section_id, institute_id) where sis_section_id is not null;
insert into sections (institute_id, course_id, name, is_default, created_at)
select institute_id, id, name, true, created_at from courses order by id;

-- Null in the course's default section, so that a launch enrols without looking for it.
alter table enrollments
  add section_id bigint references sections,
  drop constraint enrollments_user_id_course_id_role_id_key;
create unique index on enrollments (user_id, course_id, role_id, coalesce(section_id, 0));
create index on enrollments (section_id) where section_id is not null;
