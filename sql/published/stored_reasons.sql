-- kind: view
-- grain: none
-- large: yes
-- One row per current stored row with a reason. It is far quicker to read than the figures,
-- and a class and day that it lacks have none withheld but by their nature.
with reasons as (
    select share_class, as_of, converted_from, reason, replaced_in from history.returns
    union all
    select share_class, as_of, converted_from, reason, replaced_in from history.benchmark_returns
    union all
    select share_class, as_of, converted_from, reason, replaced_in from history.category_returns
    union all
    select share_class, as_of, converted_from, reason, replaced_in from history.single_figures
    union all
    select share_class, as_of, converted_from, reason, replaced_in from history.risk
    union all
    select share_class, as_of, converted_from, rate_reason, replaced_in from history.risk
    union all
    select share_class, as_of, converted_from, coalesce(reason, fund_reason), replaced_in from history.benchmark_risk
)

select share_class, as_of, converted_from, reason from reasons
where reason is not null and replaced_in is null
