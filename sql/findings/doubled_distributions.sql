-- kind: view
-- grain: share_class, date, value
-- needs: extra_distributions
-- adds_to: suspects
-- One row per distribution that may be counted twice, as after its ex-date was mended in a file of another name: it is
-- off the rhythm, and the price does not fall on both days. Where the price moves too much to tell, the earlier
-- delivery's file must have left the inbox. Two within ten days are a repeated_distribution in any case.
with pairs as (
    select * from extra_distributions
    qualify min(abs(ex_date - other_day)) over (partition by share_class, type, ex_date) > 10
),

moves as (
    select
        share_class, date,
        ln(nav / lag(nav) over (partition by share_class order by date)) as move
    from nav
    semi join pairs using (share_class)
    where nav is not null
),

-- A payment shows if it is over three times the median of the 20 moves before, which is two standard deviations.
falls as (
    select share_class, date, case when ln(factor) > 3 * usual_move then -move / ln(factor) end as share_fallen
    from (
        select
            *,
            median(abs(move)) over (partition by share_class order by date rows between 20 preceding and 1 preceding)
                as usual_move
        from moves
    )
    left join (
        select share_class, date, factor from prepared.adjustment_factors
        where basis = 'nav'
    ) using (share_class, date)
),

present as (
    select file_key(deliveries.file, lineage) as file_key
    from history.inbox_files
    inner join history.deliveries using (delivery_id)
    where inbox_files.present
),

judged as (
    select
        pairs.*,
        least(ex_date, other_day) as first_day,
        greatest(ex_date, other_day) as last_day,
        -- One price after both days falls by half of their sum if one was paid.
        if(own.date = other.date, own.share_fallen > 0.75, own.share_fallen > 0.5 and other.share_fallen > 0.5)
            as falls_twice,
        pairs.delivery_id != other_delivery
        and file_key(former.file, former.lineage) not in (select present.file_key from present) as has_left,
        former.file as former_file,
        -- The row that is to blame, or the one that took its place. Its pairs are one case.
        case
            when not falls_twice then if(own.share_fallen <= 0.5 or own.date = other.date, ex_date, other_day)
            else if(pairs.delivery_id > other_delivery, ex_date, other_day)
        end as case_day
    from pairs
    inner join history.deliveries as former on least(pairs.delivery_id, other_delivery) = former.delivery_id
    asof left join falls as own on pairs.share_class = own.share_class and pairs.ex_date <= own.date
    asof left join falls as other on pairs.share_class = other.share_class and pairs.other_day <= other.date
)

select distinct on (share_class, type, case_day)
    'corporate_actions' as feed,
    share_class,
    last_day as date,
    first_day, last_day, delivery_id, line,
    greatest(delivery_id, other_delivery) as newest_delivery,
    spelled(amount) as value,
    concat(type, first_day) as mark,
    because(if(falls_twice is null, 'doubled_distribution.file', 'doubled_distribution'), {
        'first_day': first_day, 'file': former_file
    }) as message
from judged
where coalesce(not falls_twice, has_left)
order by share_class, type, case_day, last_day - first_day, first_day, ex_date
