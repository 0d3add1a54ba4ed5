"""A release's life: made once, corrected by the next, approved and verified."""

import datetime
import hashlib
import json
import os
import shutil

import pytest
from lxml import etree

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.errors import FundperfError, UsageError
from fundperf_pipeline.intake.deliveries import take_in
from fundperf_pipeline.intake.revocation import revoke
from fundperf_pipeline.intake.staging import reading_on
from fundperf_pipeline.publish.release import approve, archive, month_to_publish, publish, writing
from fundperf_pipeline.publish.verification import verify
from tests.company import Company
from tests.publish.releases import AS_OF, NO_BENCHMARK, ON, PRICES, Release, pdf_text, wavy

pytestmark = pytest.mark.slow


def hashes(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest() for path in files}


def test_publishing_again_makes_nothing_new_whatever_later_days_bring(funds, first, no_derivations):
    found = hashes(first.folder)
    assert first.folder == funds.root / "published" / "2024-06-30" / "r1"
    assert first.manifest["files"] == {name: digest for name, digest in found.items() if name != "manifest.json"}
    assert "restatements.csv" not in found

    funds.prices({"2024-07-15": 111})
    again = Release(funds.run(), on=datetime.date(2024, 7, 20)).outcome
    assert (again.folder, again.is_new, again.held_back) == (first.folder, False, [])
    late = Release(funds, on=datetime.date(2024, 8, 30))
    assert (late.folder, late.held("B")) == (first.folder, {("sfama", "SFAMA margin no. 34")})
    assert hashes(first.folder) == found

    assert not any("gone from published/" in warning for warning in again.warnings)
    shutil.rmtree(first.folder)
    anew = Release(funds)
    assert anew.folder.name == "r2"
    assert anew.manifest["warnings"][0].endswith("and publish again: 2024-06-30/r1.")


def test_a_correction_gives_the_next_release_with_restatements_and_a_notice(funds, first):
    """The typing mistake in between reached no reader, so the NAV error is that of the published price."""
    funds.prices({"2023-12-31": 1120})
    funds.run().prices({"2023-12-31": 112})
    second = Release(funds.run())

    assert second.folder.name == "r2"
    [year] = second.rows("restatements.csv", period="2023")
    assert (float(year["old_value"]), float(year["new_value"])) == pytest.approx((10, 12))
    assert (year["changed_as_published"], year["exceeds_limit"]) == ("true", "true")
    assert "inbox/nav/0100.csv" in year["cause"]
    assert "inbox/nav/0101.csv" in year["cause"]
    assert {(row["share_class"], row["period"]) for row in second.rows("restatements.csv")} == {
        ("A", "2023"),
        ("A", "YTD"),
    }
    assert "The NAV error is above its limit." in (second.folder / "index.html").read_text(encoding="utf-8")
    assert verify(funds.workspace, first.folder).faults == []
    notice = pdf_text(second.folder / "notice.en.pdf")
    assert "Return · 2023 SFAMA CHF 10.00% 12.00%" in notice
    assert "wrong by 1.786%, which is above the limit of 1%" in notice
    amended, amending = (etree.parse(release.folder / "fundsxml.xml") for release in (first, second))
    assert amending.findtext(".//RelatedDocumentID") == amended.findtext(".//UniqueDocumentID")


def test_a_merger_is_told_as_one_and_the_footnotes_follow_the_history_that_is_shown(funds, first):
    master = {"share_class": "A", "currency": "CHF", "standards": "sfama", "launch_date": "2022-12-31"}
    funds.send("share_classes", [master | NO_BENCHMARK])
    funds.add_class("OLD", wavy("2021-12", phase=1), "CHF", name="Former Fund")
    link = {"absorbed_class": "OLD", "track_record": "absorbed", "absorbed_was_larger": True, "policy_unchanged": True}
    events = [
        {"share_class": "A", "date": "2024-05-31", "type": "merger", "exchange_ratio": 1.06058} | link,
        {"share_class": "A", "date": "2023-02-01", "type": "repositioning"},
        {"share_class": "OLD", "date": "2023-03-01", "type": "repositioning"},
        {"share_class": "B", "date": "2024-07-01", "type": "currency_change", "old_currency": "EUR", "rate": 0.95},
    ]
    funds.send("fund_events", events)
    second = Release(funds.run())

    notice = pdf_text(second.folder / "notice.en.pdf")
    assert "Merger with Former Fund on 31/05/2024" in notice
    assert "has been corrected" not in notice
    for file in ("notice.en.html", "factsheets/A.en.html", "derivations/A.html", "fundsxml.xml"):
        text = (second.folder / file).read_text(encoding="utf-8")
        assert "Since inception" not in text
        assert "Since launch" not in text
    notes = {name: " ".join(row["text"] for row in second.rows("notes.csv", share_class=name)) for name in "AB"}
    assert ("changed on 01/03/2023" in notes["A"], "changed on 01/02/2023" in notes["A"]) == (True, False)
    assert "Before 01/07/2024 the class’s currency was EUR" in notes["B"]


