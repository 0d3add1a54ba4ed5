-- kind: view
-- grain: share_class, valid_from
-- One row per share class and stretch of days: the columns of `classes` as they hold for a figure whose as_of lies
-- between `valid_from` and `valid_until`. The columns named here are those that can be dated. Where a dated row leaves
-- one empty, the value before it goes on.
select
    classes.* replace (
        coalesce(last(dated.name ignore nulls) over so_far, classes.name) as name,
        last(dated.category ignore nulls) over so_far as category,
        last(dated.category_source ignore nulls) over so_far as category_source,
        coalesce(last(dated.front_load_pct ignore nulls) over so_far, 0) as front_load_pct,
        last(dated.front_load_basis ignore nulls) over so_far as front_load_basis,
        last(dated.exit_load_pct ignore nulls) over so_far as exit_load_pct,
        last(dated.holding_period_years ignore nulls) over so_far as holding_period_years,
        last(dated.credit_risk_class ignore nulls) over so_far as credit_risk_class,
        last(dated.management_fee_pct ignore nulls) over so_far as management_fee_pct,
        last(dated.swing_pricing ignore nulls) over so_far as swing_pricing,
        last(dated.ter_concept ignore nulls) over so_far as ter_concept,
        last(dated.high_water_mark ignore nulls) over so_far as high_water_mark,
        last(dated.hurdle ignore nulls) over so_far as hurdle,
        last(dated.no_benchmark_reason ignore nulls) over so_far as no_benchmark_reason,
        dated.delivery_id as delivery_id,
        dated.line as line
    ),
    case when row_number() over so_far = 1 then beginning() else dated.valid_from end as valid_from,
    lead(dated.valid_from - 1, 1, forever()) over so_far as valid_until
from share_classes as dated
inner join classes using (share_class)
window so_far as (partition by share_class order by dated.valid_from asc nulls first)
