-- Every opening of a review asks whether anyone can still write the exam.
create index on attempts (exam_id) where state = 'running';
create index on candidates (exam_id) where manually_unlocked;
