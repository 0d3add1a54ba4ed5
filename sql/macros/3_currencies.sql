-- The days of a money market's year: sterling accrues act/365.
create or replace macro money_market_year(code) as case when code = 'GBP' then 365 else 360 end;

-- Minor units, as in currencies.py: pence, South African and US cents, agorot, and fils.
create or replace macro main_currency(code) as case
    when code in ('GBp', 'GBX') then 'GBP'
    when code in ('USC', 'USX') then 'USD'
    when code = 'ZAC' then 'ZAR'
    when code = 'ILA' then 'ILS'
    when code = 'KWF' then 'KWD'
    else code
end;

create or replace macro in_main_units(code) as
case when code = 'KWF' then 0.001::double when main_currency(code) != code then 0.01::double else 1 end;

-- A currency and its minor units.
create or replace macro units_of(currency) as list_filter(
    [currency, 'GBp', 'GBX', 'USC', 'USX', 'ZAC', 'ILA', 'KWF'], lambda unit: main_currency(unit) = currency
);

-- The money market that a benchmark's index such as cash:CHF names.
create or replace macro cash_currency(name) as nullif(upper(regexp_extract(name, '(?i)^cash: *([a-z]{3})$', 1)), '');
