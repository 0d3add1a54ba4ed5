-- kind: intermediate
-- grain: class_number
-- One row per class: how far back its samples and its scenarios reach. It `has_days` while it is too young for a
-- daily sample of its own.
select
    class_number, share_class, basis, currency, first_date, inception,
    min(month - case when is_wanted then observed_months else 60 end) as first_month,
    min(month - case
        when is_wanted and getvariable('priips_stress_sample') = 'scenarios' then observed_months else 60
    end) as first_sampled_month,
    if(bool_or(is_wanted and holding_days is not null), first_month, first_sampled_month) as first_priced_month,
    min(month) as first_point,
    max(month) as last_month,
    bool_or(pricing in ('daily', 'weekly')) as has_weeks,
    bool_or(pricing = 'daily') and month_number(first_date) >= first_point - 24 as has_days
from priips_months
group by class_number, share_class, basis, currency, first_date, inception
