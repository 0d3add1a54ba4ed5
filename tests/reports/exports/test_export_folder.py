"""The folder shows one run at any moment, and equals the warehouse after the next, whatever has happened to either."""

import json
import os
import shutil
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.reports.exports.folder import export_to_folder
from fundperf_pipeline.reports.exports.tables import TABLES
from tests.intake.steps import opened
from tests.reports.exports.exporting import current_like, globbed, in_folder


def write(company, folder):
    return export_to_folder(company.state, str(folder))


def copied(folder, to):
    return shutil.copytree(folder, to, symlinks=True)


@pytest.fixture
def folder(states, tmp_path):
    """The export from before the correction."""
    return copied(states[0].root / "current", tmp_path / "current")


def as_of_version_1_2(folder):
    """Four plain folders, whose files have no edition in their names, and prices without a caution."""
    old = folder.with_name("old")
    for table in ("figures", "adjusted_nav", "findings", "status"):
        (old / table).mkdir(parents=True)
        for file in (folder / table).iterdir():
            rows = pq.read_table(file).drop_columns(["caution"] if table == "adjusted_nav" else [])
            pq.write_table(rows, old / table / f"{file.name.partition('.')[0]}.parquet")
    (old / "figures/notes.txt").write_text("mine")
    files = [file.relative_to(old).as_posix() for file in old.glob("*/*")]
    mark = {"revision": 9, "history": "(2, 'f') 2025-01-02", "cautions": [], "findings": "1", "status": "2"}
    (old / ".exported.json").write_text(json.dumps(mark | {"files": files, "by_month_from": 2024}))
    return old


def moments(monkeypatch, folder, work):
    """Copies of the folder as a kill would leave it: one before each step that changes what is outside the drafts."""
    copies, is_copying = [], False

    def watched(step):
        def watching(*paths, **options):
            nonlocal is_copying
            if not is_copying and not options.get("dir_fd") and ".drafts" not in str(paths[:2][-1]):
                is_copying = True
                copies.append(copied(folder, folder.with_name(f"moment-{len(copies)}")))
                is_copying = False
            return step(*paths, **options)

        return watching

    with monkeypatch.context() as patch:
        for name in ("rename", "replace", "symlink"):
            patch.setattr(os, name, watched(getattr(os, name)))
        work()
    return copies


@pytest.mark.slow
def test_a_kill_at_any_moment_leaves_one_run_and_a_restored_warehouse_mends_it(states, folder, monkeypatch):
    before, after, _ = states
    (folder / "figures/notes.txt").write_text("mine")
    killed = moments(monkeypatch, folder, lambda: write(after, folder))
    seen = [in_folder(each) for each in killed]
    assert all(tables in (before.tables, after.tables) for tables in seen)
    assert (seen[0], seen[-1]) == (before.tables, after.tables)
    for each in killed:
        write(before, each)
        assert in_folder(each) == before.tables
        assert (each / "figures/notes.txt").read_text() == "mine"


def test_a_warehouse_that_took_another_course_with_the_same_revision_numbers(states, tmp_path):
    _, after, otherwise = states
    last = "select max(revision) from history.revisions"
    assert after.query(last) == otherwise.query(last)
    folder = copied(after.root / "current", tmp_path / "current")
    write(otherwise, folder)
    assert in_folder(folder) == otherwise.tables != after.tables


def test_a_reader_that_began_before_the_switch_gets_nothing_of_the_new_run(states, folder):
    before, after, _ = states
    listed, edition = [*folder.glob("figures/*.parquet")], (folder / ".latest").resolve()
    inodes = {file.stat().st_ino for file in listed}
    # As in a run, no benchmark has been chained yet.
    export_to_folder(current_like(after.state, after.state.warehouse), str(folder))
    assert in_folder(folder) == after.tables
    assert all(not file.exists() for file in listed)
    assert in_folder(edition) == before.tables
    # Only December of A's group is written again.
    rewritten = [file.name for file in folder.glob("figures/*") if file.stat().st_ino not in inodes]
    assert sorted(name.partition(".")[0][:7] for name in rewritten) == ["2024-12"]
    assert write(after, folder) == 0
    write(before, folder)
    assert not edition.exists()


