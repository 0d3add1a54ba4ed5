-- kind: intermediate
-- grain: share_class, month, purpose
-- One row per reference point and run of steps that it needs: the months that its scenarios are drawn from (Annex IV
-- point 6), and the 260 weeks or 60 months of its SRRI (CESR box 1). A run is never shortened.
with spans as (
    select
        *,
        'scenarios' as purpose,
        coalesce(holding_days || 'D', 'month') as grid,
        month as last_step,
        observed_months - coalesce(holding_days // 31, 0) as steps
    from priips_months
    where is_wanted
    union all
    select *, 'srri', 'month', month, 60 from priips_months
    where pricing not in ('daily', 'weekly')
    union all
    select *, 'srri', 'week', friday_number(as_of), 260 from priips_months
    where pricing in ('daily', 'weekly')
)

select
    spans.* exclude (withheld),
    firsts.path,
    firsts.position as first_step,
    firsts.start_date,
    firsts.is_proxy as is_chained,
    coalesce(
        spans.withheld,
        case
            when purpose = 'scenarios' and holding_days < case pricing when 'weekly' then 7 when 'monthly' then 31 end
                then because('short_holding_period', { 'pricing': pricing })
        end,
        gaps.gap
    ) as withheld
from spans
inner join priips_steps as firsts
    on spans.class_number = firsts.class_number and spans.grid = firsts.grid and last_step - steps + 1 = firsts.position
left join priips_steps as gaps
    on
        spans.class_number = gaps.class_number and spans.grid = gaps.grid and firsts.next_gap = gaps.position
        and gaps.position <= spans.last_step
