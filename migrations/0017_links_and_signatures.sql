-- A batch's link that expires has a salt of its own, so that the token of a launch outlasts it.
alter table attempts
  add link_salt uuid,
  add link_expires_at timestamptz;

alter table batches add expires_at timestamptz;
create index on batches (exam_id);

alter table institutes
  add signature text not null default 'standard' check (signature in ('standard', 'strict'));
