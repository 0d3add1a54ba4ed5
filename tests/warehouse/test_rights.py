"""Other users get no rights to what fundperf makes in a workspace. What a user made keeps its rights."""

import datetime
import os
import stat

import pandas as pd
import pytest

from fundperf import Workspace
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.demo.folder import write_demo
from tests.commands import fundperf
from tests.company import Company, month_ends
from tests.shortcuts import without_dagster, without_derivations, without_pdfs


@pytest.fixture(autouse=True)
def open_umask():
    before = os.umask(0)
    yield
    os.umask(before)


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def open_to_others(folder):
    """The files and folders that another user can get at."""
    found = [path for path in folder.iterdir() if mode(path) & 0o007]
    return {*found, *(inner for path in found if path.is_dir() for inner in open_to_others(path))}


@pytest.mark.parametrize(("umask", "expected"), [(0, 0o770), (0o002, 0o770), (0o022, 0o750), (0o077, 0o700)])
def test_a_new_folder_keeps_the_groups_rights_and_its_parent_is_as_usual(tmp_path, umask, expected):
    tmp_path.chmod(0o2775)
    os.umask(umask)
    assert fundperf("init", root := tmp_path / "teams/funds").returncode == 0
    assert (mode(root), mode(root / "fundperf.toml")) == (stat.S_ISGID | expected, expected & 0o666)
    assert mode(root.parent) == 0o2777 & ~umask


@pytest.mark.parametrize(
    "make", [lambda to: fundperf("init", to), lambda to: write_demo(to, datetime.date(2025, 1, 9))]
)
def test_a_users_folder_keeps_its_rights(tmp_path, make):
    tmp_path.chmod(0o755)
    make(tmp_path)
    assert (tmp_path / "fundperf.toml").exists()
    assert (mode(tmp_path), open_to_others(tmp_path)) == (0o755, set())


def test_a_plain_folder_gains_nothing_that_others_can_read(tmp_path):
    company, remote = Company(tmp_path / "funds"), tmp_path / "remote"
    remote.mkdir()
    (remote / "a.csv").write_text("share_class,date,nav\nA,2023-11-30,100\n")
    source = f"[[sources]]\nname = 'bank'\nfeed = 'nav'\nurl = '{remote}'\n"
    company.configure(f"{source}[exports]\nfolder = 'current'")
    company.add_class(nav=dict.fromkeys(month_ends("2023-12", 12), 100), pricing="monthly", standards="bvi")
    users, funds = open_to_others(company.root), Workspace(company.root)
    funds.deliver("nav", pd.DataFrame({"share_class": ["A"], "date": ["2024-12-31"], "nav": [100]}))
    funds.run()
    with without_pdfs(), without_derivations():
        for command in (["preview", "A"], ["publish"]):
            assert company.cli(*command, "--as-of", "2024-12-31", "--on", "2025-01-10").returncode == 0
    assert list(company.root.glob("inbox/nav/bank/a.csv")) and list(company.root.glob("current/*"))
    assert open_to_others(company.root) == users
    assert (mode(company.workspace.warehouse), mode(company.workspace.state)) == (0o660, 0o770)

    # What is copied out or written elsewhere is for outsiders.
    release = company.root / "published/2024-12-31"
    assert open_to_others(release) == set(release.rglob("*"))
    company.configure("[exports]\nfolder = '../outside'")
    with without_dagster():
        funds.run()
    assert set(tmp_path.glob("outside/figures/*.parquet")) & open_to_others(tmp_path)


def test_the_log_of_a_run_is_as_private_as_the_warehouse(company):
    with open_warehouse(company.workspace, write=True) as warehouse:
        with warehouse.revision("settings", "none"):
            pass
        assert mode(company.root / "warehouse.duckdb.wal") == 0o660


def test_a_workspace_that_is_open_to_all_stays_so(company):
    company.workspace.warehouse.touch(0o644)
    assert mode(company.workspace.make_folder(company.workspace.published)) == mode(company.workspace.state) == 0o777
