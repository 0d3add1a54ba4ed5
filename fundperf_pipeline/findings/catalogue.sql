-- name: macros
-- The catalogue as a table, the code of a cause that was stored as text, and whether `suspects` takes that over.
create or replace macro finding_catalogue() as table  -- noqa: PRS
    select unnest(from_json({{ entries }}, '[{
    "code": "text", "cause": "text", "severity": "text", "effect": "text", "covers": "text", "wording": "text"
}]'), recursive := true);

create or replace macro finding_code(severity, cause) as
if(list_contains({{ codes }}, cause), cause, case {{ families }} else cause end);

create or replace macro is_suspect_cause(cause) as list_contains({{ suspects }}, cause);
