-- kind: intermediate
-- grain: class_number, indicator, month
-- One row per indicator and reference point that has a class: the class that is `held` after the four-month rule.
-- The market risk class becomes the one that most of the last four points have, and a tie keeps it (Annex II point 53).
-- The SRRI changes only once none of them has it, to the class of most, and in a tie to the latest (CESR box 3).
with classed as (
    select class_number, 'sri' as indicator, month, market_risk_class as class from priips_market_risk
    union all
    select class_number, 'srri', month, volatility_class from priips_volatilities
),

recent as (
    select
        *,
        list(class) over (partition by class_number, indicator order by month range 3 preceding) as points
    from classed
    where class is not null
),

counted as (
    select
        *,
        list_histogram(points) as votes,
        list_filter(points, lambda one: votes[one] = list_max(map_values(votes))) as leaders
    from recent
),

-- Only a month whose points differ from those before it can change the SRRI.
moving as (
    select
        * exclude (votes),
        coalesce(points != lag(points) over (partition by class_number, indicator order by month), true) as has_moved
    from counted
),

followed as (
    select
        *,
        last_value(case when list_unique(leaders) = 1 then leaders[1] end ignore nulls) over so_far as last_leader,
        list([leaders[-1]] || points) filter (where has_moved and indicator = 'srri') over so_far as history
    from moving
    window so_far as (partition by class_number, indicator order by month rows unbounded preceding)
)

select
    class_number, indicator, month, class, points,
    coalesce(list_reduce(history, lambda kept, later: if(kept[1] in later[2:], kept, later))[1], last_leader)  -- noqa
        as held
from followed
