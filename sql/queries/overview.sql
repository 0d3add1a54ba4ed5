-- One row per class and period: its latest return in its own currency, under the first of its standards that has most.
with latest_days as (
    select share_class, max(as_of) as as_of
    from history.returns
    where is_current(written_in, replaced_in) and subject = 'fund' and may_be_latest(as_of, end_date)
    group by share_class
)

select figures.*
from figures
semi join latest_days using (share_class, as_of)
where
    metric = 'return' and subject = 'fund' and converted_from is null and as_of >= $first_day
    and period in ('1M', 'YTD', '1Y', '3Y', '5Y', '10Y', 'SI')
qualify
    dense_rank() over (partition by share_class order by list_position(['oekb', 'bvi', 'sfama', 'oak'], standard)) = 1
order by share_class
