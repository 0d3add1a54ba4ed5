-- kind: view
-- grain: series, share_class, purpose
-- needs: history.fx
-- One row per quoted pair, class and purpose that may convert through it: directly, inversely, or as a cross's leg.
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
    select share_class, purpose, from_currency as near, to_currency as far from conversions
    union
    select share_class, purpose, to_currency as near, from_currency as far from conversions
)

select distinct legs.series, ends.share_class, ends.purpose
from ends
inner join legs on ends.near = legs.near
left join legs as onward on legs.far = onward.near and ends.far = onward.far
where legs.far = ends.far or onward.series is not null
