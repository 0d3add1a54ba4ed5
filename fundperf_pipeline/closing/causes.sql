-- name: reasons
-- One row per class and reason that withholds its closing price, a figure of the month, or one of the December before.
-- Where several hold at once, the `first` gives the code and arguments.
with withheld as (
    select share_class, as_of, reason
    from stored_reasons
    where as_of in ($as_of, make_date(year($as_of + 1) - 1, 12, 31))
    union
    select share_class, day, reason from prepared.valuations
    where reason is not null and role = 'month_end' and day = $as_of
)

select
    share_class,
    sentence(reason) as words,
    split_part(reason, chr(10), 1) as first,
    bool_or(as_of = $as_of) as is_of_the_month
from withheld
where not list_contains($by_nature, reason_code(reason))
group by share_class, reason
order by all;

-- name: suspect_peers
-- One row per class and finding on a peer that makes its comparison of that month suspect.
select share_class, finding
from suspect_reach
where is_peer and first_day <= $as_of and $as_of between from_day and until_day and (is_valued or not is_spike)
order by all;

-- name: last_rows
-- One row per feed and series with rows in the two years up to that month end: the latest, and its file. A pair of
-- currencies stands both ways round.
select
    latest.feed, date, file,
    unnest(if(latest.feed = 'fx', [series, array_to_string(list_reverse(string_split(series, '/')), '/')], [series]))
        as series
from (
    select feed, series, max(date) as date, arg_max(delivery_id, date) as delivery_id
    from series_rows
    where date between $as_of - 730 and $as_of
    group by all
) as latest
inner join history.deliveries using (delivery_id)
order by date;
