-- kind: intermediate
-- grain: series, in_logs, as_of, month
-- One row per series, kind of return, month end and month before it: what today's active weights would have earned in
-- that month. The variance of these returns is aᵀΣa.
with kinds as (
    select distinct series, in_logs from series_standards
    where list_contains(families, 'ex_ante')
),

wanted as (
    select
        months.series, kinds.in_logs, weights.*,
        months.month - unnest(range(getvariable('ex_ante_months'))) as month
    from active_weights as weights
    inner join class_months as months using (share_class, as_of)
    inner join kinds using (series)
),

earned as (
    select
        wanted.series, wanted.in_logs, wanted.as_of, wanted.month,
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
                    case
                        when unpriced is not null and wanted.index is not null
                            then no_closing_level(wanted.index, month_end(unpriced))
                    end,
                    spanned(starts.doubt, ends.doubt),
                    spanned(starts.fx_doubt, ends.fx_doubt)
                )
        end as gap,
        case when counts then active_weight * return_of(ends.value / starts.value, in_logs) else 0 end as contribution
    from wanted
    left join
        index_closings as ends
        on wanted.series = ends.series and wanted.index = ends.index and wanted.month = ends.month
    left join index_closings as starts
        on wanted.series = starts.series and wanted.index = starts.index and wanted.month - 1 = starts.month
)

select
    series, in_logs, as_of, month,
    min(start_date) as start_date,
    max(end_date) as end_date,
    coalesce(min(weight_reason), min(gap)) as reason,
    case when reason is null then sum(contribution) end as active_return
from earned
group by series, in_logs, as_of, month
