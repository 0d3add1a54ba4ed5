-- kind: view
-- grain: series, share_class, purpose
-- needs: history.fx
-- One row per quoted pair, class and purpose that may convert through it: directly, inversely, or as a cross's leg.
-- With `only_in`, no figure rests on it but those that are converted into these currencies.
with pairs as (
    select distinct base || '/' || quote as series, main_currency(base) as base, main_currency(quote) as quote
    from history.fx
),

legs as (
    select series, base as near, quote as far from pairs
    union all
    select series, quote as near, base as far from pairs
),

ends as (
    select *, from_currency as near, to_currency as far from conversions
    union
    select *, to_currency as near, from_currency as far from conversions
)

select legs.series, share_class, purpose, if(bool_and(is_for_others), list(distinct to_currency), null) as only_in
from ends
inner join legs on ends.near = legs.near
left join legs as onward on legs.far = onward.near and ends.far = onward.far
where legs.far = ends.far or onward.series is not null
group by all
