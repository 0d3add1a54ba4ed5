-- name: stored_figures
-- One row per stored figure of these classes on a day.
select *
from figures
where
    share_class between $first and $last
    and share_class in (select unnest(from_json($classes, '["varchar"]')))
    and as_of = $as_of;

-- name: causes
-- One row per withheld figure of these classes and error behind it: the row that its reason names by delivery and
-- line, or else the refused or set-aside rows of the series and days in which a price, level or rate is missing.
with errors as (
    select share_class as series, feed, date as day, delivery_id, line, finding_message(coded, wording) as message
    from (select *, null as value, terms_of(message) as terms from prepared.price_findings) as coded
    left join finding_catalogue() as entries on entries.code = (coded.terms ->> 'code')
    where coded.severity = 'error'
    union all
    select series, feed, day, delivery_id, line, message
    from open_problems
    where severity = 'error'
),

parts as (
    select *, unnest(string_split(reason, chr(10))) as part
    from figure_versions
    where
        share_class between $first and $last
        and share_class in (select unnest(from_json($classes, '["varchar"]')))
        and as_of between $first_day and $last_day and reason is not null and is_current(written_in, replaced_in)
),

reasons as (
    select
        *,
        reason_code(part) as code,
        cast(part ->> 'delivery_id' as integer) as cited_delivery,
        cast(part ->> 'line' as bigint) as cited_line,
        cast(coalesce(part ->> 'day', part ->> 'month') as date) as due,
        coalesce(cast(part ->> 'days' as integer), 0) as days,
        -- An index's month that did not close has two parts, of which the first names the index.
        coalesce(part ->> 'series', part ->> 'currency', split_part(reason, chr(10), 1) ->> 'series', share_class)
            as lacking
    from parts
),

found as (
    select reasons.*, cited_delivery as delivery_id, cited_line as line, coalesce(message, sentence(part)) as message
    from reasons
    left join errors on reasons.cited_delivery = errors.delivery_id and reasons.cited_line = errors.line
    where cited_delivery is not null
    union all
    select reasons.*, errors.delivery_id, errors.line, errors.message
    from reasons
    inner join errors
        on case errors.feed
            when 'fx' then list_has_all(string_split(errors.series, '/'), [part ->> 'from', part ->> 'to'])
            else errors.series = reasons.lacking
        end
    where
        case
            when code = 'no_exchange_rate' then feed = 'fx' and day between due - days and due
            when code = 'no_money_market_rate' then feed = 'rates' and day between due - days and due
            when code = 'no_level' then feed = 'index_levels' and day between due - days and due
            when code in ('no_closing_price', 'no_price_in_month', 'no_closing_level')
                then feed in ('nav', 'index_levels') and last_day(day) = last_day(due)
            when code in ('no_start_price', 'no_price_on_day', 'no_net_assets', 'absurd_move')
                then feed in ('nav', 'index_levels') and day between due and due + days
        end
)

select distinct share_class, as_of, standard, subject, currency, metric, period, delivery_id, line, message
from found
order by all;
