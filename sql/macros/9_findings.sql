-- A sentence, with a leading space, on the one of `known` that an unknown index resembles most; empty if none does.
create or replace macro hint_at_index(name, known) as coalesce(
    ' Did you mean ' || list_max(list_filter(
        list_transform(
            known, lambda one: { 'likeness': jaro_winkler_similarity(bare_name(name), bare_name(one)), 'index': one }
        ),
        lambda one: one.likeness >= 0.85
    )).index || '?',
    ''
);

-- Text without the days, lines and amounts that vary from one day's file to the next.
create or replace macro without_numbers(words) as regexp_replace(words, '\d+', '#', 'g');

-- A message ends with its remedy, which may be worded anew while the cause stays.
create or replace macro without_remedy(message) as
regexp_replace(message, '([.?]) [A-Z](?:[^.?]|[.?][^ ])*\.$', '\1');

-- What one acknowledgement covers, in later files too; null where each file needs its own look. A column or name that
-- we do not know is harmless in any file. A doubt about how to read holds only for files that are named alike.
create or replace macro standing_warning(feed, file, cause, message) as case
    when cause similar to 'unknown (column.*|asset class)|\w+ check digit'
        then concat_ws('|', feed, cause, without_remedy(message))
    when
        cause similar to 'no NAV column|other (series|sheets)|tax column|amounts beside a type|second column of .*|'
        || 'Yahoo.s dividends|mean rates|dated at the start|currency of \w+|scaled net assets|estimates|not official'
        then concat_ws('|', feed, without_numbers(file), cause, without_remedy(message))
    when cause = 'time zone' then concat_ws('|', feed, without_numbers(file), cause)
end;

-- The id of a finding that has none of its own. Only a message that is stored may be part of it.
create or replace macro finding_id(cause, feed, series, day, stray, delivery_id, line, cell, message) as
left(md5(concat_ws('|', cause, feed, series, day, stray, delivery_id, line, cell, message)), 10);
