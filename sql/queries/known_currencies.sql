-- One row per currency that figures can be asked for.
select unnest(list_append(other_currencies, currency)) as currency from classes
union
select currency from history.track_ranges
where currency is not null
order by currency
