-- kind: intermediate
-- grain: irr_window, kind, date
-- One row per window and amount that its IRR balances, in the series' currency and with the sign of a payment in: the
-- opening net assets, the flows after that day, and the closing net assets as if they were paid out.
with ends as (
    select irr_window, share_class, 'opening' as kind, start_date as date, 1 as sign from irr_windows
    where withheld is null
    union all
    select irr_window, share_class, 'closing', end_date, -1 from irr_windows
    where withheld is null
),

amounts as (
    select
        irr_window, kind, date,
        days.delivered_net_assets as delivered_amount,
        sign * days.net_assets as in_class_currency,
        days.price_currency, days.link_rate, days.delivery_id, days.line
    from ends
    left join account_days as days using (share_class, date)
    union all
    select
        windows.irr_window,
        'flow',
        flows.date, flows.amount,
        flows.amount * terms.link_rate,
        terms.price_currency, terms.link_rate, flows.delivery_id, flows.line
    from irr_windows as windows
    inner join cash_flows as flows
        on
            windows.share_class = flows.share_class
            and flows.date > windows.start_date
            and flows.date <= windows.end_date
    left join account_terms as terms
        on
            flows.share_class = terms.share_class and terms.label = coalesce(flows.currency, '')
            and covers_price(terms, flows.date, flows.delivery_id)
    where windows.withheld is null
)

select
    amounts.*,
    (date - windows.start_date) / 365 as years,
    case
        when windows.converted_from is null then 1
        when price_currency = windows.currency then 1 / link_rate
        when kind = 'flow' then exchange_rates.rate / link_rate
        when date = windows.start_date and windows.span = 'SI' then exchange_rates.rate / link_rate
        else exchange_rates.closing_rate / link_rate
    end as exchange_rate,
    in_class_currency * exchange_rate as amount,
    case
        when in_class_currency is null and kind = 'flow'
            then because('unconverted_flow', { 'day': date, 'delivery_id': delivery_id, 'line': line })
        when in_class_currency is null then because('no_net_assets', { 'day': date })
        when exchange_rate is null
            then coalesce(exchange_rates.reason, no_exchange_rate(price_currency, windows.currency, date))
    end as reason
from amounts
inner join irr_windows as windows using (irr_window)
left join exchange_rates
    on
        amounts.price_currency = exchange_rates.from_currency and windows.currency = exchange_rates.to_currency
        and amounts.date = exchange_rates.day
