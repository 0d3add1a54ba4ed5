-- One row per class, pair of currencies that it converts between, and purpose.
with price_currencies as (
    select share_class, currency from classes
    union
    select track_records.share_class, main_currency(former_currencies.currency)
    from track_records
    inner join former_currencies on track_records.source_class = former_currencies.share_class
),

other_currencies as (
    select share_class, unnest(classes.other_currencies) as currency from classes
),

figure_currencies as (
    select * from price_currencies
    union
    select * from other_currencies
),

needed as (
    select share_class, prices.currency as from_currency, others.currency as to_currency, 'prices' as purpose
    from price_currencies as prices
    inner join other_currencies as others using (share_class)
    union
    select track_records.share_class, main_currency(actions.currency), prices.currency, 'distributions'
    from track_records
    inner join corporate_actions as actions on track_records.source_class = actions.share_class
    inner join price_currencies as prices on track_records.share_class = prices.share_class
    union
    select used_indices.share_class, indices.currency, figure_currencies.currency, 'indices'
    from used_indices
    inner join prepared.track_ranges as indices on used_indices.index = indices.share_class and indices.basis = 'index'
    inner join figure_currencies on used_indices.share_class = figure_currencies.share_class
)

select *
from needed
where from_currency != to_currency
