-- One row per standard and time that it was in force. `terms` are its conventions. A built-in one is its own
-- `definition`, and is written anew by each release; a company's own has another definition after each change.
create table history.standards (
    definition varchar not null,
    standard varchar not null,
    rank integer not null,
    is_default boolean not null,
    terms json not null,
    written_in integer not null,
    replaced_in integer
);

-- One row per definition and figure that it prescribes.
create table history.prescribed (
    definition varchar not null,
    standard varchar not null,
    subject varchar not null,
    metric varchar not null,
    family varchar not null,
    model varchar,
    period varchar not null,
    span varchar not null,
    months integer,
    december_only boolean not null,
    annualised varchar not null,
    inside_months boolean not null,
    for_closed boolean not null
);

drop view if exists standard_periods;
drop macro if exists oak_return;
drop macro if exists oak_basis;
drop macro if exists no_money_market_rate;
drop macro if exists sample_covariance;
drop macro if exists sample_deviation;

-- A setting reaches a kind of figure, not a standard.
update history.touches set series = case series when 'oak' then 'risk' else 'savings_plan' end
where feed = 'settings' and series in ('oak', 'bvi');
