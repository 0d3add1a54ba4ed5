-- kind: intermediate
-- grain: class_number
-- One row per class: how far back its samples and its scenarios reach.
select
    class_number, share_class, currency, first_date,
    min(month - case when is_wanted then observed_months else 60 end) as first_month,
    min(month - case
        when is_wanted and getvariable('priips_stress_sample') = 'scenarios' then observed_months else 60
    end) as first_sampled_month,
    min(month) as first_point,
    max(month) as last_month,
    bool_or(pricing in ('daily', 'weekly')) as has_weeks
from priips_months
group by all
