-- kind: intermediate
-- grain: series, year
-- One row per series of a class with an indicative history and calendar year of it before the launch: the index's
-- growth. Another portfolio counts only if it meets a standard (SFAMA margin nos. 55-57).
with histories as (
    select
        series.series, events.index, events.date, events.history_kind,
        coalesce(classes.launch_date, series.first_date) as launch,
        events.delivery_id, events.line
    from fund_events as events
    inner join series using (share_class)
    inner join classes using (share_class)
    where
        events.type = 'indicative_history' and list_contains(series.families, 'indicative')
        and events.date < launch and not series.is_relaunched
        and (events.history_kind != 'other_portfolio' or events.complies_with is not null)
    qualify row_number() over (partition by series.series order by events.date desc) = 1
)

select
    histories.*,
    ends.month // 12 as year,
    starts.price_date as start_date,
    ends.price_date as end_date,
    starts.value as start_value,
    ends.value as end_value,
    ends.index_currency,
    coalesce(ends.reason, starts.reason, spanned(starts.doubt, ends.doubt), spanned(starts.fx_doubt, ends.fx_doubt))
        as reason,
    case when coalesce(ends.reason, starts.reason) is null then ends.value / starts.value end as growth
from histories
inner join index_closings as ends using (series, index)
inner join index_closings as starts
    on histories.series = starts.series and histories.index = starts.index and ends.month - 12 = starts.month
where
    ends.month % 12 = 11 and month_end(starts.month) + 1 >= histories.date and month_end(ends.month) <= histories.launch
