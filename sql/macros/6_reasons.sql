-- Reading a reason. Where several hold at once, the first gives the code.
create or replace macro reason_code(reason) as split_part(reason, chr(10), 1) ->> 'code';

-- A number among the arguments. Ten digits hide the order in which a sum was taken.
create or replace macro cited_number(value) as cast(format('{:.10g}', cast(value as double)) as double);

-- A piece of a wording is text, or an argument such as {day:month}. What fills it is never read as wording.
create or replace macro spelled_piece(piece, argument) as
case
    when not starts_with(piece, '{') then piece
    when ends_with(piece, ':number}') then spelled(argument)
    when ends_with(piece, ':month}') then strftime(cast(argument as date), '%B %Y')
    when ends_with(piece, ':word}') then reason_word(argument)
    else argument
end;

create or replace macro worded(wording, one) as list_aggregate(list_transform(
    regexp_extract_all(wording, '\{[^}]*\}|[^{]+'),
    lambda piece: spelled_piece(piece, json_extract_string(one, '/' || regexp_extract(piece, '\w+')))
), 'string_agg', '');

-- A reason that format 1 stored has its sentence `recorded`.
create or replace macro sentence(reason) as list_aggregate(list_transform(
    string_split(reason, chr(10)),
    lambda one: coalesce(json_extract_string(one, 'recorded'), worded(reason_wording(one ->> 'code'), one))
), 'string_agg', ' ');

-- The reasons and notes that several queries give.
create or replace macro no_exchange_rate(from_currency, to_currency, day) as because(
    'no_exchange_rate', {
        'series': from_currency || '/' || to_currency, 'from': from_currency, 'to': to_currency, 'day': day,
        'days': getvariable('fx_age_days')
    }
);

create or replace macro no_closing_level(index, day) as
because('no_closing_level', { 'series': index, 'month': day, 'day': day });

-- Why the value before a row of market_stops does not serve on a day.
create or replace macro stopped(stop, needed_on) as
case
    when stop.verdict is null
        then because(
            if(stop.basis = 'fx', 'rate_awaited', 'level_awaited'), { 'series': stop.series, 'day': needed_on }
        )
    else
        because(if(stop.basis = 'fx', 'unusable_rate', 'unusable_level'), { 'series': stop.series, 'day': stop.day })
        || chr(10) || stop.verdict
end;

-- OAK 5.2 asks for the basis to be named.
create or replace macro risk_basis(in_logs, per_year) as
case when in_logs then 'log' else 'simple' end
|| case when per_year = 4 then ' quarterly returns' else ' monthly returns' end;
