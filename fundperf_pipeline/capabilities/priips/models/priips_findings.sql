-- kind: view
-- grain: share_class, message
-- needs: classes where list_contains(standards, 'priips')
-- adds_to: finding_details
-- One row per class that lacks what PRIIPs needs, or whose key information document needs revising (Article 15(2)).
-- The document is the latest in supplied_figures. Without one, it may be of any of the last twelve months (15(1)).
with listing as (
    select class_terms.*, lives.first_date, lives.last_date
    from class_terms
    inner join class_standards as listed using (share_class)
    left join lives
        on class_terms.share_class = lives.share_class and listed.basis = lives.basis and life_until = forever()
    where
        listed.standard = 'priips' and coalesce(last_date, forever()) between valid_from and valid_until
        and coalesce(termination_date > last_date + 7, true)
),

-- The recommended holding period is the longest.
recent as (
    select share_class, metric, as_of, arg_max(value, end_date - start_date) as value
    from history.single_figures
    inner join (select share_class, last_date from listing) using (share_class)
    where
        metric in ('sri', 'scenario_moderate_pa') and is_current(written_in, replaced_in) and value is not null
        and as_of > last_date - interval 14 month
    group by all
),

latest as (
    select share_class, metric, max(as_of) as latest_day, arg_max(value, as_of) as latest_value
    from recent
    group by all
),

documents as (
    select share_class, metric, date, value, delivery_id, line
    from supplied_figures
    semi join latest using (share_class, metric)
    qualify date = max(date) over (partition by share_class, metric)
),

compared as (
    select * from documents
    union all
    select share_class, metric, as_of, value, null, null
    from recent
    anti join documents using (share_class, metric)
),

outdated as (
    select *
    from compared
    inner join latest using (share_class, metric)
    where
        abs(latest_value - value) > case metric when 'sri' then 0 else 5 end
        and (line is not null or month_number(latest_day) - month_number(date) <= 12)
    qualify date = max(date) over (partition by share_class, metric)
)

select
    case when line is null then 'nav' else 'supplied_figures' end as feed,
    share_class,
    case when line is null and metric = 'sri' then last_day(date + 1) else date end as date,
    delivery_id, line,
    case when metric = 'sri' then spelled(latest_value) end as value,
    because(if(metric = 'sri', 'kid_risk_class', 'kid_moderate_scenario'), {
        'new': spelled(round(latest_value, 2)), 'as_of': latest_day, 'old': spelled(round(outdated.value, 2)),
        'when': if(line is null, 'as of ', 'in the document of ') || outdated.date
    }) as message,
    ['priips'] as standards
from outdated
union all
select 'share_classes', share_class, null, delivery_id, line, null, because('no_holding_period'), ['priips']
from listing
where holding_period_years is null
union all
select 'share_classes', share_class, null, delivery_id, line, null, because('no_proxy_costs'), ['priips']
from listing
semi join latest
    on
        listing.share_class = latest.share_class and latest.metric = 'scenario_moderate_pa'
        and month_number(latest_day) - month_number(first_date) < greatest(120, 12 * holding_period_years + 60)
anti join costs on listing.share_class = costs.share_class
where management_fee_pct is null
