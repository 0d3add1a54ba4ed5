-- kind: view
-- large: yes
-- grain: none
-- One row per dated row that a class has in any feed but nav: its feed, day, delivery and line.
{{ dated_rows }}
