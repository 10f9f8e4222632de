-- The regrades that exist keep the rules that they were made by, so that replaying them moves no mark.
alter table regrades add edition smallint not null default 1;
alter table regrades alter edition set default 2;

alter table regrade_items
  -- By question id, what the regrade's key gives. Null where it must be worked out again.
  add rescores jsonb,
  -- The questions that a teacher had marked by then. Only `only_if_higher` asks for them.
  add marked_ids bigint[] not null default '{}';

update regrade_items i
set marked_ids = array(
  select (grade ->> 'id')::bigint
  from jsonb_path_query((
    select grades from results
    where attempt_id = i.attempt_id and created_at <= coalesce(r.finished_at, now())
    order by revision desc limit 1
  ), '$[*] ? (@.isMarked == true)') as grade
)
from regrades r
where r.id = i.regrade_id and r.only_if_higher and not r.dry_run and not i.is_late;
