-- name: peers
-- One row per class of the batch's categories, currency, month end and span: its return, and its line of master data.
select peers.*, named.delivery_id, named.line
from peer_returns as peers
asof inner join (
    select share_class, class_terms.valid_from, delivery_id, line
    from class_terms
    semi join share_classes using (share_class, delivery_id, line, category)
) as named on peers.share_class = named.share_class and peers.as_of >= named.valid_from
where peers.cumulative is not null
order by peers.cumulative desc, peers.share_class asc;

-- name: peer_prices
-- One row per peer, standard and price that one of its explained returns starts or ends on: the number as it was
-- delivered, and where.
with wanted as materialized (
    select distinct peers.share_class, peers.standards, served.basis, unnest([start_date, end_date]) as date
    from peer_returns as peers
    inner join class_standards as served on peers.share_class = served.share_class and peers.standards = definition
    where peers.cumulative is not null and coalesce(list_contains(getvariable('explained_days'), peers.as_of), true)
),

sourced as (
    select wanted.*, terms.* exclude (share_class)
    from wanted
    inner join price_terms as terms
        on wanted.share_class = terms.share_class and wanted.date between terms.from_day and terms.until_day
)

select
    sourced.share_class, sourced.standards, sourced.source_class, nav.date, nav.currency,
    if(sourced.basis = 'market', 'market_price', 'nav') as field,
    if(sourced.basis = 'market', nav.market_price, nav.nav) as delivered,
    delivery_of(field, nav.kept_from, nav.delivery_id) as delivery_id,
    line_of(field, nav.kept_from, nav.line) as line
from nav
inner join sourced
    on
        nav.share_class = sourced.source_class and nav.date = sourced.date
        and coalesce(nav.currency, '') = sourced.label and covers_price(sourced, nav.date, nav.delivery_id);
