-- kind: view
-- grain: standard, subject, metric, period
-- One row per figure that a standard in force prescribes. The period `CY` is each calendar year.
select prescribed.*
from history.prescribed
semi join history.standards on prescribed.definition = standards.definition and is_current(written_in, replaced_in)
