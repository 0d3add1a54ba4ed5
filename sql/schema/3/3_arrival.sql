-- The last day that a daily series has reached (sql/nav/reached_days.sql).
alter table history.track_ranges add column reached_until date;
-- Why a category's figures wait.
alter table history.category_returns add column reason varchar;
