-- The variable `known_revision` turns every view back to that revision. Unset, they show the present.
create or replace macro is_known(revision) as revision <= coalesce(getvariable('known_revision'), 2147483647);

create or replace macro is_current(written_in, replaced_in) as
is_known(written_in) and (replaced_in is null or not is_known(replaced_in));

-- Whether a space-separated list of standards has this one.
create or replace macro serves(standards, one) as contains(' ' || standards || ' ', ' ' || one || ' ');

-- An earlier distribution cancels out of a later ratio only up to the last bits. That is no change.
create or replace macro same_number(a, b) as
coalesce(abs(a - b) <= 1e-11 * greatest(abs(a), 1), a is null and b is null);
