-- One row: whether any stored figure was replaced after a revision.
with replacements as (
    select replaced_in from history.returns
    union all
    select replaced_in from history.oekb_risk
    union all
    select replaced_in from history.oak_risk
    union all
    select replaced_in from history.benchmark_returns
    union all
    select replaced_in from history.benchmark_risk
    union all
    select replaced_in from history.category_returns
    union all
    select replaced_in from history.single_figures
)

select count(*) > 0 as replaced_any
from replacements
where replaced_in > $revision
