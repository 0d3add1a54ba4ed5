-- They have the columns of sql/risk/year_sums.sql and sql/benchmark/benchmark_year_sums.sql.
create table history.year_sums (
    share_class varchar not null, basis varchar not null, currency varchar not null, as_of date not null,
    logs hugeint, squared_logs hugeint, returns hugeint, squared_returns hugeint, gains hugeint,
    written_in integer not null, replaced_in integer
);

create table history.benchmark_year_sums (
    share_class varchar not null, basis varchar not null, currency varchar not null, as_of date not null,
    in_logs boolean not null,
    returns double, squared_returns double, active double, squared_active double, active_by_returns double,
    written_in integer not null, replaced_in integer
);
