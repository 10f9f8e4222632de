-- Both are null for a version without sections.
alter table exam_versions
  -- For each section, the number by which it is the same section in other versions.
  add section_keys integer[],
  -- By question id, the key of its section.
  add question_sections jsonb;

-- By section key, the percentage that the candidate keeps there.
alter table candidates add kept_sections jsonb;

-- What `score_counts` is for the total.
create table section_counts (
  exam_id bigint not null references exams,
  section integer not null,
  score numeric not null,
  candidates integer not null,
  primary key (exam_id, section, score)
);

-- Sections that are there already are the same by their place.
with sectioned as materialized (
  -- Postgres stores the escapes of NUL and of half a surrogate pair, but cannot take them apart.
  select id, regexp_replace(quizzes::text, 'u(0000|d[89a-f][0-9a-f]{2})', 'u0020', 'g')::jsonb as quizzes
  from exam_versions where state = 'published' and quizzes::text like '%"section":%'
), placed as (
  select id, max((question ->> 'section')::integer) as last,
    jsonb_object_agg(question ->> 'id', question -> 'section') as sections
  from sectioned, jsonb_path_query(quizzes, '$[*].questions[*]') as question
  where question -> 'section' is not null
  group by id
)
update exam_versions v
set section_keys = array(select generate_series(0, last)), question_sections = sections
from placed where placed.id = v.id;

with scored as (
  select a.id, a.candidate_id, a.revision, v.question_sections,
    e.scoring_policy = 'keep_average' or 1 = row_number() over (
      partition by a.candidate_id
      order by case when e.scoring_policy = 'keep_highest' then a.score / v.total end desc,
        a.finished_at desc, a.number desc
    ) as is_kept
  from attempts a join exam_versions v on v.id = a.version_id join exams e on e.id = a.exam_id
  where a.score is not null and a.origin <> 'preview'
    and a.exam_id in (select exam_id from exam_versions where section_keys is not null)
), shares as (
  select candidate_id, question_sections ->> g.id as section, 100.0 * sum(points) / sum(possible) as percent
  from scored s join results r on r.attempt_id = s.id and r.revision = s.revision,
  jsonb_to_recordset(r.grades) as g (id text, points integer, possible integer, "isSpare" boolean)
  where is_kept and "isSpare" is null and question_sections ->> g.id is not null
  group by s.id, candidate_id, section having sum(possible) > 0
), kept as (
  select candidate_id, section, round(avg(percent), 8) as percent from shares group by candidate_id, section
)
update candidates c set kept_sections = sections
from (select candidate_id, jsonb_object_agg(section, percent) as sections from kept group by candidate_id) k
where c.id = k.candidate_id;

insert into section_counts (exam_id, section, score, candidates)
select exam_id, key::integer, value::numeric, count(*)
from candidates, jsonb_each_text(kept_sections) group by 1, 2, 3;

-- The rubric that marks a question's answers, whichever version they were given in.
create table rubrics (
  question_id bigint primary key references questions,
  exam_id bigint not null references exams,
  -- json, like the quiz whose texts it repeats: jsonb refuses some characters.
  rubric json not null
);
create index on rubrics (exam_id);

-- An exam whose marks are yet to follow a change of its rubrics.
create table remarkings (
  exam_id bigint primary key references exams,
  version integer not null,
  author_id bigint not null references users,
  real_author_id bigint references users,
  -- The attempts up to this id have been gone through, and so many of them changed.
  after_attempt_id bigint not null default 0,
  changed integer not null default 0,
  moved_at timestamptz not null default now()
);

-- An answer that one marker has before them, and no other is given.
create table marking_claims (
  attempt_id bigint not null references attempts on delete cascade,
  question_id bigint not null references questions,
  marker_id bigint not null references users,
  expires_at timestamptz not null,
  primary key (attempt_id, question_id),
  unique (question_id, marker_id)
);
