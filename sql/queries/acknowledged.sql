-- One row per acknowledged warning, with its note.
select finding, note
from history.acknowledgements
