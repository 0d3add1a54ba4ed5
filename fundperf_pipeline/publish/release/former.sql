-- name: facts
-- One row per class, month end and number among its key facts. A doubted price, or one in a former currency, is none.
-- `period` tells apart the distributions of three years by their day. The capabilities add their own facts.
with closings as (
    select
        classes.share_class, classes.currency, classes.front_load_pct, classes.exit_load_pct,
        classes.management_fee_pct, classes.closed, valuations.day, valuations.price_date,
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

paid as (
    select
        closings.share_class, closings.day, actions.ex_date, actions.amount,
        coalesce(actions.currency, former.currency, master.currency) as currency
    from closings
    inner join first_class_rows as master on closings.share_class = master.share_class
    inner join corporate_actions as actions
        on
            closings.share_class = actions.share_class and actions.type in ('income', 'capital_gain')
            and actions.ex_date > closings.day - interval 3 year and closings.day >= actions.ex_date
    left join former_currencies as former
        on actions.share_class = former.share_class and actions.ex_date between former.from_day and former.until_day
),

-- The time-weighted return since last year's closing price, for a group whose standards have no such figure.
current_years as (
    select
        closings.share_class, closings.day, closings.currency, starts.price_date,
        100 * (ends.adjusted / starts.adjusted - 1) as value
    from closings
    inner join prepared.valuations as ends
        on
            closings.share_class = ends.share_class and closings.day = ends.day
            and ends.basis = 'nav' and ends.role = 'month_end'
    inner join prepared.valuations as starts
        on
            closings.share_class = starts.share_class and starts.day = make_date(year(closings.day) - 1, 12, 31)
            and starts.basis = 'nav' and starts.role = 'month_end'
    anti join lives on closings.share_class = lives.share_class and life_from between starts.day + 1 and ends.day
    anti join doubts
        on
            doubts.feed = 'nav' and closings.share_class = doubts.series and doubts.is_spike
            and starts.price_date between doubts.first_day and doubts.last_day
    where
        month(closings.day) < 12 and not closings.closed
        and coalesce(ends.reason, starts.reason, spanned(starts.doubt, ends.doubt)) is null
),

facts as (
    select
        share_class, day, currency, price_date,
        'SPOT' as period,
        unnest(['nav', 'market_price', 'net_assets', 'front_load', 'exit_load', 'management_fee']) as metric,
        unnest([nav, market_price, net_assets, front_load_pct, exit_load_pct, management_fee_pct]) as value,
        unnest([4, 4, 0, 4, 4, 4]) as places
    from closings
    union all
    select
        share_class, day, main_currency(currency), ex_date, cast(ex_date as varchar), 'distribution',
        sum(amount * in_main_units(currency)), 4
    from paid
    group by all
    union all
    select share_class, day, currency, price_date, 'SPOT', 'current_year', value, $decimals
    from current_years
    {{ additions }}
)

select
    share_class,
    day as as_of,
    '' as standard,
    'fund' as subject,
    currency, metric, period, value,
    case when metric in ('nav', 'market_price', 'net_assets', 'distribution') then 'amount' else 'pct' end as unit,
    places,
    price_date as start_date,
    cast(null as varchar) as converted_from
from facts
where value is not null
order by all;
