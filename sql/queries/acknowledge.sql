-- Records that a person has looked at these warnings.
insert into history.acknowledgements
select unnest(from_json($findings, '["varchar"]')), $revision, $note