def restore_over(folder, other):
    for table in TABLES:
        shutil.copytree(other / table, folder / table, dirs_exist_ok=True)


def follow_links(folder, _):
    shutil.copytree(folder.rename(folder.with_name("linked")), folder)


def harm_four_tables(folder, _):
    max(folder.glob("figures/2024-*")).unlink()
    max(folder.glob("net_assets/2024-*")).write_bytes(b"PAR1")
    (folder / "classes/classes.parquet").write_bytes(b"")
    (folder / "adjusted_nav").unlink()


DAMAGES = {
    "a file deleted, two cut, and a link deleted": harm_four_tables,
    "the editions deleted": lambda folder, _: shutil.rmtree(folder / ".editions"),
    "the mark emptied": lambda folder, _: (folder / ".exported.json").write_bytes(b""),
    "a backup copied over it": restore_over,
    "a copy that followed the links": follow_links,
}


def test_a_folder_that_was_damaged_or_restored_is_mended(states, folder, tmp_path):
    before, after, _ = states
    for name, damage in DAMAGES.items():
        damage(damaged := copied(folder, tmp_path / name / "current"), after.root / "current")
        write(before, damaged)
        assert in_folder(damaged) == before.tables, name
        assert write(before, damaged) == 0, name


def test_a_folder_of_version_1_2_goes_on_and_keeps_the_users_files(states, folder):
    old = as_of_version_1_2(folder)
    pq.write_table(pa.table({"budget": [1]}), old / "adjusted_nav/2024-01.parquet")
    (old / "report.pbix").write_text("mine")
    write(states[1], old)
    assert (old / "figures/notes.txt").read_text() == (old / "report.pbix").read_text() == "mine"
    assert pq.read_table(old / "adjusted_nav/2024-01.parquet").to_pylist() == [{"budget": 1}]
    (old / "adjusted_nav/2024-01.parquet").unlink()
    assert in_folder(old) == states[1].tables
    assert len([*(old / ".editions").iterdir()]) == 1


def test_a_folder_of_the_users_with_a_tables_name_is_left_alone(states, folder):
    old = as_of_version_1_2(folder)
    (old / "classes").mkdir()
    pq.write_table(pa.table({"share_class": ["A"], "name": ["Mine"]}), old / "classes/classes.parquet")
    with pytest.raises(FundperfError, match=r"classes holds files that fundperf did not export. Move it away"):
        write(states[0], old)
    assert globbed(old, "classes", "name") == [("Mine",)]


def refuse(*_, **__):
    raise OSError(95, "Operation not supported")


@pytest.mark.slow
def test_where_there_are_no_links_tables_may_be_missing_but_never_mixed(states, folder, monkeypatch):
    before, after, _ = states
    monkeypatch.setattr(Path, "symlink_to", refuse)
    monkeypatch.setattr(Path, "hardlink_to", refuse)
    (folder / "status/notes.txt").write_text("mine")
    killed = moments(monkeypatch, folder, lambda: write(after, folder))
    for seen in map(in_folder, killed):
        assert any(seen == {table: each.tables[table] for table in seen} for each in (before, after))
    write(after, halfway := killed[len(killed) // 2])
    for each in (folder, halfway):
        assert in_folder(each) == after.tables
        assert (each / "status/notes.txt").read_text() == "mine"
        assert all(not path.is_symlink() for path in each.rglob("*"))


def test_plain_folders_stay_as_they_were_while_a_reader_locks_one(states, folder, tmp_path, monkeypatch):
    """Windows renames no folder in which a file is open."""
    company = states[0].copy(tmp_path / "funds")
    company.configure("[exports]\nplain_folders = true")
    with opened(company) as warehouse:
        company.state = current_like(states[0].state, warehouse)
        assert write(company, folder) == 0
        assert all(not path.is_symlink() for path in folder.rglob("*"))
        (folder / "figures" / "0.0123456789abcdef.parquet").write_bytes(min(folder.glob("figures/*")).read_bytes())
        rename = Path.rename
        monkeypatch.setattr(Path, "rename", lambda path, to: refuse() if path.name == "status" else rename(path, to))
        with pytest.raises(FundperfError, match="The export cannot be written to"):
            write(company, folder)
    assert in_folder(folder) == states[0].tables
