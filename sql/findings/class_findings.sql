-- kind: view
-- grain: share_class, delivery_id, line, message
-- adds_to: finding_details
-- One row per class that lists a standard it cannot have, and per ISIN, ex-date or 0 that looks like a slip.
select
    'corporate_actions' as feed,
    share_class,
    ex_date as date,
    delivery_id, line,
    because('distant_ex_date', { 'type': type }) as message,
    -- Its true ex-date may be any day.
    beginning() as first_day
from corporate_actions
inner join (select delivery_id, taken_in_at from deliveries) using (delivery_id)
where ex_date > taken_in_at + interval 1 year
union all
select
    'nav', share_class, min(date), arg_min(delivery_id, date), arg_min(line, date),
    because('zero_net_assets', { 'count': spelled(count(*)), 'last_day': max(date) }), null
from nav
where net_assets = 0
group by share_class
union all
select
    'share_classes', arg_max(share_class, (delivery_id, line)), null, max(delivery_id),
    arg_max(line, (delivery_id, line)),
    because('shared_isin', {
        'isin': isin, 'currency': currency, 'classes': string_agg(share_class, ', ' order by share_class)
    }), null
from classes
where isin is not null
group by isin, currency
having count(*) > 1
union all
select 'share_classes', share_class, null, delivery_id, line, because('no_market_price', { 'standard': labels }), null
from classes
inner join (
    select share_class, string_agg(upper(standard), ' or ' order by rank) as labels from class_standards
    where basis = 'market'
    group by share_class
) using (share_class)
where
    share_class in (
        select ranges.share_class from prepared.track_ranges as ranges
        group by ranges.share_class
        having bool_or(ranges.basis = 'nav') and not bool_or(ranges.basis = 'market')
    )
union all
select
    'share_classes', share_class, null, delivery_id, line,
    because('unknown_standard', {
        'name': string_agg(word, ' and ' order by word),
        'standards': (select string_agg(standard, ', ' order by rank) from standards)
    }), null
from (select *, unnest(string_split(lower(standards), ' ')) as word from share_classes)
where word not in (select lower(standard) from standards)
group by share_class, delivery_id, line
