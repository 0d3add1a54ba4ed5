-- kind: intermediate
-- needs: corporate_actions
-- grain: track, source_class, ex_date, type, event_id
-- One row per track and corporate action of its track record. `to_class_units` turns its amount into today's currency
-- and unit, at the ex-date's rate if it is in another currency; it is null where the amount cannot be converted.
with own_days as (
    select distinct on (terms.track, actions.share_class, actions.ex_date, actions.type, actions.event_id)
        terms.track,
        actions.*, terms.price_currency,
        terms.link_rate / terms.units as from_price_currency,
        terms.label = coalesce(actions.currency, '')
        and actions.delivery_id >= terms.from_delivery and actions.delivery_id < terms.until_delivery as is_covered,
        terms.to_class_units as when_covered
    from corporate_actions as actions
    inner join track_terms as terms
        on
            actions.share_class = terms.source_class
            and actions.ex_date between terms.events_from_day and terms.events_until_day
    order by is_covered desc, terms.label asc, terms.from_delivery desc
)

select
    own_days.track,
    own_days.share_class as source_class,
    own_days.ex_date, own_days.type, own_days.event_id, own_days.amount, own_days.currency, own_days.price_currency,
    coalesce(own_days.per, 'new_unit') as per,
    own_days.old_units, own_days.new_units,
    -- It is a price, so it is never in a distribution's foreign currency.
    own_days.reinvestment_nav * when_covered as reinvestment_nav,
    case
        when is_covered then when_covered
        else in_main_units(own_days.currency) * exchange_rates.rate * from_price_currency
    end as to_class_units,
    exchange_rates.reason as rate_reason,
    own_days.delivery_id, own_days.line
from own_days
left join exchange_rates
    on
        main_currency(own_days.currency) = exchange_rates.from_currency
        and own_days.price_currency = exchange_rates.to_currency
        and own_days.ex_date = exchange_rates.day
        and not is_covered
        -- A step in the rates cancels out of a return after it, but not out of an amount.
        and exchange_rates.doubt is null
