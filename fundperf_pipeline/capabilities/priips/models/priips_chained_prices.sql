-- kind: intermediate
-- needs: priips_chained_samples
-- grain: path, date
-- One row per path of a chained sample and day: what 1 has grown to. No sample spans a step without growth.
with steps as (
    select path, from_day, day, case when gap is null then growth else 1 end as growth
    from priips_steps
    semi join priips_chained_samples using (path)
)

select path, day as date, product(growth) over (partition by path order by day) as adjusted from steps
union all
select path, min(from_day), 1 from steps
group by path
