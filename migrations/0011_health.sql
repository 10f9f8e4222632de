-- Health asks whether a receiver has had a try lately, and the metrics whether attempts have failed.
create index on delivery_tries (started_at);
create index on attempts (state_changed_at) where state = 'failed';
