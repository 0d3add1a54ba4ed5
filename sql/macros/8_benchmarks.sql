create or replace macro no_rate(code, day) as because(
    'no_money_market_rate', { 'series': code, 'currency': code, 'day': day, 'days': getvariable('rate_age_days') }
);

-- What 1 grows to at a money-market rate.
create or replace macro with_interest(rate_pct, code, days) as 1 + rate_pct * days / (100 * money_market_year(code));

-- A leg's growth between two rows of leg_levels. Hedged, it is r x (1 + fx) and the ratio of the two money markets'
-- growth: the stake is sold forward, and only the gain is left open. The level's own growth is (1 + r) x (1 + fx).
create or replace macro leg_growth(earlier, later) as
case
    when not earlier.is_hedged then later.level / earlier.level
    else
        (later.level / earlier.level) * (1 - earlier.index_level / later.index_level)
        + with_interest(earlier.own_rate_pct, earlier.own_currency, later.day - earlier.day)
        / with_interest(earlier.index_rate_pct, earlier.index_currency, later.day - earlier.day)
end
* coalesce(later.onward / earlier.onward, 1)
* coalesce(pow(1 + later.spread_pct / 100, (later.day - earlier.day) / 365), 1);

create or replace macro needs_varying_benchmark(subject, metric) as
metric in ('beta', 'jensen_alpha') or (subject = 'benchmark' and metric = 'sharpe');
