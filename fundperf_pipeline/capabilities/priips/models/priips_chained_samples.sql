-- kind: intermediate
-- needs: priips_legs
-- grain: class_number, purpose, month
-- One row per sample that is too short, and that the benchmark's earlier returns make long enough (Annex II points 5,
-- 9 and 10). It is as frequent as both allow, and goes back as far as the benchmark does, up to its five years.
with grids (grid, pricing, least_years) as (
    values ('day', 'daily', 2), ('week', 'weekly', 4), ('month', 'monthly', 5)
),

short as (
    select * from priips_own_samples
    semi join priips_legs using (class_number)
    where withheld is null and years < least_years
),

steps as (
    select
        *,
        row_number() over so_far as number,
        count(*) filter (where is_proxy) over so_far as proxies,
        max(case when reason_code(gap) in ('short_history', 'short_benchmark', 'no_weekly_level') then day end)
            over so_far as last_hole
    from priips_steps
    semi join short using (class_number)
    window so_far as (partition by path order by position rows unbounded preceding)
),

own_prices as (
    select class_number, date, row_number() over (partition by class_number order by date) - 1 as own_returns
    from priips_prices
    semi join short using (class_number)
),

ended as (
    select
        short.class_number, short.purpose, short.month, short.first_date, short.end_date as price_date, grids.*,
        lasts.path, lasts.number as last_number, lasts.position as last_step, lasts.day as last_day, lasts.proxies,
        greatest(month_end(short.start_month), lasts.last_hole) as after_day
    from short
    cross join grids
    asof inner join steps as lasts
        on short.class_number = lasts.class_number and grids.grid = lasts.grid and short.as_of >= lasts.day
)

select
    ended.class_number, ended.purpose, ended.month, ended.path, ended.grid, ended.pricing,
    firsts.position as first_step,
    ended.last_step,
    firsts.from_day as first_day,
    ended.last_day, firsts.start_date, own_prices.own_returns, gaps.gap,
    if(ended.grid = 'month', (last_number - firsts.number + 1) / 12, (ended.last_day - firsts.from_day) / 365.25)
        as years
from ended
asof inner join steps as firsts on ended.path = firsts.path and ended.after_day < firsts.day
left join steps as gaps on ended.path = gaps.path and firsts.next_gap = gaps.position and gaps.position <= last_step
left join own_prices on ended.class_number = own_prices.class_number and ended.price_date = own_prices.date
where
    firsts.is_proxy and years >= ended.least_years
    -- An index that is struck weekly or monthly gives no daily sample.
    and (ended.grid != 'day' or ended.proxies - firsts.proxies + 1 >= (first_date - firsts.from_day) / 3)
qualify ended.least_years = min(ended.least_years) over (partition by ended.class_number, ended.purpose, ended.month)
