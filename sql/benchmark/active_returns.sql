-- kind: intermediate
-- grain: series, as_of, month
-- One row per series, month end and month before it: what today's active weights would have earned in that month.
-- The variance of these returns is aᵀΣa.
with wanted as (
    select
        months.series,
        weights.*,
        months.month - unnest(range(getvariable('ex_ante_months'))) as month
    from active_weights as weights
    inner join class_months as months using (share_class, as_of)
    where contains(months.standards, 'oak')
),

earned as (
    select
        wanted.series,
        wanted.as_of,
        wanted.month,
        wanted.reason as weight_reason,
        starts.price_date as start_date,
        ends.price_date as end_date,
        abs(active_weight) > 1e-12 as counts,
        case when ends.month is null then wanted.month when starts.month is null then wanted.month - 1 end as unpriced,
        case
            when counts
                then coalesce(
                    ends.reason,
                    starts.reason,
                    format('{} has no closing level for {}.', wanted.index, strftime(month_end(unpriced), '%B %Y')),
                    spanned(starts.doubt, ends.doubt),
                    spanned(starts.fx_doubt, ends.fx_doubt)
                )
        end as gap,
        case when counts then active_weight * oak_return(ends.value / starts.value) else 0 end as contribution
    from wanted
    left join
        index_closings as ends
        on wanted.series = ends.series and wanted.index = ends.index and wanted.month = ends.month
    left join index_closings as starts
        on wanted.series = starts.series and wanted.index = starts.index and wanted.month - 1 = starts.month
)

select
    series,
    as_of,
    month,
    min(start_date) as start_date,
    max(end_date) as end_date,
    coalesce(min(weight_reason), min(gap)) as reason,
    case when reason is null then sum(contribution) end as active_return
from earned
group by series, as_of, month
