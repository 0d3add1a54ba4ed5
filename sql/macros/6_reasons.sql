-- The reasons and notes that several queries give.
create or replace macro no_exchange_rate(from_currency, to_currency, day) as format(
    'There is no usable {}/{} rate on {} or in the {} days before.',
    from_currency,
    to_currency,
    day,
    getvariable('fx_age_days')
);

create or replace macro no_money_market_rate(currency, day) as format(
    'There is no usable {} money-market rate on {} or in the {} days before.',
    currency,
    day,
    getvariable('rate_age_days')
);

-- OAK 5.2 asks for the basis to be named.
create or replace macro oak_basis(per_year) as
getvariable('oak_returns') || case when per_year = 4 then ' quarterly returns' else ' monthly returns' end;
