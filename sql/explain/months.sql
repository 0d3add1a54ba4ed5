-- One row per slot: the month's return in both kinds, and what the money market earned meanwhile.
select
    slot,
    point,
    price_date,
    previous_date,
    value,
    growth - 1 as simple_return,
    ln(growth) as log_return,
    oak_return(growth) as oak_return,
    euribor_growth,
    risk_free_growth
from monthly_returns
