-- kind: view
-- grain: share_class, from_currency, to_currency, purpose
-- needs: classes where len(other_currencies) > 0
-- needs: corporate_actions where currency is not null
-- needs: used_indices
-- One row per class, pair of currencies that it converts between, and purpose.
-- It `is_for_others` if only the figures in one of the class's other currencies rest on it.
-- Its steps are not materialised, so that a batch's filter reaches the tables.
with sources as not materialized (
    select share_class, share_class as source_class from share_classes
    union all
    select share_class, absorbed_class from merger_chains
),

price_currencies as not materialized (
    select share_class, main_currency(currency) as currency from share_classes
    union
    select sources.share_class, main_currency(fund_events.old_currency)
    from sources
    inner join fund_events on sources.source_class = fund_events.share_class and fund_events.type = 'currency_change'
),

other_currencies as not materialized (
    select share_class, unnest(classes.other_currencies) as currency from classes
),

figure_currencies as (
    select *, false as is_other from price_currencies
    union
    select *, true as is_other from other_currencies
),

needed as (
    select
        share_class, prices.currency as from_currency, others.currency as to_currency, 'prices' as purpose,
        true as is_other
    from price_currencies as prices
    inner join other_currencies as others using (share_class)
    union
    select sources.share_class, main_currency(actions.currency), prices.currency, 'distributions', false
    from corporate_actions as actions
    inner join sources on actions.share_class = sources.source_class
    inner join price_currencies as prices on sources.share_class = prices.share_class
    where actions.currency is not null
    union
    select
        used_indices.share_class,
        coalesce(indices.currency, cash_currency(index)),
        figure_currencies.currency,
        'indices',
        figure_currencies.is_other
    from used_indices
    left join prepared.track_ranges as indices on used_indices.index = indices.share_class and indices.basis = 'index'
    inner join figure_currencies on used_indices.share_class = figure_currencies.share_class
)

select * exclude (is_other), bool_and(is_other) as is_for_others
from needed
where from_currency != to_currency
group by all
