-- Ends the current rows of the unsettled keys.
update history.{{ feed }} as stored set replaced_in = $revision
from unsettled_keys as staged
where {{ same_key }} and stored.replaced_in is null
