-- kind: view
-- grain: cause, share_class, delivery_id, line
-- One row per benchmark, merger, relaunch, listed class or standard that cannot be used as it was delivered, and per
-- ISIN or ex-date that looks like a slip.
select
    'error' as severity,
    'benchmarks' as feed,
    'weights' as cause,
    share_class,
    valid_from as date,
    max(delivery_id) as delivery_id,
    arg_min(line, (-benchmark_legs.delivery_id, line)) as line,
    format(
        'The weights of {}''s benchmark from {} add up to {}, not 1, so its figures are withheld. {}',
        share_class, valid_from, spelled(total_weight),
        case
            when abs(total_weight - 100) < 0.01 then 'Give them as fractions: 0.6, not 60.'
            else 'Correct them, and withdraw an index that no longer belongs with deleted = true.'
        end
    ) as message
from benchmark_legs
where not adds_up
group by share_class, valid_from, total_weight
union all
select
    'error',
    'benchmarks',
    'unknown_index',
    share_class, valid_from, delivery_id, line,
    format(
        'The index {} in {}''s benchmark has no levels, so its figures are withheld.{} '
        || 'Send them to index_levels, or correct the name.',
        benchmarks.index, share_class,
        hint_at_index(benchmarks.index, (select list(distinct levels.index) from index_levels as levels))
    )
from benchmarks
anti join index_levels using (index)
where cash_currency(index) is null
union all
select
    'error',
    'benchmarks',
    'no_money_market',
    share_class, min(valid_from), max(delivery_id), arg_max(line, delivery_id),
    format(
        'The benchmark of {} needs the {} money market, which has no rates, so its figures are withheld. '
        || 'Send them to rates.',
        share_class, currency
    )
from benchmark_money_markets
inner join benchmarks using (share_class)
anti join rates using (currency)
where
    case
        when index in (select levels.index from index_levels as levels)
            then hedged and share_class in (
                select needed.share_class from benchmark_money_markets as needed
                group by needed.share_class
                having count(*) > 1
            )
        else hedged or cash_currency(index) = currency
    end
group by share_class, currency
union all
select
    'error',
    'fund_events',
    'merger',
    share_class, date, delivery_id, line,
    format('The merger of {} into {} links no history: {}.', absorbed_class, share_class, fault)
from mergers
where fault is not null
union all
select
    'warning',
    'fund_events',
    'track_record_restarts',
    share_class, date, delivery_id, line,
    format(
        'The track record of {} begins anew on {}, as the merger with {} changed its policy or costs (SFAMA 59). '
        || 'It has no figures for earlier days. If both stayed the same, send policy_unchanged = true.',
        share_class, date, absorbed_class
    )
from mergers
where restarts
union all
select
    'warning',
    'share_classes',
    'shared_isin',
    arg_max(share_class, (delivery_id, line)), null, max(delivery_id), arg_max(line, (delivery_id, line)),
    format(
        'The ISIN {} stands for several classes in {}: {}. Correct it, or withdraw the class that is one too many.',
        isin, currency, string_agg(share_class, ', ' order by share_class)
    )
from classes
where isin is not null
group by isin, currency
having count(*) > 1
union all
select
    'warning',
    'corporate_actions',
    'distant_ex_date',
    share_class, ex_date, delivery_id, line,
    format(
        'The {} of {} has the ex-date {}, more than a year after it was delivered, and counts in no figure until then. '
        || 'If that is a slip, withdraw the row with deleted = true and send the right one.',
        type, share_class, ex_date
    )
from corporate_actions
inner join (select delivery_id, taken_in_at from deliveries) using (delivery_id)
where ex_date > taken_in_at + interval 1 year
union all
select
    'error',
    'fund_events',
    'relaunch_after_termination',
    share_class, date, fund_events.delivery_id, fund_events.line,
    format(
        '{} is relaunched on {}, but no price counts after its termination_date, {}. Empty that in share_classes.',
        share_class, date, termination_date
    )
from fund_events
inner join first_class_rows using (share_class)
where type = 'relaunch' and date > termination_date
union all
select
    'error',
    'share_classes',
    'no_market_price',
    share_class, null, delivery_id, line,
    format(
        '{} has basis = market but no market_price in nav, so it has no {} figures. Send them, or set basis = nav.',
        share_class, by_market.names
    )
from classes
inner join (
    select share_class, string_agg(upper(standard), ' or ' order by rank) as names from class_standards
    where basis = 'market'
    group by share_class
) as by_market using (share_class)
where
    share_class in (
        select ranges.share_class from prepared.track_ranges as ranges
        group by ranges.share_class
        having bool_or(ranges.basis = 'nav') and not bool_or(ranges.basis = 'market')
    )
union all
select
    'error',
    'share_classes',
    'unknown_standard',
    share_class, null, delivery_id, line,
    format(
        '{} lists the standard {}, which does not exist. There are: {}. Correct the name, or define it under '
        || '[standards] in fundperf.toml.',
        share_class,
        string_agg(word, ' and ' order by word),
        (select string_agg(standard, ', ' order by rank) from standards)
    )
from (select *, unnest(string_split(lower(standards), ' ')) as word from share_classes)
where word not in (select lower(standard) from standards)
group by share_class, delivery_id, line
