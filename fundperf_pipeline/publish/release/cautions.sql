-- name: has_warnings
-- One row: whether there is any warning at all.
select count(*) > 0 as has_warnings from finding_details
where severity = 'warning';

-- name: open_warnings
-- One row per open warning, up to this month end, on the released classes or the market data that they use. Suspect
-- data comes first, and then the latest.
with released as (
    select unnest($released) as share_class
),

series as (
    select share_class from released
    union
    select index from used_indices semi join released using (share_class)
    union
    select series from fx_users semi join released using (share_class)
    union
    select series from dependants semi join released using (share_class)
    where feed = 'rates'
),

cases as (
    select finding as member, date
    from finding_details
    semi join series using (share_class)
    where severity = 'warning' and coalesce(date <= $as_of, true)
)

select finding, message
from (select finding, message, cause, unnest(members) as member from findings)
inner join cases using (member)
group by finding, message, cause
order by cause != 'suspect_move', max(date) desc, finding asc;