def test_a_portfolio_with_a_refused_position_has_no_weights_and_no_duration(funds, no_derivations):
    def send(day):
        funds.send("holdings", f"share_class,date,position,market_value\nB,{day},Bond,9x0\nB,{day},Cash,100")

    send("2024-05-31")
    release = Release(funds.run())
    [cash] = release.rows("holdings.csv")
    assert (cash["weight_pct"], "was refused" in cash["reason"]) == ("", True)
    assert any(warning.startswith("OAK 7") for warning in release.outcome.warnings)
    assert "was refused" in funds.figure("2024-05-31", "oak", "modified_duration", "SPOT", "B")["reason"]


def test_a_correction_after_60_days_gives_a_notice_of_its_own_date_and_no_current_year(funds, no_derivations):
    late = datetime.date(2024, 10, 1)
    funds.send("share_classes", [{"share_class": "B", "currency": "CHF", "standards": "sfama", **NO_BENCHMARK}])
    Release(funds.run())
    funds.prices({"2023-12-31": 112})
    second = Release(funds.run(), on=late)

    assert (second.folder.name, second.manifest["published_on"], second.rows()) == ("r2", "2024-10-01", [])
    assert second.held("A") == {("sfama", "SFAMA margin no. 34")}
    assert "--on" not in second.outcome.held_back[0].remedy
    assert not Release(funds, on=late).outcome.is_new

    funds.prices({"2023-12-31": 110})
    [year] = Release(funds.run(), on=late).rows("restatements.csv", period="2023")
    assert (float(year["old_value"]), float(year["new_value"])) == pytest.approx((12, 10))
    assert "Return · 2023 SFAMA CHF 10.00% 12.00%" in pdf_text(second.folder / "notice.en.pdf")


def test_the_next_months_release_tells_of_a_correction_and_of_a_missed_quarter(funds, no_derivations):
    Release(funds, datetime.date(2023, 12, 31), datetime.date(2024, 1, 5))
    Release(funds, datetime.date(2024, 1, 31), datetime.date(2024, 2, 5))
    funds.prices({"2023-12-31": 112})
    release = Release(funds.run())
    assert release.folder.name == "r1"
    assert release.rows("restatements.csv", period="2023")
    assert release.outcome.warnings[0].endswith("publish these again for their notice: 2023-12-31.")
    assert any(warning.startswith("OAK 1") and warning.endswith(": B.") for warning in release.outcome.warnings)


def test_waiting_files_stale_figures_and_changed_settings_hold_back(funds, no_derivations):
    current = "Figures must be current"
    funds.prices({"2023-12-31": 112})
    waiting = Release(funds)
    assert (waiting.folder, waiting.held("B")) == (None, {("sfama", current), ("oak", current)})
    assert not (funds.root / "published").exists()

    with open_warehouse(funds.workspace, write=True) as warehouse:
        list(take_in(warehouse))
    stale = Release(funds)
    assert (stale.held("A"), list(stale.manifest["released"])) == ({("sfama", current)}, ["B"])

    funds.run().configure("[method]\noak_returns = 'log'")
    changed = Release(funds)
    assert (changed.held("A"), ("oak", current) in changed.held("B")) == (set(), True)


def test_a_december_warns_of_a_missing_31st_and_has_no_current_year(funds, no_derivations):
    funds.send("nav", "share_class,date,nav,deleted\nA,2023-12-29,110,\nA,2023-12-31,,true")
    funds.send("nav", [{"share_class": "A", "date": day, "deleted": True} for day in PRICES if day.year == 2024])
    release = Release(funds.run(), datetime.date(2023, 12, 31), datetime.date(2024, 5, 1))
    assert "Priced on last year's 31 December, but not yet on this year's: A." in release.outcome.warnings
    assert not release.outcome.held_back
    assert not release.rows(standard="sfama", period="YTD")


def test_a_failure_leaves_no_release(funds, monkeypatch, no_derivations):
    def full_disk(*_):
        raise OSError("No space left on device")

    monkeypatch.setattr(writing, "write_fundsxml", full_disk)
    with pytest.raises(OSError, match="No space"):
        Release(funds)
    assert not list((funds.root / "published").iterdir())


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("logo = 'gone.png'", "cannot be opened"),
        ("logo = 'broken.png'", "Check that the logo is a whole"),
        ("languages = ['it-JP']", "it-JP are not known"),
        ("languages = ['es']", "es is not de, fr, it or en"),
        ("colour = 'red; x'", "#rrggbb"),
        ("decimals = 0", "greater than or equal to 1"),
    ],
)
def test_a_bad_setting_is_named(funds, setting, message, no_derivations):
    (funds.root / "broken.png").write_text("no picture")
    funds.configure(f"[publish]\n{setting}")
    with pytest.raises(FundperfError, match=message):
        Release(funds)
    assert not list(funds.root.glob("published/*"))


def test_dates_that_cannot_be_meant_are_refused(funds):
    with pytest.raises(UsageError, match="not a month end"):
        publish(funds.workspace, datetime.date(2024, 6, 28), ON)
    with pytest.raises(UsageError, match="is not over"):
        publish(funds.workspace, AS_OF, datetime.date(2024, 6, 1))


