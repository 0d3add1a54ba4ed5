-- kind: intermediate
-- grain: irr_window
-- One row per series of a closed group, month end and span of a year or more (OAK 3).
select
    cast(row_number() over (order by series, as_of, span) as integer) as irr_window,
    series.series, series.share_class, series.currency, series.converted_from, periods.as_of, periods.span,
    periods.start_date, periods.end_date, periods.growth, periods.withheld
from periods
inner join series using (series)
where
    series.closed and list_contains(series.families, 'irr') and periods.role = 'month_end'
    and (months >= 12 or (span = 'SI' and coalesce(end_date, as_of) >= start_date + interval 1 year))
    -- A group that has sent neither net assets nor flows so far does not have the feed.
    and periods.as_of >= (
        select min(sent.date)
        from (
            select share_class, date from cash_flows
            union all
            select share_class, date from account_days
            where net_assets is not null
        ) as sent
        where sent.share_class = series.share_class
    )
