-- Stores a part of a file.
insert into history.contents values ($sha256, $part, $size, $packed)
