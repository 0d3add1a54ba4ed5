-- name: prices
-- One row per class and price of its samples: adjusted, as it was delivered, and where.
select
    prices.*, terms.source_class, nav.nav, nav.currency, nav.delivery_id, nav.line
from nav
inner join price_terms as terms
    on
        nav.share_class = terms.source_class and coalesce(nav.currency, '') = terms.label
        and covers_price(terms, nav.date, nav.delivery_id)
inner join priips_ranges as ranges on terms.share_class = ranges.share_class
inner join priips_prices as prices on ranges.class_number = prices.class_number and nav.date = prices.date
where near_batch(nav.share_class)
order by prices.class_number, prices.date;

-- name: steps
-- One row per class and month or week, in order.
select * from priips_steps
order by class_number, grid, position;

-- name: proxy_levels
-- One row per step on the benchmark, index and end of that step, in order, with the level as it was delivered.
select proxy.*, levels.level as delivered, levels.currency as label
from priips_proxy_levels as proxy
left join index_levels as levels on proxy.index = levels.index and proxy.level_date = levels.date
order by class_number, grid, position, proxy.index, is_end;

-- name: classes
-- One row per indicator and reference point, in order, with its month end.
select classes.*, months.as_of
from priips_classes as classes
inner join priips_months as months using (class_number, month)
order by class_number, indicator, month;
