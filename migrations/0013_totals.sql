-- What a version's scores add up to, and the least that an attempt at it can score.
alter table exam_versions
  add total numeric(9, 2) not null default 100,
  add min_score numeric(9, 2);

-- Versions may differ in their totals, so a kept score has its own, and ranks go by percentage.
-- Out of 100 that is the score, which leaves the counts as they are.
alter table candidates add kept_total numeric(9, 2) not null default 100;
alter table score_counts alter score type numeric;
