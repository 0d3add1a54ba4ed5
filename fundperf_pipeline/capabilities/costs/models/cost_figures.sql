-- kind: figures
-- step: performance
-- needs: costs
-- grain: share_class, as_of, standard, subject, currency, metric, period
-- One row per cost figure, in percent of mean net assets (OAK 2 and 9.2; BVI, "Gesamtkostenquote").
with made_of (metric, type) as (
    values
    ('ter', 'operating'),
    ('performance_fee', 'performance_fee'),
    ('ter_with_fee', 'operating'),
    ('ter_with_fee', 'performance_fee'),
    ('ttc', 'transaction')
)

select
    share_class, as_of, standard,
    'fund' as subject,
    currency, metric, period,
    sum(value) as value,
    start_date, end_date,
    min(reason) as reason,
    nullif(concat_ws(
        '; ',
        case when years < 1 and metric != 'performance_fee' then 'running costs scaled to a year' end,
        case
            when max(target_pct) > 0 and count(reason) = 0
                then format('synthetic, with target funds'' costs of {:.2f} %', max(target_pct))
        end
    ), '') as note
from cost_ratios
inner join made_of using (type)
semi join prescribed using (standard, metric, period)
group by share_class, as_of, standard, currency, metric, period, start_date, end_date, years
