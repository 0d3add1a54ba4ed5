-- One row: the settings in force, or none before the first run.
select settings, version, calculation
from current_settings
