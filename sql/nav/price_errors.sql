-- kind: intermediate
-- grain: track, cause, date, delivery_id, line
-- One row per price or event that is refused, set aside, or withholds figures.
with own as (
    select tracks.*, greatest(records.from_day, tracks.life_from) as from_day
    from tracks
    inner join batch_records as records using (share_class, is_own)
    where tracks.basis in ('nav', 'own') and records.successor is null
),

foreign_prices as (
    select own.track, own.currency as class_currency, nav.*
    from nav
    anti join track_terms as terms
        on
            nav.share_class = terms.share_class
            and coalesce(nav.currency, '') = terms.label
            and covers_price(terms, nav.date, nav.delivery_id)
    inner join own on nav.share_class = own.share_class
    where near_batch(nav.share_class) and nav.date between own.from_day and coalesce(own.termination_date, forever())
)

select
    track, tracks.feed, verdict as cause, date, delivery_id, line,
    because(remedy_code, { 'reason': sentence(reason) }) as message
from doubtful_prices
inner join tracks using (track)
-- A refused split explains its own step.
where
    not exists (
        select 1 from doubtful_events as events
        where
            events.track = doubtful_prices.track
            and events.date between doubtful_prices.previous_date + 1 and doubtful_prices.date
    )
union all
select
    track,
    case when verdict = 'unlinked_currency' then 'fund_events' else 'corporate_actions' end,
    verdict, date, delivery_id, line,
    because(verdict, { 'reason': sentence(reason) })
from doubtful_events
inner join price_ranges using (track)
where verdict != 'refused_event' and date between price_ranges.first_date + 1 and price_ranges.last_date
union all
select
    track, 'nav', 'foreign_currency', date, delivery_id, line,
    because(if(currency is null, 'foreign_currency.unlabelled', 'foreign_currency'), {
        'currency': currency, 'expected': class_currency
    })
from foreign_prices
union all
select
    indices.track, 'index_levels', 'foreign_currency', levels.date, levels.delivery_id, levels.line,
    because('foreign_currency.level', { 'currency': levels.currency, 'expected': indices.currency })
from index_levels as levels
inner join index_currencies as indices on levels.index = indices.share_class
where main_currency(levels.currency) != indices.currency
