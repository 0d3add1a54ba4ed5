-- name: known_standards
-- One row per standard that figures can be asked for, now or at an earlier time.
select standard
from history.standards
group by standard
order by min(rank), standard;

-- name: known_periods
-- One row per period that a standard has, or once had.
select distinct period
from history.prescribed
where period != 'CY';

-- name: known_series
-- One row per class or index that figures can be asked for.
select share_class from history.share_classes
where is_known(written_in)
union
select share_class from history.track_ranges
where basis = 'index' and is_known(written_in)
order by share_class;

-- name: known_currencies
-- One row per currency that figures can be asked for.
select unnest(list_append(other_currencies, currency)) as currency from classes
union
select currency from history.track_ranges
where currency is not null
order by currency;

-- name: to_csv
-- Writes a query's rows as CSV, with its texts as plain_text.csv_text gives them.
copy (
    select
        case
            when regexp_matches(columns(*), $formula) and not regexp_matches(columns(*), $number)
                then '''' || columns(*)
            else columns(*)
        end
    from (
        select
            case
                when typeof(columns(*)) != 'VARCHAR' then cast(columns(*) as varchar)
                else regexp_replace(
                    replace(cast(columns(*) as varchar), chr(13) || chr(10), chr(10)), $controls, chr(65533), 'g'
                )
            end
        from ({{ query }})
    )
) to $file (format csv, header true);

-- name: to_json
-- Writes a query's rows as a JSON array.
copy ({{ query }}) to $file (format json, array true);  -- noqa: PRS
