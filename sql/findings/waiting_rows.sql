-- kind: view
-- grain: feed, share_class
-- One row per feed and class that has rows in it, but is not in share_classes. `alike` are the classes that
-- it may mean: it is their identifier or their ISIN, but for case and blanks.
with unknown_priced as (
    select share_class from (select distinct share_class from nav)
    anti join share_classes using (share_class)
),

delivered as (
    -- Finding the names first spares reading the other columns of every price.
    select 'nav' as feed, share_class, date, delivery_id, line from nav
    semi join unknown_priced using (share_class)
    union all
    select * from dated_rows
),

waiting as (
    select
        feed, share_class,
        count(*) as cases,
        min(date) as first_day,
        min(delivery_id) as delivery_id,
        arg_min(line, (delivered.delivery_id, line)) as line
    from delivered
    anti join share_classes using (share_class)
    group by feed, share_class
),

class_names as (
    select share_class, share_class as name from share_classes
    union
    select share_class, isin from share_classes
),

known as (
    select
        bare_name(name) as bare,
        list(distinct share_class order by share_class) as alike,
        min(name) as name,
        bool_and(name != share_class) as is_isin
    from class_names
    group by all
),

advised as (
    select
        waiting.*, known.alike, known.name, known.is_isin,
        case when cases = 1 then 'row waits' else format('{:,} rows wait', cases) end as rows_wait,
        -- A mistyped row stays when it leaves its file. Of these feeds it is then asked about, as `gone_row`.
        case
            when list_contains({{ accumulating_feeds }}, feed)
                then 'in its file and send each misnamed row with deleted = true'
            else 'in its file and then acknowledge this warning'
        end as in_place
    from waiting
    left join known on bare_name(waiting.share_class) = known.bare
)

select
    'warning' as severity,
    feed,
    'unknown_class' as cause,
    share_class, delivery_id, line, first_day, alike,
    case
        when alike is null
            then format(
                '{} is not in share_classes, so its {} until it is. Add the class, or correct the identifier {}.',
                share_class, rows_wait, in_place
            )
        when not is_isin
            then format(
                '{} is not in share_classes, so its {} until it is. It differs from {} only in case or blanks. '
                || 'Correct the identifier {}, or add the class if it is another.',
                share_class, rows_wait, name, in_place
            )
        when len(alike) > 1 and name = share_class
            then format(
                '{} is the ISIN of {}, so its {}. Give each class its own isin in share_classes, or put the class''s '
                || 'identifier {}.',
                share_class, array_to_string(alike, ' and of '), rows_wait, in_place
            )
        else format(
            '{} was not taken for {}, whose ISIN is {}, so its {}. Put the class''s identifier {}.',
            share_class, array_to_string(alike, ' or '), name, rows_wait, in_place
        )
    end as message
from advised
