-- name: to_csv
-- Writes a query's rows as CSV.
copy ({{ query }}) to $file (format csv, header true);

-- name: to_json
-- Writes a query's rows as a JSON array.
copy ({{ query }}) to $file (format json, array true);  -- noqa: PRS
