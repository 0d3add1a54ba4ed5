-- name: prices
-- One row per class and price of its samples: adjusted, as it was delivered, and where.
select prices.*, nav.share_class, nav.nav, nav.currency, nav.delivery_id, nav.line
from nav
inner join priips_terms as terms
    on
        nav.share_class = terms.share_class and coalesce(nav.currency, '') = terms.label
        and covers_price(terms, nav.date, nav.delivery_id)
inner join priips_prices as prices on terms.class_number = prices.class_number and nav.date = prices.date
where near_batch(nav.share_class)
order by prices.class_number, prices.date;

-- name: steps
-- One row per class and step, in order.
select * from priips_steps
order by path, position;

-- name: proxy_levels
-- One row per step on the benchmark, index and end of that step, in order, with the level as it was delivered, and the
-- rates that a hedge starts at.
select
    proxy.*,
    levels.level as delivered,
    levels.currency as label,
    money_market_year(proxy.own_currency) as own_year,
    money_market_year(proxy.index_currency) as index_year,
    case when is_hedged and not is_end then [own_rates, index_rates] else [] end as hedge_rates
from priips_proxy_levels as proxy
left join index_levels as levels on proxy.index = levels.index and proxy.level_date = levels.date
left join money_market as own_rates on proxy.own_currency = own_rates.currency and proxy.day = own_rates.day
left join money_market as index_rates on proxy.index_currency = index_rates.currency and proxy.day = index_rates.day
order by class_number, grid, position, proxy.index, is_end;

-- name: classes
-- One row per indicator and month end, in order.
select classes.*, months.as_of
from priips_classes as classes
inner join priips_months as months using (class_number, month)
order by class_number, indicator, month;

-- name: srri_points
-- One row per weekly or monthly point of a month that has an SRRI, in order.
select points.*
from priips_srri_points as points
semi join priips_classes as classes
    on points.class_number = classes.class_number and points.month = classes.month and classes.indicator = 'srri'
order by class_number, position;

-- name: cost_years
-- One row per month end, kind of cost and year, the earliest first.
select * from priips_cost_years
order by class_number, month, type, last_month;

-- name: cost_rows
-- One row per cost that counts, in order, with the start of the time that it was charged for.
select cost_rows.*, bookings.opens
from priips_cost_rows as cost_rows
inner join priips_bookings as bookings using (class_number, type, month)
where cost_rows.amount is not null
order by class_number, type, date;

-- name: net_assets
-- One row per class and valuation day whose net assets a cost ratio may rest on, in order.
select
    terms.class_number, nav.share_class, nav.date, nav.delivery_id, nav.line,
    month_number(nav.date) as month,
    nav.net_assets as delivered_amount,
    nav.net_assets * terms.link_rate as amount
from nav
inner join priips_terms as terms
    on
        nav.share_class = terms.share_class and coalesce(nav.currency, '') = terms.label
        and covers_price(terms, nav.date, nav.delivery_id)
semi join priips_cost_years as years on terms.class_number = years.class_number and nav.date > years.start_date
anti join prepared.price_verdicts as verdicts
    on
        nav.share_class = verdicts.share_class and nav.date = verdicts.date and terms.basis = verdicts.basis
        and verdicts.verdict = 'set_aside'
where near_batch(nav.share_class) and nav.net_assets != 0
order by terms.class_number, nav.date;
