-- name: used_series
-- One row per released class, and per market series that one of them uses.
with released as (
    select unnest($released) as share_class
)

select share_class from released
union
select index from used_indices semi join released using (share_class)
union
select series from fx_users semi join released using (share_class)
union
select series from dependants semi join released using (share_class)
where feed = 'rates';
