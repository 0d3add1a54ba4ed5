-- One row per track and corporate action that moves a return, with the factor that it is part of, in order.
-- Actions that share a factor share its `price_date`, `factor_date` and `nav_ex`.
with reinvested as (
    select
        *,
        case
            when given_nav is not null then ex_date
            else min(ex_date) over (partition by track, price_date, given_nav is null)
        end as factor_date
    from reinvestments
),

actions as (
    select
        factors.track,
        factors.kind,
        factors.price_date,
        factors.nav_ex,
        factors.amount as total,
        factors.factor,
        reinvested.* exclude (track, price_date, nav_ex)
    from reinvested
    inner join event_factors as factors
        on
            reinvested.track = factors.track and reinvested.price_date = factors.price_date
            and reinvested.factor_date = factors.ex_date and reinvested.nav_ex = factors.nav_ex
    union all by name
    select track_actions.*, factors.kind, factors.price_date, factors.factor, factors.ex_date as factor_date
    from track_actions
    inner join event_factors as factors using (track, ex_date)
    where track_actions.type = 'split' and factors.kind = 'split'
)

select
    tracks.share_class,
    tracks.basis,
    actions.*,
    delivered.reinvestment_nav as delivered_nav,
    exchange_rates.rate as exchange_rate,
    exchange_rates.rate_date,
    exchange_rates.quotes
from actions
inner join tracks using (track)
left join corporate_actions as delivered
    on
        actions.source_class = delivered.share_class and actions.ex_date = delivered.ex_date
        and actions.type = delivered.type and actions.event_id is not distinct from delivered.event_id
left join exchange_rates
    on
        nullif(main_currency(actions.currency), tracks.currency) = exchange_rates.from_currency
        and actions.price_currency = exchange_rates.to_currency
        and actions.ex_date = exchange_rates.day
order by actions.price_date, actions.kind != 'split', actions.factor_date, actions.nav_ex, actions.ex_date, actions.line
