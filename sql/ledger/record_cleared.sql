-- Records why this revision's figures were computed.
insert into history.cleared
select distinct $revision, share_class, step, from_month, cause
from cleared_now
