-- kind: view
-- grain: share_class, type, ex_date, other_day
-- needs: corporate_actions
-- One row per distribution off its class's rhythm, and the nearest one before and after it of the same type and amount.
-- Two distributions of a type are off the rhythm if they are closer than three quarters of the longest gap within 25
-- months, and fewer than two other gaps are like theirs. A class's only two are so if they are not about a year apart.
with paid as (
    select
        share_class, type, ex_date,
        sum(amount) as amount,
        arg_max(delivery_id, (delivery_id, line)) as delivery_id,
        arg_max(line, (corporate_actions.delivery_id, line)) as line
    from corporate_actions
    where type != 'split' and amount > 0
    group by share_class, type, ex_date
),

spaced as (
    select *, ex_date - lag(ex_date) over (partition by share_class, type order by ex_date) as gap from paid
),

judged as (
    select
        *,
        list(gap) filter (where gap is not null) over nearby as gaps,
        gap < if(len(gaps) = 1, 335, 0.75 * list_max(gaps))
        and len(list_filter(gaps, lambda other: other between 0.8 * gap and 1.25 * gap)) < 3 as is_early
    from spaced
    window nearby as (
        partition by share_class, type order by ex_date
        range between interval 25 month preceding and interval 25 month following
    )
),

paired as (
    select
        share_class, type, ex_date, amount, delivery_id, line,
        is_early or lead(is_early) over (partition by share_class, type order by ex_date) as is_off_rhythm,
        [lag(ex_date) over alike, lead(ex_date) over alike] as other_days,
        [lag(delivery_id) over alike, lead(delivery_id) over alike] as other_deliveries
    from judged
    window alike as (partition by share_class, type, amount order by ex_date)
)

select *
from (
    select
        share_class, type, ex_date, amount, delivery_id, line,
        unnest(other_days) as other_day,
        unnest(other_deliveries) as other_delivery
    from paired
    where is_off_rhythm
)
where abs(ex_date - other_day) <= 400
