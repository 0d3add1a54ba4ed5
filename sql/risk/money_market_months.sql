-- kind: intermediate
-- needs: monthly_returns
-- grain: slot, rate_currency
-- One row per series, month end and money market that it is compared with: what that has `earned` since the closing
-- price before, at the rate of that earlier day (OeKB 3.4), or the `gap` that prevents it. With running sums.
select
    months.slot, markets.rate_currency,
    1 + rates.rate_pct * (price_date - previous_date) / (100 * money_market_year(markets.rate_currency)) as earned,
    rates.doubt,
    case
        when rates.rate_pct is null and previous_date is not null then because('no_money_market_rate', {
            'series': markets.rate_currency,
            'currency': markets.rate_currency, 'day': previous_date, 'days': getvariable('rate_age_days')
        })
    end as gap,
    max(case when rates.rate_pct is null and previous_date is not null then slot end) over so_far as last_gap,
    sum(case when growth is not null then ln(earned) end) over so_far as log_earned
from monthly_returns as months
inner join (select distinct series, rate_currency from risk_terms) as markets using (series)
left join money_market as rates on markets.rate_currency = rates.currency and months.previous_date = rates.day
window so_far as (partition by series, rate_currency, phase order by position rows unbounded preceding)
