-- kind: view
-- grain: share_class
-- One row per share class, with the defaults filled in.
select
    * replace (
        main_currency(currency) as currency,
        coalesce(name, share_class) as name,
        coalesce(fund, share_class) as fund,
        list_filter(
            ['sfama', 'oekb', 'bvi', 'oak'], lambda known: coalesce(contains(standards, known), true)
        ) as standards,
        list_filter(
            list_sort(list_distinct(list_transform(
                string_split(coalesce(other_currencies, currency), ' '), lambda code: main_currency(code)
            ))),
            lambda code: code != main_currency(currency)
        ) as other_currencies,
        coalesce(financial_year_end, '12-31') as financial_year_end,
        coalesce(pricing, 'daily') as pricing,
        coalesce(calendar, '') as calendar,
        coalesce(basis, 'nav') as basis,
        coalesce(reinvest_at_nav, false) as reinvest_at_nav,
        coalesce(asset_class, 'other') as asset_class,
        coalesce(kind, 'securities') as kind,
        coalesce(closed, false) as closed,
        coalesce(front_load_pct, 0) as front_load_pct,
        coalesce(benchmark_lag_days, 0) as benchmark_lag_days
    )
from share_classes
