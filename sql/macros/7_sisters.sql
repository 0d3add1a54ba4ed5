-- The size in logs above which a move of the ratio of two sister classes is suspect.
create or replace macro sister_limit(weekdays, habit) as
least(greatest(0.0025 + 0.0001 * weekdays, 8 * habit * sqrt(weekdays)), ln(getvariable('step_factor')));

-- The days before a move within which the moves of its habit lie, if either class is priced daily.
create or replace macro sister_habit_days() as 400;

-- The days within which one move of a ratio bears on the verdict on another, as by taking it back.
create or replace macro sister_near_days() as 40;

-- The first day on which a class's prices are needed to compare it with its sisters from `from_day` on.
create or replace macro sister_prices_from(from_day, pricing) as
if(pricing = 'daily' and from_day > beginning(), from_day - sister_habit_days() - 2 * sister_near_days(), beginning());
