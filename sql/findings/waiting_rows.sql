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
)

select
    'warning' as severity,
    feed,
    'unknown_class' as cause,
    share_class, delivery_id, line, first_day, alike,
    because(
        case
            when alike is null then 'unknown_class'
            when not is_isin then 'unknown_class.misspelt'
            when len(alike) > 1 and name = share_class then 'unknown_class.shared_isin'
            else 'unknown_class.isin'
        end,
        {
            'rows_wait': if(cases = 1, 'row waits', format('{:,} rows wait', cases)),
            'name': name,
            'all_of': array_to_string(alike, ' and of '),
            'any_of': array_to_string(alike, ' or '),
            -- A mistyped row stays when it leaves its file. Of these feeds it is then asked about, as `gone_row`.
            'afterwards': if(
                list_contains({{ accumulating_feeds }}, feed),
                'send each misnamed row with deleted = true', 'then acknowledge this warning'
            )
        }
    ) as message
from waiting
left join known on bare_name(waiting.share_class) = known.bare
