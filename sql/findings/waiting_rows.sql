-- kind: view
-- grain: feed, share_class
-- needs: unknown_classes
-- One row per feed and unknown class with rows in it. `alike` are the classes that
-- it may mean: it is their identifier, ISIN or name but for case and blanks, or else for punctuation or one slip of the
-- keys. A class that has a price of its own on one of its days is another.
with waiting as materialized (
    select * from unknown_classes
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

similar_names as (
    select distinct unknown.share_class, meant.share_class as meant
    from (select distinct share_class from waiting) as unknown
    inner join (select share_class, unnest([share_class, isin, name]) as name from share_classes) as meant
        on
            letters_of(unknown.share_class) = nullif(letters_of(meant.name), '')
            or (
                length(meant.name) >= 5
                and damerau_levenshtein(letters_of(unknown.share_class), letters_of(meant.name)) = 1
            )
),

prices as materialized (
    select share_class, date from nav
    semi join (select unnest([share_class, meant]) as share_class from similar_names) using (share_class)
),

priced_together as (
    select distinct similar_names.*
    from similar_names
    inner join prices using (share_class)
    semi join prices as other on similar_names.meant = other.share_class and prices.date = other.date
),

resembled as (
    select share_class, list(meant order by meant) as similar_to
    from similar_names
    anti join priced_together using (share_class, meant)
    group by share_class
)

select
    'warning' as severity,
    feed,
    'unknown_class' as cause,
    share_class, delivery_id, line, first_day,
    coalesce(known.alike, similar_to) as alike,
    because(
        case
            when known.alike is null then if(similar_to is null, 'unknown_class', 'unknown_class.similar')
            when not is_isin then 'unknown_class.misspelt'
            when len(known.alike) > 1 and name = share_class then 'unknown_class.shared_isin'
            else 'unknown_class.isin'
        end,
        {
            'rows_wait': if(cases = 1, 'row waits', format('{:,} rows wait', cases)),
            'name': name,
            'all_of': array_to_string(known.alike, ' and of '),
            'any_of': array_to_string(coalesce(known.alike, similar_to), ' or '),
            -- A mistyped row stays when it leaves its file. Of these feeds it is then asked about, as `gone_row`.
            'afterwards': if(
                list_contains({{ accumulating_feeds }}, feed),
                'send each misnamed row with deleted = true', 'then acknowledge this warning'
            )
        }
    ) as message
from waiting
left join known on bare_name(waiting.share_class) = known.bare
left join resembled using (share_class)
