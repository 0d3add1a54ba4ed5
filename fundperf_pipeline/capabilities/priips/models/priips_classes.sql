-- kind: intermediate
-- grain: class_number, indicator, month
-- One row per indicator and month end that has a class: the class that is `held` after the four-month rule.
-- The market risk class becomes the one that more than half of the last four month ends have (Annex II point 53).
-- The SRRI changes only once none of the weekly points of four months has it, to the class of most, and in a tie to the
-- latest (CESR box 3).
with classed as (
    select class_number, 'sri' as indicator, month, [market_risk_class] as classes from priips_market_risk
    where market_risk_class is not null
    union all
    select class_number, 'srri', month, list(class order by position)
    from priips_srri_points as points
    semi join priips_volatilities as months
        on points.class_number = months.class_number and points.month = months.month and months.volatility is not null
    group by class_number, month
),

recent as (
    select
        * exclude (classes),
        flatten(list(classes) over (partition by class_number, indicator order by month range 3 preceding)) as points
    from classed
),

counted as (
    select
        *,
        list_histogram(points) as votes,
        list_filter(points, lambda one: votes[one] = list_max(map_values(votes))) as leaders,
        case when 2 * len(leaders) > len(points) and list_unique(leaders) = 1 then leaders[1] end as majority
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
        last_value(majority ignore nulls) over so_far as last_majority,
        list([leaders[-1]] || points) filter (where has_moved and indicator = 'srri') over so_far as history
    from moving
    window so_far as (partition by class_number, indicator order by month rows unbounded preceding)
)

select
    class_number, indicator, month, points,
    coalesce(list_reduce(history, lambda kept, later: if(kept[1] in later[2:], kept, later))[1], last_majority)  -- noqa
        as held
from followed
