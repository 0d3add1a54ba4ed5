-- kind: figures
-- step: turnover
-- needs: trades
-- grain: share_class, as_of, standard, subject, currency, metric, period
-- One row per class, year's end and standard that has the turnover.
select
    trades.*, as_of, standard, subject, currency, metric, period,
    100 * least(purchases, sales) / mean_net_assets as value
from class_months
inner join trades on class_months.share_class = trades.share_class and class_months.as_of = trades.date
inner join served_figures using (series)
where metric = 'turnover'
