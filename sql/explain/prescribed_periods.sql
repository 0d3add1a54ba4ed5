-- One row per period that a standard prescribes a return for.
select standard_periods.*, span_lengths.months
from standard_periods
inner join span_lengths using (span)
where standard = $standard
order by coalesce(months, case when span = 'SI' then 1000 else 2 end), period
