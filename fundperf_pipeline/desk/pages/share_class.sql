-- name: deliveries
-- One row per delivery that has given a row of a class, or in which one was refused.
select delivery_id from history.nav
where share_class = $share_class
union
select delivery_id from history.share_classes
where share_class = $share_class
union
select delivery_id from dated_rows
where share_class = $share_class
union
select delivery_id from history.problems
where series = $share_class;
