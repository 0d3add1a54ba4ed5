-- name: missing_year_end_prices
-- One row per class and standard that was priced on last year's 31 December, and closes this year on an earlier day.
select share_class, standard
from states
semi join prepared.valuations
    on
        states.share_class = valuations.share_class and valuations.basis in ('nav', 'market')
        and valuations.price_date = make_date(year($as_of) - 1, 12, 31)
where month($as_of) = 12 and states.price_date < $as_of and states.last_date <= $as_of
order by share_class;

-- name: on_record
-- One row per release that the warehouse recorded, up to this month end.
select distinct as_of, release from history.releases
where as_of <= $as_of
order by all;
