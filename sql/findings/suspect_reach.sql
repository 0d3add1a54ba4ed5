-- kind: view
-- grain: finding, share_class
-- needs: suspects
-- One row per suspect that nobody has acknowledged, and class or index whose figures may rest on it: those of its
-- `kinds`, `standards` and `currencies`, between two days. The macro rests_on decides for each figure.
-- A move `is_spike` where the next one takes it back, and `is_valued` where a month closes on it or the history begins.
with open_suspects as materialized (
    select * exclude (share_class, series), unnest(series) as series
    from suspects
    anti join history.acknowledgements
        on suspects.finding = acknowledgements.finding and is_known(acknowledgements.written_in)
),

own_kinds (feed, kinds) as (
    values
    ('nav', ['return', 'savings_plan', 'risk', 'relative', 'priips', 'srri']),
    ('corporate_actions', ['return', 'savings_plan', 'risk', 'relative', 'priips', 'srri']),
    ('fund_events', ['return', 'savings_plan', 'risk', 'relative', 'priips', 'srri']),
    ('share_classes', ['return', 'savings_plan', 'risk', 'relative', 'priips', 'srri', 'cost', 'irr']),
    ('benchmarks', ['benchmark', 'relative']),
    ('costs', ['cost']),
    ('cash_flows', ['irr']),
    ('property_accounts', ['property']),
    ('holdings', ['duration', 'ex_ante']),
    ('supplied_figures', ['duration', 'ex_ante'])
),

users as (
    select finding, series as share_class, kinds
    from open_suspects
    inner join own_kinds using (feed)
    union all
    -- A class's own moves include those of the history that it absorbed, but its rows do not.
    select finding, chains.share_class, kinds
    from open_suspects
    inner join own_kinds using (feed)
    inner join fund_events as chains on open_suspects.series = chains.absorbed_class
    where
        feed in ('nav', 'corporate_actions') and basis is null and cause != 'before_launch'
        and chains.track_record = 'absorbed' and first_day <= chains.date
    union all
    select finding, series, ['index'] from open_suspects
    where feed = 'index_levels'
    union all
    select finding, legs.share_class, ['benchmark', 'relative']
    from open_suspects
    inner join benchmark_legs as legs on open_suspects.series = legs.index
    where feed = 'index_levels' and first_day <= valid_until and last_day >= valid_from - 1
    union all
    -- A history that is too short is chained onto the benchmark's.
    select finding, legs.share_class, ['priips', 'srri']
    from open_suspects
    inner join benchmark_legs as legs on open_suspects.series = legs.index
    inner join prepared.track_ranges as ranges on legs.share_class = ranges.share_class
    where feed = 'index_levels' and first_day <= least(valid_until, ranges.first_date)
    union all
    select finding, used.share_class, case named_in when 'holdings' then ['ex_ante'] else ['indicative'] end
    from open_suspects
    inner join used_indices as used on open_suspects.series = used.index
    where feed = 'index_levels' and named_in != 'benchmarks'
    union all
    select
        finding, fx_users.share_class,
        case purpose
            when 'indices' then ['benchmark', 'relative']
            when 'prices' then ['return', 'savings_plan', 'risk', 'relative', 'irr']
            else ['return', 'savings_plan', 'risk', 'relative', 'distributions']
        end
    from open_suspects
    inner join fx_users using (series)
    where
        feed = 'fx' and (purpose != 'distributions' or exists (
            select 1 from corporate_actions as actions
            where
                actions.share_class = fx_users.share_class and actions.ex_date between first_day and last_day
                and contains(series, main_currency(actions.currency))
        ))
    union all
    select finding, markets.share_class, ['benchmark', 'relative']
    from open_suspects
    inner join benchmark_money_markets as markets on open_suspects.series = markets.currency
    where feed = 'rates' and cause != 'not_euribor'
    union all
    select finding, listed.share_class, ['rates']
    from open_suspects
    cross join class_standards as listed
    inner join classes using (share_class)
    where
        feed = 'rates' and list_contains(families, 'risk')
        and case
            when money_market is null and cause != 'not_euribor'
                then list_contains(list_append(other_currencies, currency), series)
            else money_market = series
        end
),

reached as (
    select finding, share_class, list_distinct(flatten(list(kinds))) as kinds
    from users
    group by all
),

-- An index has figures under the standards that prescribe them, whoever lists those.
served as (
    select
        share_class, standard, basis, money_market,
        if(list_contains(families, 'priips'), families, list_concat(families, ['benchmark'])) as families
    from class_standards
    semi join reached using (share_class)
    union all
    select distinct reached.share_class, standard, 'index', null, ['index']
    from reached
    cross join prescribed
    where prescribed.subject = 'index' and list_contains(kinds, 'index')
),

bounded as (
    select
        reached.*, cases.* exclude (finding, first_day, last_day),
        cases.first_day,
        -- A lagged benchmark takes a level some days later.
        case
            when cases.last_day = forever() then cases.last_day
            when cases.feed = 'index_levels' and benchmark_lag_days > 0
                then weekday_of(weekday_number(cases.last_day) + benchmark_lag_days)
            else cases.last_day
        end as last_day,
        cases.taken_back_on is not null as is_spike
    from reached
    inner join (select distinct on (finding) * from open_suspects) as cases using (finding)
    left join (select share_class, benchmark_lag_days from first_class_rows) using (share_class)
),

valued as (
    select distinct bounded.finding, bounded.share_class
    from prepared.valuations
    inner join bounded
        on valuations.share_class = bounded.share_class and price_date between first_day and last_day and is_spike
    where valuations.role in ('month_end', 'first')
)

select
    finding, share_class, kinds, cause, feed, series, date, delivery_id, line, message, gravity, first_day, last_day,
    taken_back_on, newest_delivery, found_in, is_spike,
    cause = 'suspect_move' as is_move,
    valued.finding is not null as is_valued,
    case when feed = 'fx' then string_split(series, '/') end as currencies,
    list(served.standard order by served.standard) as standards
from bounded
inner join served using (share_class)
left join valued using (finding, share_class)
where
    case
        when feed = 'rates' and not list_contains(kinds, 'benchmark')
            then list_contains(families, 'risk') and coalesce(money_market = series, cause != 'not_euribor')
        else list_has_any(families, kinds)
    end
    and coalesce(bounded.basis not in ('nav', 'market') or bounded.basis = served.basis, true)
group by all
