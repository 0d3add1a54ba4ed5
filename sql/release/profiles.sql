-- One row per released class: its master data, its closing price, and the events that publications must name.
with legs as (
    select
        share_class,
        valid_from,
        max(name) as name,
        list({ 'index': index, 'weight': weight } order by weight desc, index asc) as legs,
        coalesce(bool_or(in_prospectus), false) as in_prospectus,
        max(composition_note) as composition_note,
        max(change_reason) as change_reason
    from benchmark_legs
    where valid_from <= $as_of
    group by all
),

benchmark_lists as (
    select share_class, list(legs_of order by valid_from) as benchmarks
    from legs as legs_of
    group by all
),

events as (
    select
        records.share_class,
        list({
            'date': events.date,
            'type': events.type,
            'absorbed': coalesce(absorbed.name, events.absorbed_class),
            'links': mergers.links,
            'restarts': mergers.restarts,
            'old_currency': old_currency,
            'rate': rate,
            'index': index,
            'history_kind': history_kind,
            'complies_with': complies_with,
            'note': events.note
        } order by events.date, events.type, events.absorbed_class) as events
    from fund_events as events
    left join mergers using (share_class, date, absorbed_class)
    left join classes as absorbed on events.absorbed_class = absorbed.share_class
    -- The events of the history that is shown, which may be an absorbed class's.
    inner join track_records as records
        on
            events.share_class = records.source_class
            and case
                when events.type = 'indicative_history' then records.successor is null
                else events.date between records.from_day and records.until_day
            end
    -- A link, to another history or another currency, also holds for the months before it.
    where events.date <= $as_of or mergers.links or events.type = 'currency_change'
    group by all
),

standards_of as (
    select share_class, list(standard order by standard) as standards from released
    group by all
),

bond_holders as (
    select share_class from holdings
    where date <= $as_of
    group by share_class, date
    qualify date = max(date) over (partition by share_class) and count(maturity) > 0
),

closing as (
    select share_class, date, nav, market_price, net_assets, currency
    from nav
    where date between month_of($as_of) and $as_of
)

select
    entries.share_class,
    entries.* exclude (
        share_class, standard, standards, is_stale, left_out, closing_reason, last_date, basis,
        delivery_id, line, issued_at, deleted, written_in, replaced_in
    ),
    case when entries.standard = 'sfama' then entries.basis else 'nav' end as basis,
    entries.basis = 'market' as is_listed,
    entries.standards = ['oak'] as is_group,
    entries.share_class in (select share_class from bond_holders) as holds_bonds,
    entries.standard as leading_standard,
    standards_of.standards,
    closing.nav * in_main_units(coalesce(closing.currency, master.currency)) as nav,
    closing.market_price * in_main_units(coalesce(closing.currency, master.currency)) as market_price,
    closing.net_assets,
    main_currency(coalesce(closing.currency, master.currency)) = entries.currency and not exists (
        select 1 from former_currencies as former
        where former.share_class = entries.share_class and former.until_day >= entries.price_date
    ) as is_priced_in_currency,
    coalesce(benchmark_lists.benchmarks, []) as benchmarks,
    coalesce(events.events, []) as events
from entries
inner join released on entries.share_class = released.share_class and entries.standard = released.standard and leads
inner join standards_of on entries.share_class = standards_of.share_class
inner join share_classes as master on entries.share_class = master.share_class
left join closing on entries.share_class = closing.share_class and entries.price_date = closing.date
left join benchmark_lists on entries.share_class = benchmark_lists.share_class
left join events on entries.share_class = events.share_class
order by entries.share_class
