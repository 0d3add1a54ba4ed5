-- Records a day that figures are kept for.
insert into history.requested_days values ($revision, $day)
