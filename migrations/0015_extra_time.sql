-- Extra time moves a student's closing time, so the review after the close waits for them too.
create index on candidates (exam_id) where extra_time > 0;
