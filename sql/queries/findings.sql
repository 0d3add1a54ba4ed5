-- One row per open finding.
select * from findings