def test_the_month_to_publish_is_the_latest_that_has_closed(funds, tmp_path):
    assert month_to_publish(funds.workspace, datetime.date(2024, 9, 1)) == AS_OF
    assert month_to_publish(funds.workspace, AS_OF) == datetime.date(2024, 5, 31)
    assert month_to_publish(Company(tmp_path / "empty").workspace, ON) is None


def test_with_four_eyes_another_user_releases_unless_the_inputs_have_changed(funds, monkeypatch, no_derivations):
    def acting_as(user):
        monkeypatch.setenv("LOGNAME", user)
        return funds.workspace

    funds.configure("[publish]\nfour_eyes = true")
    assert publish(acting_as("preparer"), AS_OF, ON).is_draft
    with pytest.raises(FundperfError, match="another user must approve"):
        approve(funds.workspace, AS_OF, ON)
    funds.prices({"2023-12-31": 112})
    for _ in ("waiting", "computed"):
        with pytest.raises(FundperfError, match="void"):
            approve(acting_as("approver"), AS_OF, ON)
        funds.run()
    assert not (funds.root / "published").exists()

    publish(acting_as("preparer"), AS_OF, ON)
    later = datetime.date(2024, 7, 12)
    assert publish(funds.workspace, AS_OF, later).draft_date == ON
    assert publish(funds.workspace, AS_OF, later, redate=True).draft_date == later
    folder = approve(acting_as("approver"), AS_OF, ON).folder
    manifest = archive.read_manifest(folder)
    assert (folder.name, manifest["prepared_by"], manifest["approved_by"]) == ("r1", "preparer", "approver")
    assert manifest["published_on"] == "2024-07-12"
    with pytest.raises(FundperfError, match="no draft"):
        approve(funds.workspace, AS_OF, ON)


def test_verify_replays_the_rules_revocations_and_settings_of_that_time(funds, no_derivations):
    funds.send("nav", "date,nav\n2023-12-31,111", "late.csv")
    funds.prices({"2023-12-31": 113}, "B")
    funds.configure("[method]\noak_returns = 'log'\n[[files]]\npattern = 'late.csv'\nid = 'A'")
    with open_warehouse(funds.run().workspace, write=True) as warehouse:
        revoke(warehouse, funds.query("from deliveries where file = 'nav/0100.csv'")[0], "Sent by mistake")
    # Saved and taken in when that price still lay in the future, so it was refused.
    os.utime(funds.prices({"2024-06-30": 120}), (datetime.datetime(2024, 6, 1).timestamp(),) * 2)
    with reading_on(datetime.date(2024, 6, 1)):
        funds.run()
    release = Release(funds)
    assert [float(row["published_value"]) for row in release.rows(period="2023")] == [11, 10]
    funds.configure("")
    shutil.rmtree(funds.root / "inbox" / "nav")

    result = verify(funds.run().workspace, release.folder)

    assert (result.faults, result.figures) == ([], len(release.rows()))


def test_verify_finds_a_figure_that_the_deliveries_do_not_give(funds, no_derivations):
    with open_warehouse(funds.workspace, write=True) as warehouse:
        warehouse.db.execute("update history.returns set cumulative = cumulative + 1e-6 where span = 'YTD'")
    faults = verify(funds.workspace, Release(funds).folder).faults
    assert [fault.partition(":")[0] for fault in faults] == [f"{n} 2024-06-30 sfama fund CHF return YTD" for n in "AB"]


def test_the_commands_report_by_exit_status_and_verify_finds_altered_files(funds):
    late = funds.cli("publish", "--as-of", AS_OF, "--on", "2024-09-30")
    assert late.returncode == 3
    assert "at most 60 days" in late.stderr
    done = funds.cli("publish", "--as-of", AS_OF, "--on", ON)
    folder = funds.root / "published" / "2024-06-30" / "r2"
    assert (done.returncode, done.stdout.strip()) == (0, str(folder.resolve()))

    (folder / "figures.csv").write_text("other figures")
    (folder / "index.html").unlink()
    failed = funds.cli("verify", "2024-06-30")
    assert failed.returncode == 1
    assert "figures.csv has changed.\n  index.html is missing." in failed.stderr

    manifest = archive.read_manifest(folder) | {"files": archive.file_hashes(folder)}
    (folder / "manifest.json").write_text(json.dumps(manifest))
    assert verify(funds.workspace, folder).faults[0].startswith("manifest.json has changed")


def test_a_refused_file_of_corporate_actions_stops_the_release(funds, no_derivations):
    unreadable = funds.send("corporate_actions", "share_class,amount\nA,2")
    assert Release(funds.run()).folder is None
    unreadable.unlink()
    funds.add_class("Q", dict(list(PRICES.items())[::-3]), pricing="quarterly", standards="oak")
    release = Release(funds.run())
    assert release.folder and not release.outcome.held_back
    assert "Q" in release.manifest["released"]
