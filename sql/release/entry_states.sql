-- One row per class and standard, for the gate.
select share_class, standard, left_out, is_stale, price_date, first_date, last_date, closing_reason
from entries
order by share_class, standard
