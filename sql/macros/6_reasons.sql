-- Reading a reason. Where several hold at once, the first gives the code.
create or replace macro reason_code(reason) as split_part(reason, chr(10), 1) ->> 'code';

-- A number among the arguments. Ten digits hide the order in which a sum was taken.
create or replace macro cited_number(value) as cast(format('{:.10g}', cast(value as double)) as double);

create or replace macro spelled_argument(argument, manner) as
case manner
    when 'number' then spelled(argument)
    when 'month' then strftime(cast(argument as date), '%B %Y')
    when 'word' then reason_word(argument)
    else argument
end;

-- A wording's pieces are text and arguments by turns, so an argument is never read as wording. A reason that
-- format 1 stored has its sentence `recorded`.
create or replace macro sentence(reason) as
case
    when reason is not null then list_aggregate(list_transform(
        string_split(reason, chr(10)),
        lambda one: coalesce(one ->> 'recorded', list_aggregate(list_transform(
            string_split(replace(reason_wording(one ->> 'code'), '}', '{'), '{'),
            lambda piece, number: case
                when number % 2 = 1 then piece
                else spelled_argument(one ->> split_part(piece, ':', 1), split_part(piece, ':', 2))
            end
        ), 'string_agg', ''))
    ), 'string_agg', ' ')
end;

-- The reasons and notes that several queries give.
create or replace macro no_exchange_rate(from_currency, to_currency, day) as because(
    'no_exchange_rate', { 'from': from_currency, 'to': to_currency, 'day': day, 'days': getvariable('fx_age_days') }
);

-- OAK 5.2 asks for the basis to be named.
create or replace macro risk_basis(in_logs, per_year) as
case when in_logs then 'log' else 'simple' end
|| case when per_year = 4 then ' quarterly returns' else ' monthly returns' end;
