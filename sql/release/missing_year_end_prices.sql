-- One row per released class that was priced on last year's 31 December, and closes this year on an earlier day.
select distinct share_class
from entries
semi join released using (share_class, standard)
semi join prepared.valuations
    on
        entries.share_class = valuations.share_class and valuations.basis in ('nav', 'market')
        and valuations.price_date = make_date(year($as_of) - 1, 12, 31)
where month($as_of) = 12 and entries.price_date < $as_of and entries.last_date <= $as_of
order by share_class
