-- name: facts
-- One row per class, month end and number among its key facts. A doubted price, or one in a former currency, is none.
with closings as (
    select
        classes.share_class, classes.currency, classes.front_load_pct, valuations.day, valuations.price_date,
        nav.nav * in_main_units(coalesce(nav.currency, master.currency)) as nav,
        nav.market_price * in_main_units(coalesce(nav.currency, master.currency)) as market_price,
        nav.net_assets
    from class_terms as classes
    inner join first_class_rows as master on classes.share_class = master.share_class
    inner join prepared.valuations on classes.share_class = valuations.share_class and valuations.role = 'month_end'
    inner join nav on valuations.share_class = nav.share_class and valuations.price_date = nav.date
    anti join prepared.price_verdicts as verdicts
        on
            valuations.share_class = verdicts.share_class and valuations.basis = verdicts.basis
            and valuations.price_date = verdicts.date
    anti join former_currencies as former on nav.share_class = former.share_class and nav.date <= former.until_day
    where
        classes.share_class in (select unnest(cast($share_classes as varchar[])))
        and list_contains(cast($months as date[]), valuations.day)
        and valuations.day between classes.valid_from and classes.valid_until
        and valuations.basis in ('nav', 'market')
        and main_currency(coalesce(nav.currency, master.currency)) = classes.currency
    qualify row_number() over (
        partition by classes.share_class, valuations.day order by valuations.basis != classes.basis
    ) = 1
),

facts as (
    select
        share_class, day, currency, price_date,
        unnest(['nav', 'market_price', 'net_assets', 'front_load']) as metric,
        unnest([nav, market_price, net_assets, front_load_pct]) as value,
        unnest([4, 4, 0, 4]) as places
    from closings
)

select
    share_class,
    day as as_of,
    '' as standard,
    'fund' as subject,
    currency, metric,
    'SPOT' as period,
    value,
    case when metric = 'front_load' then 'pct' else 'amount' end as unit,
    places,
    price_date as start_date,
    cast(null as varchar) as converted_from
from facts
where value is not null
order by all;

-- name: prices
-- One row per price that a released figure starts or ends on.
with days as (
    select distinct share_class, unnest([start_date, end_date]) as date
    from released_figures
    where subject = 'fund' and value is not null
)

select share_class, date, currency, nav, market_price
from nav
semi join days using (share_class, date)
order by all;
