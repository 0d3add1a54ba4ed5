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
        list_transform(points, lambda one: len(list_filter(points, lambda other: other = one))) as votes,
        list_filter(points, lambda one, place: votes[place] = list_max(votes)) as leaders
    from recent
),

followed as (
    select
        *,
        last_value(case when list_unique(leaders) = 1 then leaders[1] end ignore nulls) over so_far as last_leader,
        list([leaders[-1]] || points) over so_far as history
    from counted
    window so_far as (partition by class_number, indicator order by month rows unbounded preceding)
)

select
    class_number, indicator, month, class, points,
    case indicator
        when 'sri' then last_leader
        else list_reduce(history, lambda kept, later: if(list_contains(later[2:], kept[1]), kept, later))[1]
    end as held
from followed
