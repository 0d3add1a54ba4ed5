-- One row per released figure, with the run that computed it and, per feed, the first and last of the deliveries that
-- hold the class's inputs for its period. Index figures (OeKB 2.3) go with any class that is released under OeKB.
with chosen as (
    select candidates.*
    from candidates
    inner join released using (share_class, standard)
    where
        subject != 'index'
        and (leads or standard = 'sfama' or as_of = $as_of or metric != 'return')
        -- At a year's end the current year is the calendar year, which has no time limit (SFAMA margin no. 34).
        and not (standard = 'sfama' and period = 'YTD' and month(as_of) = 12)
    union all
    select *
    from candidates
    where
        subject = 'index' and as_of = $as_of and not list_contains($stale, share_class)
        and exists (
            select 1 from released
            where standard = 'oekb'
        )
        and share_class not in (
            select index from fund_events
            where history_kind in ('simulated', 'other_portfolio')
        )
),

by_feed as (
    select share_class, as_of, start_date, feed, min(delivery_id) as earliest, max(delivery_id) as latest
    from (select distinct share_class, as_of, start_date from chosen) as periods
    inner join class_deliveries using (share_class)
    where first_day <= as_of and last_day >= coalesce(start_date, beginning())
    group by all
),

cited as (
    select
        share_class,
        as_of,
        start_date,
        string_agg(concat(feed, ' ', earliest, '-' || nullif(latest, earliest)), '; ' order by earliest) as deliveries
    from by_feed
    group by all
)

select
    chosen.*,
    revisions.run_id,
    cited.deliveries
from chosen
left join history.revisions using (revision)
left join cited
    on
        chosen.share_class = cited.share_class and chosen.as_of = cited.as_of
        and chosen.start_date is not distinct from cited.start_date
order by chosen.share_class, standard, subject, currency, metric, chosen.as_of, length(period), period
