-- kind: intermediate
-- grain: currency
-- One row per currency: a round amount of the magnitude of EUR 10,000 (Annex VI points 90 and 91). It does not follow
-- the exchange rate, so that one month's scenarios can be compared with the next one's.
select unnest(string_split(currencies, ' ')) as currency, amount
from (
    values
    ('BHD JOD KWD OMR', 5000),
    ('AUD BAM BGN CAD CHF EUR GBP NZD SGD USD', 10000),
    ('AED BRL ILS MYR PEN PLN QAR RON SAR', 50000),
    ('CNH CNY DKK HKD HRK MAD NOK SEK', 100000),
    ('CZK MXN ZAR', 200000),
    ('EGP MUR PHP THB TRY TWD UAH', 500000),
    ('INR ISK JPY KES RSD RUB', 1000000),
    ('HUF KZT PKR', 5000000),
    ('CLP KRW NGN', 10000000),
    ('COP', 50000000),
    ('IDR VND', 200000000)
) as amounts (currencies, amount)
