-- kind: intermediate
-- grain: sample
-- One row per sample that is not withheld: what kernels.py needs to find its moments.
select sample, class_number, start_date, end_date, is_stressed, short_run, long_run
from priips_samples
where withheld is null
order by sample
