-- name: states
-- One row per class and standard of it: whether it belongs in this month's release at all, and its closing price.
with wanted as (
    select
        class_terms.* exclude (valid_from, valid_until), standard, rank,
        class_standards.basis as price_basis,
        share_class in $stale as is_stale
    from class_terms
    inner join class_standards using (share_class)
    where $as_of between valid_from and valid_until
),

closings as (
    select
        share_class, basis,
        max(day) filter (where price_date is not null) as last_closed,
        max(price_date) filter (where day = $as_of) as price_date,
        max(reason) filter (where day = $as_of) as reason
    from prepared.valuations
    where role = 'month_end' and day <= $as_of and basis != 'index'
    group by all
),

awaited as (
    select distinct share_class from fund_events
    where type = 'relaunch' and date > $as_of
),

absorbed as (
    select absorbed_class as share_class, min(date) as absorbed_on
    from mergers
    group by all
)

select
    wanted.*,
    ranges.first_date, ranges.last_date, ranges.inception,
    closings.price_date,
    sentence(closings.reason) as closing_reason,
    case
        when termination_date < $as_of then format('terminated on {}', termination_date)
        when absorbed_on <= $as_of then format('absorbed on {}', absorbed_on)
        when launch_date > $as_of then 'not yet launched'
        when is_stale then null
        when coalesce(launch_date, first_date) > $as_of then 'not yet launched'
        when ranges.inception = closings.price_date then 'has only its first price'
        when closings.price_date is not null then null
        when closings.reason is null and ranges.life_until < forever() then 'dormant until its relaunch'
        when ranges.last_date <= $as_of and awaited.share_class is not null then 'dormant until its relaunch'
        when pricing = 'quarterly' and month_number($as_of) - month_number(coalesce(last_closed, first_date)) < 3
            then 'priced quarterly, and not in this month'
    end as left_out,
    month_number($as_of) - month_number(last_closed) as months_unpriced
from wanted
left join lives as ranges
    on
        wanted.share_class = ranges.share_class and wanted.price_basis = ranges.basis
        and $as_of between ranges.life_from and ranges.life_until
left join closings on ranges.share_class = closings.share_class and ranges.basis = closings.basis
left join awaited on wanted.share_class = awaited.share_class
left join absorbed on wanted.share_class = absorbed.share_class
order by wanted.share_class, standard;

-- name: breaches
-- One row per class, standard and rule of rules.toml that its master data or history breaks, whether or not the
-- standard has that rule.
with shown as (
    select
        share_class, standard,
        bool_or(subject = 'category') as has_category,
        bool_or(subject = 'fund' and period = cast(year($as_of + 1) - 1 as varchar)) as has_last_year,
        bool_or(subject = 'fund' and (period like '%CY' or period = 'SI')) as has_long_period,
        bool_or(metric = 'performance_fee' and value != 0) as has_fee,
        min(start_date) filter (where subject = 'benchmark') as compared_from
    from candidates
    where subject != 'index'
    group by all
),

benchmark_terms as (
    select
        share_class, valid_from,
        bool_or(in_prospectus) as named_in_prospectus,
        bool_or(not in_prospectus) as outside_prospectus,
        bool_or(private) and count(composition_note) = 0 as lacks_composition,
        count(change_reason) > 0 as has_reason,
        row_number() over in_order > 1 as is_change,
        lag(named_in_prospectus) over in_order as follows_prospectus,
        outside_prospectus and (named_in_prospectus or (follows_prospectus and not has_reason)) as leaves_prospectus,
        lead(valid_from - 1) over in_order as valid_until,
        valid_until is null as is_latest
    from benchmarks
    where valid_from <= $as_of
    group by share_class, valid_from
    window in_order as (partition by share_class order by valid_from)
),

printed as (
    select distinct share_class, no_benchmark_reason as words from states
    union all
    select share_class, concat_ws('. ', composition_note, change_reason) from benchmarks
    where valid_from <= $as_of
    union all
    select share_class, note from fund_events
    where date <= $as_of
    union
    select share_class, regexp_replace(text, '\s+', ' ', 'g') from class_texts
),

gated as (
    select
        states.*, shown.* exclude (share_class, standard),
        share_class in (select share_class from benchmark_terms) as has_benchmark
    from states
    left join shown using (share_class, standard)
)

select share_class, standard, rule, detail
from gated
cross join (
    values
    (
        'last_year', cast(year($as_of + 1) - 1 as varchar),
        has_last_year is not true and inception is null and launch_date < make_date(year($as_of + 1) - 1, 1, 1)
    ),
    ('long_period', cast(first_date as varchar), has_long_period is not true),
    ('no_period', cast(first_date as varchar), has_category is null and inception is null),
    ('no_benchmark_reason', null, no_benchmark_reason is null and not has_benchmark),
    ('category_source', category, has_category and category_source is null),
    ('fee_terms', null, has_fee and (high_water_mark is null or hurdle is null))
) as rules (rule, detail, is_broken)
where is_broken
union all
select share_class, standard, rule, cast(valid_from as varchar)
from gated
inner join benchmark_terms using (share_class)
cross join (
    values
    ('other_index', is_latest and leaves_prospectus),
    ('composition', lacks_composition and (is_latest or valid_until > compared_from)),
    ('change_reason', is_change and not has_reason and valid_from > compared_from)
) as rules (rule, is_broken)
where is_broken
union all
select share_class, standard, 'promise', regexp_extract(words, $promise)
from gated
inner join printed using (share_class)
where regexp_matches(regexp_replace(words, $denial, '', 'g'), $promise)
order by all;
