-- One row per figure that a request may mean, the latest first.
select as_of, standard, period, value
from figures
where
    share_class = $share_class and metric = $metric and subject = $subject and currency = $currency
    and as_of between $first_day and $last_day
order by may_be_latest(as_of, end_date) desc, as_of desc
