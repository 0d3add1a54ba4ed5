-- A reason is a JSON object: a code of standards/reasons.toml, its arguments, and the `delivery_id` and `line` of the
-- row that caused it, if one did. Several that hold at once stand on a line each. sqlfluff cannot parse an overload.
create or replace macro because(code) as cast(json_object('code', code) as varchar),  -- noqa: PRS
(code, terms) as cast(to_json(struct_concat({ 'code': code }, terms)) as varchar);
