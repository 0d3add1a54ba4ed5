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

-- What one acknowledgement `covers`, in later files too; null where each file needs its own look. The doubt about a
-- time zone quotes a cell, which differs in each file.
create or replace macro standing_warning(covers, feed, file, cause, message) as
covers || concat_ws(
    '|', feed, if(covers = 'files', without_numbers(file), ''), cause,
    if(cause = 'time zone', '', without_remedy(message))
);

-- The code and arguments of a message. One that intake or an earlier format stored has none: it is plain text.
create or replace macro terms_of(message) as case when json_valid(message) then message end;

-- The message of a row that has its `terms`. A code that the catalogue lacks stands as the query gave it.
create or replace macro finding_message(found, wording) as coalesce(
    worded(case when found.terms is not null then wording end, json_merge_patch(
        json_object('share_class', found.share_class, 'date', found.date, 'feed', found.feed, 'value', found.value),
        found.terms
    )),
    found.message
);

-- Whether a cost or flow is in the currency that its class had on its day.
create or replace macro is_in_former_currency(amounts, former) as
former.share_class = amounts.share_class and main_currency(former.currency) = amounts.currency
and amounts.date between former.from_day and former.until_day;

-- The id of a finding that has none of its own. Only a message that is stored may be part of it.
create or replace macro finding_id(cause, feed, series, day, stray, delivery_id, line, cell, message) as
left(md5(concat_ws('|', cause, feed, series, day, stray, delivery_id, line, cell, message)), 10);
