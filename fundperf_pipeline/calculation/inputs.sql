-- name: has_rows
-- One row: whether a class of the batch has what a model needs.
select exists(select 1 from scope semi join (select share_class from {{ need }}) using (share_class)) as has_rows;

-- name: members
-- One row per class or index that the batch rests on: its own, the peers of their categories if it ranks them, the
-- classes that any of these absorbed, and its indices.
with categories as (
    select category from share_classes
    semi join scope using (share_class)
),

own as (
    select share_class from scope
    union
    select share_class from share_classes
    semi join categories using (category)
    where $with_peers
)

select share_class from own
union
select absorbed_class from merger_chains
semi join own using (share_class)
union
select index from used_indices
semi join scope using (share_class);

-- name: whole
-- Every row of a relation.
select * from {{ relation }};

-- name: of_members
-- A relation's rows for the members.
select * from {{ relation }}
semi join members using (share_class);

-- name: prepared
-- What was found in the members' prices, and in the exchange and money-market rates, any of which may be needed.
select * from {{ relation }}
semi join (
    select share_class from members
    union all
    select share_class from prepared.track_ranges
    where basis in ('fx', 'rate')
) using (share_class);

-- name: nav
-- The members' prices. They are the bulk of a batch, so they go without the columns that only intake reads.
select * exclude (deleted, issued_at, newest_issue, written_in, replaced_in)
from nav
semi join members using (share_class)
where near_batch(share_class);

-- name: index_levels
-- The levels of the members that are indices.
select levels.*
from index_levels as levels
semi join members on levels.index = members.share_class;

-- name: peer_returns
-- The members' stored returns at the batch's month ends.
select *
from history.returns
semi join members using (share_class)
where
    is_current(written_in, replaced_in) and role = 'month_end' and cumulative is not null
    and as_of >= (select min(scope.from_month) from scope)
    and as_of <= (select last_day(max(scope.to_month)) from scope);
