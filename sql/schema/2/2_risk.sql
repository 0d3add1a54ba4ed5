-- One table holds the risk figures of every standard. Each row keeps the revisions that wrote and replaced it.
create table history.risk (
    share_class varchar not null,
    subject varchar not null,
    definition varchar not null,
    currency varchar not null,
    converted_from varchar,
    as_of date not null,
    span varchar not null,
    start_date date,
    end_date date,
    note varchar,
    expected_return double,
    expected_return_pa double,
    volatility double,
    max_drawdown double,
    recovery_days double,
    positive_months double,
    risk_adjusted_return double,
    risk_free_pa double,
    sharpe double,
    reason varchar,
    rate_reason varchar,
    written_in integer not null,
    replaced_in integer
);

insert into history.risk by name
select *, 'oekb' as definition, 12 * expected_return as expected_return_pa from history.oekb_risk
union all by name
select *, 'oak' as definition, 'fund' as subject from history.oak_risk
order by written_in, share_class;

drop table history.oekb_risk;
drop table history.oak_risk;

alter table history.benchmark_risk add column definition varchar default 'oak';
alter table history.benchmark_risk alter column definition drop default;
alter table history.benchmark_risk alter column note drop not null;
alter table history.benchmark_risk add column cash_reason varchar;

alter table history.category_returns add column standards varchar default 'sfama';
alter table history.category_returns alter column standards drop default;
alter table history.category_returns rename column pa_by_root to return_pa;
