-- kind: intermediate
-- grain: sample
-- One row per sample that is not withheld: what kernels.py needs to find its moments.
select sample, path, first_day, last_day, is_stressed, short_run, long_run
from priips_samples
where withheld is null
order by sample
