-- The figures, stored wide. Each table has the columns of the query of its name; the view `figures` shows them long.
-- `standards` lists those that a row serves, and `span` is the period's length. `role` is the kind of day, as in
-- sql/nav/valuation_days.sql; `latest` becomes `retired` when a newer price ends the row.

create table history.returns (
    share_class varchar not null,
    subject varchar not null,
    standards varchar not null,
    currency varchar not null,
    converted_from varchar,
    as_of date not null,
    role varchar not null,
    span varchar not null,
    start_date date,
    end_date date,
    closed boolean not null,
    cumulative double,
    pa_by_root double,
    pa_by_days double,
    reason varchar,
    front_load_pct double,
    after_load double,
    savings_plan_value double,
    savings_plan_pa double,
    savings_plan_reason varchar,
    written_in integer not null,
    replaced_in integer
);

create table history.benchmark_returns (
    share_class varchar not null,
    standards varchar not null,
    currency varchar not null,
    converted_from varchar,
    as_of date not null,
    role varchar not null,
    span varchar not null,
    start_date date,
    end_date date,
    cumulative double,
    pa_by_root double,
    pa_by_days double,
    reason varchar,
    written_in integer not null,
    replaced_in integer
);

create table history.oekb_risk (
    share_class varchar not null,
    subject varchar not null,
    currency varchar not null,
    converted_from varchar,
    as_of date not null,
    span varchar not null,
    start_date date,
    end_date date,
    expected_return double,
    volatility double,
    max_drawdown double,
    positive_months double,
    risk_adjusted_return double,
    risk_free_pa double,
    sharpe double,
    reason varchar,
    rate_reason varchar,
    written_in integer not null,
    replaced_in integer
);

create table history.oak_risk (
    share_class varchar not null,
    currency varchar not null,
    converted_from varchar,
    as_of date not null,
    span varchar not null,
    start_date date,
    end_date date,
    note varchar not null,
    volatility double,
    max_drawdown double,
    recovery_days double,
    risk_free_pa double,
    sharpe double,
    reason varchar,
    rate_reason varchar,
    written_in integer not null,
    replaced_in integer
);

create table history.benchmark_risk (
    share_class varchar not null,
    currency varchar not null,
    converted_from varchar,
    as_of date not null,
    span varchar not null,
    start_date date,
    end_date date,
    note varchar not null,
    volatility double,
    max_drawdown double,
    recovery_days double,
    sharpe double,
    tracking_error double,
    information_ratio double,
    beta double,
    jensen_alpha double,
    reason varchar,
    fund_reason varchar,
    rate_reason varchar,
    written_in integer not null,
    replaced_in integer
);

create table history.category_returns (
    share_class varchar not null,
    currency varchar not null,
    converted_from varchar,
    as_of date not null,
    span varchar not null,
    start_date date,
    end_date date,
    category varchar not null,
    cumulative double,
    pa_by_root double,
    funds integer,
    fund_rank integer,
    quartile integer,
    written_in integer not null,
    replaced_in integer
);

-- Figures that are few enough to be stored long. `source` is the query that computed them.
create table history.single_figures (
    source varchar not null,
    share_class varchar not null,
    as_of date not null,
    standard varchar not null,
    subject varchar not null,
    currency varchar not null,
    converted_from varchar,
    metric varchar not null,
    period varchar not null,
    value double,
    start_date date,
    end_date date,
    reason varchar,
    note varchar,
    written_in integer not null,
    replaced_in integer
);
