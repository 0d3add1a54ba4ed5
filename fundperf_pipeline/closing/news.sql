-- name: is_recomputed
-- One row: whether anything up to that month end was computed anew after that revision.
select count(*) > 0 as is_recomputed from history.cleared
where written_in > $revision and from_month <= $as_of;
