"""A fetched file is a delivery like any other. A source that fails is a finding, and leaves nothing partial."""

import dagster as dg
import pytest

import fundperf
from fundperf_pipeline.intake.sources.fetching import poll_sources
from fundperf_pipeline.intake.sources.listing import local_name
from tests.intake.sources.steps import LONG_AGO, ask_here, down, fetch, prices, save, source
from tests.intake.steps import take_in
from tests.shortcuts import without_dagster


@pytest.mark.slow
def test_sftp_brings_each_change_once_and_nothing_of_a_broken_transfer(company, sftp, tmp_path):
    share = source(name="share", url=str(tmp_path / "share"))
    company.configure(sftp.source() + share)
    # Lines of spaces make a file long enough to be cut in the middle.
    padding = (" " * 999 + "\n") * 400
    save(sftp.out / "nav-1.csv", f"A,2024-01-31,100.5\n{padding}")
    save(sftp.out / "other.csv", "A,2024-01-31,1\n")
    (tmp_path / "share").mkdir()
    assert fetch(company) == ["nav/bank/nav-1.csv"], down(company)
    assert (company.root / "inbox/nav/bank/nav-1.csv").read_bytes() == (sftp.out / "nav-1.csv").read_bytes()
    sftp.line.received = 0
    assert (fetch(company), down(company)) == ([], {})
    assert 0 < sftp.line.received < 50_000

    save(sftp.out / "nav-1.csv", f"A,2024-01-31,100.6\n{padding}", at=LONG_AGO + 60)
    save(sftp.out / "nav-2.csv", "A,2024-02-29,101.5\n")
    save(tmp_path / "share/march.csv", "A,2024-03-28,102.5\n")
    sftp.line.lasts = 100_000
    assert fetch(company) == ["nav/share/march.csv"]
    [cut] = down(company).values()
    assert (cut["severity"], cut["feed"], "is down: nav-1.csv" in cut["message"]) == ("error", "nav", True)

    sftp.line.trickles = True
    company.configure(sftp.source(timeout_seconds=3) + share)
    assert fetch(company) == []
    [slow] = down(company).values()
    assert slow["finding"] == cut["finding"] and "not finished after 3 seconds" in slow["message"]
    assert prices(company) == {"2024-01-31": 100.5, "2024-03-28": 102.5}
    assert sorted(path.name for path in company.root.glob("inbox/nav/bank/*")) == [".fetched.json", "nav-1.csv"]

    sftp.line.lasts, sftp.line.trickles = float("inf"), False
    company.configure(sftp.source() + share)
    assert (fetch(company), down(company)) == (["nav/bank/nav-1.csv", "nav/bank/nav-2.csv"], {})
    assert prices(company) == {"2024-01-31": 100.6, "2024-02-29": 101.5, "2024-03-28": 102.5}


@pytest.mark.parametrize(
    ("remote", "local"),
    [
        ("2024/Kurse März.csv", "2024/Kurse März.csv"),
        ("/etc/nav.csv", "etc/nav.csv"),
        ("a/../../../fundperf.toml", None),
        ("a\\..\\..\\nav.csv", "a%5C..%5C..%5Cnav.csv"),
        ("C:nav\n.csv", "C%3Anav%0A.csv"),
        (".fetched.json", None),
        ("nav.csv.part", None),
    ],
)
def test_a_remote_name_stays_inside_its_folder(remote, local):
    assert local_name(remote) == local


def test_the_sensor_and_the_job_fetch_and_a_backfill_does_not(company, tmp_path, monkeypatch):
    share = tmp_path / "share"
    company.configure("[operation]\nsensor_seconds = 1\n" + source(name="share", url=f"{share}/*.csv"))
    definitions, cursor = fundperf.build_definitions(company.root), None

    def tick():
        nonlocal cursor
        context = dg.build_sensor_context(instance=instance, cursor=cursor, definitions=definitions)
        before, cursor = cursor, definitions.resolve_sensor_def("inbox").evaluate_tick(context).cursor
        return before is None or before.split()[1] != cursor.split()[1]

    take_in(company)
    with dg.DagsterInstance.ephemeral() as instance:
        assert definitions.resolve_job_def("update").execute_in_process(instance=instance).success
        assert list(down(company)) == ["nav/share"]
        assert (tick(), tick()) == (True, False)
        share.mkdir()
        ask_here(monkeypatch)
        assert tick(), "a source that is back, with nothing new, needs a run to close its finding"
        save(share / "1.csv", "A,2024-01-31,100.5\n")
        assert tick() and list(company.root.glob("inbox/nav/share/.waiting-*/1.csv"))
    save(share / "2.csv", "A,2024-02-29,100.6\n")
    company.configure(source(name="share", url=f"{share}/*.csv", pause_seconds=3600))
    poll_sources(company.workspace)
    with without_dagster():
        company.cli("backfill")
    assert not list(company.root.glob("inbox/**/2.csv"))
