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
