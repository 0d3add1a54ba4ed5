-- The variable `known_revision` turns every view back to that revision. Unset, they show the present.
create or replace macro is_known(revision) as revision <= coalesce(getvariable('known_revision'), 2147483647);

create or replace macro is_current(written_in, replaced_in) as
is_known(written_in) and (replaced_in is null or not is_known(replaced_in));

-- Whether a space-separated list of standards has this one.
create or replace macro serves(standards, one) as contains(' ' || standards || ' ', ' ' || one || ' ');

-- An earlier distribution cancels out of a later ratio only up to the last bits. That is no change.
create or replace macro same_number(a, b) as
coalesce(abs(a - b) <= 1e-11 * greatest(abs(a), 1), a is null and b is null);

-- A query's whole result is query.parquet, and the rows that have changed since come under the time of their fetching.
create or replace macro is_query_result(file) as
regexp_full_match(file, '[^/]+/[^/]+/(query|\d{8}T\d{12}Z)\.parquet') and split_part(file, '/', 2) != 'python';

create or replace macro is_increment(file) as is_query_result(file) and ends_with(file, 'Z.parquet');

-- What the versions of one file have in common. All results of one query are such versions.
create or replace macro file_key(file, lineage) as
if(is_query_result(file), parse_dirpath(file, 'forward_slash'), cast(lineage as varchar));

-- Of two versions of one file, whether the later is all there is: it is a snapshot, or completes the former.
create or replace macro takes_place_of(later, former) as (
    file_key(former.file, former.lineage) = file_key(later.file, later.lineage)
    and former.precedence < later.precedence and not later.refused and not is_increment(later.file)
    and coalesce(
        json_extract_string(later.reading_rule, 'snapshot') = 'true' or former.precedence = later.completes, false
    )
);

-- Whether a problem follows from all the deliveries in force, so that intake opens and closes it as they change.
create or replace macro is_question(cause) as cause in ('gone_row', 'nothing_to_keep', 'replaced_sum');

-- Whether a problem has the whole key of its row, so that a row with that key answers it.
create or replace macro names_its_row(problem, feed) as (
    problem.series is not null and problem.detail is not null and problem.cause != 'not in future'
    and (problem.day is not null or (feed = 'share_classes' and not starts_with(problem.cause, 'valid_from')))
);

-- The delivery and the line that gave a value of a feed's row: the row's own, unless a correction has kept the value.
create or replace macro delivery_of(field, kept_from, own) as coalesce(cast(kept_from -> field ->> 0 as integer), own);

create or replace macro line_of(field, kept_from, own) as coalesce(cast(kept_from -> field ->> 1 as bigint), own);
