-- name: closing_navs
-- One row per real-estate group and financial year: its closing NAV as delivered.
select days.*
from account_days as days
semi join property_years as years on days.share_class = years.share_class and days.date = years.price_date;
