-- Whether it holds final figures only. Earlier formats released figures that rest on an old suspect move.
alter table history.releases add column is_final boolean default false;

-- The last revision before they were recorded, so that a look at an earlier one does not see them.
alter table history.strays add column known_from integer default 0;
alter table history.outages add column known_from integer default 0;
