-- kind: intermediate
-- grain: none
-- One row: the sizes in logs between which the limit of any move lies, for the kernel move_habits.
select cast(least_suspect(1) as double) as floor, ln(getvariable('step_factor')) as cap
