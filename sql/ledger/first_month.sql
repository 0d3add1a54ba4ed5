-- One row: the grid's first month, or none before the first prices.
select first_month
from history.grid
