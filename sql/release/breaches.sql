-- One row per class, standard and publication rule that its master data or history breaks. gate.toml has the rules.
with shown as (
    select
        share_class,
        standard,
        bool_or(subject = 'category') as has_category,
        bool_or(subject = 'fund' and period = cast(year($as_of + 1) - 1 as varchar)) as has_last_year,
        bool_or(subject = 'fund' and period in ('3CY', '5CY', 'SI')) as has_long_period,
        bool_or(metric = 'performance_fee' and value != 0) as has_fee,
        min(start_date) filter (where subject = 'benchmark') as compared_from
    from candidates
    where subject != 'index'
    group by all
),

benchmark_terms as (
    select
        share_class,
        valid_from,
        bool_or(in_prospectus) as named_in_prospectus,
        bool_or(not in_prospectus) as outside_prospectus,
        bool_or(private) and count(composition_note) = 0 as lacks_composition,
        count(change_reason) > 0 as has_reason,
        row_number() over in_order > 1 as is_change,
        lag(named_in_prospectus) over in_order as follows_prospectus,
        lead(valid_from) over in_order is null as is_latest
    from benchmarks
    where valid_from <= $as_of
    group by share_class, valid_from
    window in_order as (partition by share_class order by valid_from)
),

texts as (
    select share_class, no_benchmark_reason as words from classes
    union all
    select share_class, concat_ws('. ', composition_note, change_reason) from benchmarks
    where valid_from <= $as_of
    union all
    select share_class, note from fund_events
    where date <= $as_of
),

gated as (
    select entries.*, shown.* exclude (share_class, standard)
    from entries
    left join shown using (share_class, standard)
)

select share_class, standard, 'last_year' as rule, cast(year($as_of + 1) - 1 as varchar) as detail
from gated
where
    standard = 'sfama' and has_last_year is not true and inception is null
    and launch_date < make_date(year($as_of + 1) - 1, 1, 1)
union all
select share_class, standard, 'long_period', cast(first_date as varchar)
from gated
where standard = 'sfama' and has_long_period is not true
union all
select share_class, standard, 'no_period', cast(first_date as varchar)
from gated
where standard != 'sfama' and has_category is null and inception is null
union all
select share_class, standard, 'no_benchmark_reason', null
from gated
anti join benchmark_terms using (share_class)
where standard = 'sfama' and no_benchmark_reason is null
union all
select share_class, standard, 'other_index', cast(valid_from as varchar)
from gated
inner join benchmark_terms using (share_class)
where
    standard = 'sfama' and is_latest and outside_prospectus
    and (named_in_prospectus or (follows_prospectus and not has_reason))
union all
select share_class, standard, 'composition', cast(valid_from as varchar)
from gated
inner join benchmark_terms using (share_class)
where standard in ('sfama', 'oak') and is_latest and lacks_composition
union all
select share_class, standard, 'change_reason', cast(valid_from as varchar)
from gated
inner join benchmark_terms using (share_class)
where standard = 'oak' and is_change and not has_reason and valid_from > compared_from
union all
select share_class, standard, 'category_source', category
from gated
where standard = 'sfama' and has_category and category_source is null
union all
select share_class, standard, 'fee_terms', null
from gated
where standard = 'oak' and has_fee and (high_water_mark is null or hurdle is null)
union all
-- The factsheet has these texts under any standard.
select share_class, standard, 'promise', regexp_extract(words, $promise)
from gated
inner join texts using (share_class)
where regexp_matches(regexp_replace(words, $denial, '', 'g'), $promise)
order by all
