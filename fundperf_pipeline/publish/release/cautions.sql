-- name: on_record
-- One row per release that the warehouse recorded, up to this month end.
select distinct as_of, release from history.releases
where as_of <= $as_of
order by all;
