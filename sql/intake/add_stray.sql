-- Records a file or folder that cannot be taken in.
insert into history.strays values ($file, $message)
