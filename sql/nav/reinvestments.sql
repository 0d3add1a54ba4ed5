-- kind: intermediate
-- needs: distributions
-- grain: track, source_class, ex_date, type, event_id
-- One row per track and distribution that moves a return: the NAV_ex that it is reinvested at (SFAMA margin no. 21).
-- That is the event's own, else the first price on or after the ex-date. `amount_at_nav_ex` is in that price's units.
with placed as (
    select
        distributions.*,
        first_from(accepted_months.dates, distributions.ex_date) as price_date,
        coalesce(
            reinvestment_nav,
            case
                when min(reinvestment_nav) over same_day = max(reinvestment_nav) over same_day
                    then min(reinvestment_nav) over same_day
            end
        ) as stated_nav,
        case when tracks.basis != 'market' then stated_nav end as given_nav,
        tracks.reinvest_at_nav
    from distributions
    inner join tracks on distributions.track = tracks.track
    asof inner join accepted_months
        on distributions.track = accepted_months.track and distributions.ex_date <= accepted_months.last_date
    where distributions.paid is not null
    window same_day as (partition by distributions.track, distributions.ex_date)
),

-- SFAMA margin no. 24: a listed fund reinvests at the NAV, even a stated one, only where that is possible and lower.
listed_navs as (
    select listed.track, prices.date, prices.price, coalesce(splits.units, 1) as units
    from prices
    inner join (
        select listed.track, by_nav.track as nav_track
        from tracks as listed
        inner join tracks as by_nav using (share_class, life_from)
        where listed.reinvest_at_nav and by_nav.basis = 'nav'
    ) as listed on prices.track = listed.nav_track
    anti join doubtful_prices as doubted
        on prices.track = doubted.track and prices.date = doubted.date and doubted.verdict = 'set_aside'
    asof left join splits on prices.track = splits.track and prices.date >= splits.ex_date
),

priced as (
    select
        placed.*,
        case when given_nav is null then coalesce(splits.units, 1) else placed.units end as units_ex,
        case when reinvest_at_nav then coalesce(stated_nav * placed.units, listed_navs.price * listed_navs.units) end
        / units_ex as latest_nav,
        case when stated_nav is null then listed_navs.date end as latest_nav_date
    from placed
    asof left join splits on placed.track = splits.track and placed.price_date >= splits.ex_date
    asof left join listed_navs on placed.track = listed_navs.track and placed.price_date >= listed_navs.date
)

select
    priced.*,
    coalesce(given_nav, least(prices.price, latest_nav)) as nav_ex,
    paid / units_ex as amount_at_nav_ex
from prices
inner join priced on priced.track = prices.track and priced.price_date = prices.date
inner join price_ranges on priced.track = price_ranges.track
where priced.ex_date > price_ranges.first_date
