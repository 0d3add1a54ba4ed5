-- kind: view
-- grain: finding
-- needs: open_cases
-- One row per open finding that nobody has acknowledged. One cause gives one finding: many files, many rows of one
-- file, many classes on one day, or many days of one class. It quotes its worst case. `members` are the ids in
-- finding_details.
-- What holds a release is gathered apart. Suspects of one cause and day are one finding, as after a market shock, and
-- those series' moves in the two weeks around that day go with it.
with unacknowledged as (
    select * from open_cases
    where acknowledged_as is null
),

shocks as (
    select cause, share_class, date as shock_day
    from unacknowledged
    where holds_release and is_suspect and date is not null
    qualify count(distinct share_class) over (partition by cause, date) > 1
),

shaken as (
    select cases.finding, min(shock_day) as shock_day
    from unacknowledged as cases
    inner join shocks using (cause, share_class)
    where holds_release and abs(cases.date - shock_day) <= if(cause = 'suspect_move', 14, 0)
    group by cases.finding
),

gathered as (
    select
        *,
        case when severity = 'error' then 10 else 3 end as most,
        case
            when shared_cause is not null then shared_cause
            when cause in ('stray', 'source_down') then finding
            when at_intake and count(*) over (partition by delivery_id, cause) > most then 'file ' || delivery_id
            when at_intake then finding
            when shock_day is not null then concat('shock ', shock_day)
            when count(*) over (partition by cause, feed, holds_release, date) > 10 then concat('day ', feed, date)
            when count(*) over (partition by cause, feed, holds_release, share_class) > most
                then concat('class ', feed, share_class)
            else finding
        end as gathering
    from unacknowledged
    left join shaken using (finding)
),

summed as (
    select
        arg_min(gathered, (-gravity, delivery_id, line, share_class, finding)) as example,
        count(*) as cases,
        count(distinct share_class) as classes,
        count(distinct file) filter (where shared_cause is not null) as files,
        min(date) as first_date,
        max(date) as last_date,
        list(finding) as members
    from gathered
    group by severity, cause, holds_release, gathering
)

select
    example.severity, example.feed,
    case when classes = 1 then example.share_class end as share_class,
    example.date, example.file, example.line,
    example.message || case
        when cases = 1 then ''
        else
            concat(
                format(' {:,} more like it', cases - 1),
                case when files > 1 then format(', in {:,} files', files) end,
                case when classes > 1 then format(', in {:,} series', classes) end,
                case when first_date < last_date then format(', between {} and {}', first_date, last_date) end,
                ' (findings --all).'
            )
    end as message,
    example.value, example.cause, example.finding, cases, members, example.holds_release, example.effect, example.code
from summed
