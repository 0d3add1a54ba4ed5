-- One row per release that was let out, with the hash by which the warehouse vouches for its manifest.
create table history.releases (
    revision integer not null,
    as_of date not null,
    release varchar not null,
    manifest_sha256 varchar not null,
    -- Those that it released. Format 1 did not record them.
    share_classes varchar[]
);

-- Format 1 had them only in its revisions' notes.
insert into history.releases (revision, as_of, release, manifest_sha256)
select revision, cast(parts[1] as date), parts[2], parts[3]
from (
    select revision, regexp_split_to_array(substr(note, 9), '/|, manifest ') as parts
    from history.revisions
    where kind = 'release'
);
