-- kind: intermediate
-- grain: series, standard, subject, metric, period
-- One row per series of a class and figure that its standards prescribe, of those that are stored one to a row.
select series_standards.series, prescribed.*
from series_standards
inner join prescribed using (definition)
where prescribed.model is not null or prescribed.subject = 'indicative'
