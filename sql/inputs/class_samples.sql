-- kind: view
-- grain: share_class
-- One row per class: by family with `sample_years`, the most months that a figure of the class rests on.
with sampled as (
    select share_class, unnest(map_entries(sample_years(terms))) as drawn from class_terms as terms
),

longest as (
    select share_class, drawn.key as family, cast(round(12 * max(drawn.value)) as integer) as months
    from sampled
    group by all
)

select share_class, map(list(family order by family), list(months order by family)) as sample_months
from longest
group by share_class
