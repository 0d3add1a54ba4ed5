-- kind: intermediate
-- needs: outlying_ratios
-- grain: track, date
-- One row per price that leaves a sister's and is to blame for it. A class `is_odd` if it agrees with none of at least
-- two neighbours. Both classes of an outlying pair are blamed, unless the sister is odd and the class agrees with
-- another. A confirmed price is never blamed, and it clears its sister too unless that is odd.
with asked as (
    select outlying_ratios.*
    from outlying_ratios
    inner join tracks using (track)
    inner join scope using (share_class)
    where date >= scope.sisters_from
),

neighbours as (
    select track, sister_track as neighbour from sister_pairs
    union all
    select sister_track, track from sister_pairs
),

-- The prices of those days, of the classes and their neighbours.
priced as materialized (
    select prices.*, greatest(terms.from_day, price_ranges.first_date) < prices.date as has_moved
    from prices
    semi join (
        select neighbour as track, date from asked
        inner join neighbours using (track)
    ) using (track, date)
    inner join sister_terms as terms using (terms_id)
    inner join price_ranges on prices.track = price_ranges.track
),

-- A neighbour can tell if it has a price on the day, and its own move is not in doubt.
witnesses as (
    select asked.*, neighbours.neighbour
    from asked
    inner join neighbours using (track)
    semi join priced on neighbours.neighbour = priced.track and asked.date = priced.date and priced.has_moved
    anti join sister_verdicts as verdicts
        on
            neighbours.neighbour = verdicts.track and verdicts.date between asked.previous_date + 1 and asked.date
            and (verdicts.verdict != 'set_aside' or verdicts.date = asked.date)
),

-- A neighbour with more prices than the sister may have been left on an earlier day of the move.
counted as (
    select
        witnesses.track, witnesses.sister_track, witnesses.date,
        count(distinct neighbour) filter (where left_too.track is not null) as opposed,
        count(*) filter (where left_too.track is null) > 0 as agrees,
        not agrees and opposed >= 2 as is_odd
    from witnesses
    left join outlying_ratios as left_too
        on
            witnesses.track = left_too.track and witnesses.neighbour = left_too.sister_track
            and left_too.date between witnesses.previous_date + 1 and witnesses.date
            and witnesses.date - left_too.date <= sister_near_days()
            and coalesce(left_too.taken_back_on, forever()) > witnesses.date
    group by witnesses.track, witnesses.sister_track, witnesses.date
    having bool_or(neighbour = witnesses.sister_track)
)

-- The join with the other side also drops a move that is in doubt on either.
select
    asked.*, own.is_odd,
    own_price.price, own_price.delivery_id, own_price.line,
    sister_price.price as sister_price,
    sister_price.delivery_id as sister_delivery
from asked
inner join counted as own using (track, sister_track, date)
inner join counted as sister
    on asked.track = sister.sister_track and asked.sister_track = sister.track and asked.date = sister.date
inner join priced as own_price on asked.track = own_price.track and asked.date = own_price.date
inner join priced as sister_price on asked.sister_track = sister_price.track and asked.date = sister_price.date
where not own_price.confirmed and not (sister.is_odd and own.agrees) and (own.is_odd or not sister_price.confirmed)
qualify row_number() over (
    partition by asked.track, asked.date
    order by asked.previous_date desc, asked.taken_back_on is not null asc, sister.is_odd asc, asked.sister_track asc
) = 1
