-- kind: intermediate
-- needs: reinvestments
-- needs: splits
-- grain: track, ex_date, kind, nav_ex
-- One row per track and factor: a split, or the reinvestment of all the amounts that share one NAV_ex.
-- Amounts are added before the factor is formed (SFAMA margin no. 20 and annex; OeKB 1.1).
select
    track,
    min(ex_date) as ex_date,
    price_date,
    'reinvestment' as kind,
    nav_ex,
    sum(amount_at_nav_ex) as amount,
    (nav_ex + sum(amount_at_nav_ex)) / nav_ex as factor
from reinvestments
group by track, price_date, nav_ex, case when given_nav is not null then reinvestments.ex_date end
union all
select splits.track, splits.ex_date, splits.ex_date, 'split', null, null, splits.split
from splits
inner join price_ranges using (track)
where splits.ex_date > price_ranges.first_date and splits.ex_date <= price_ranges.last_date
