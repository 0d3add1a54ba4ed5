"""A release's life: made once, corrected by the next, and approved."""

import datetime
import hashlib
import re

import pytest

from fundperf_pipeline.errors import FundperfError, UsageError
from fundperf_pipeline.publish.release import archive, writing
from fundperf_pipeline.publish.release.archive import month_to_publish
from fundperf_pipeline.publish.release.publishing import approve, publish
from tests.company import Company
from tests.intake.steps import opened, take_in
from tests.publish.releases import AS_OF, ON, lean_release, pdf_text
from tests.publish.verdicts import held, verdict


def hashes(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest() for path in files}


def test_the_manifest_lists_every_file(original):
    found = hashes(original.folder)
    assert original.folder == original.company.root / "published" / "2024-06-30" / "r1"
    assert original.manifest["files"] == {name: digest for name, digest in found.items() if name != "manifest.json"}
    assert "restatements.csv" not in found


def test_publishing_again_makes_nothing_new_whatever_later_days_bring(original, tmp_path, lean):
    first = original.copy(tmp_path)
    first.company.prices({"2024-07-15": 111}, "MISTYPED")
    with opened(first.company):
        late = first.company.run().cli("publish", "--as-of", AS_OF, "--on", "2024-08-30")
    assert (late.returncode, late.stdout.strip()) == (3, str(first.folder.resolve()))
    assert re.findall(r"Held back under (.+):.+\n +(.+?):", late.stderr) == [("sfama", "SFAMA margin no. 34")]
    assert "at most 60 days" in late.stderr
    assert original.outcome.held_back == []
    assert hashes(first.folder) == hashes(original.folder)


def test_a_portfolio_with_a_refused_position_has_no_weights_and_no_duration(assorted):
    [cash] = assorted.rows("holdings.csv")
    assert (cash["weight_pct"], "was refused" in cash["reason"]) == ("", True)
    assert any(warning.startswith("OAK 7") and "REFUSED" in warning for warning in assorted.outcome.warnings)
    [duration] = assorted.company.query(
        "select reason from bare_figures where share_class = 'REFUSED' and as_of = '2024-05-31' and standard = 'oak'"
        " and subject = 'fund' and metric = 'modified_duration' and period = 'SPOT'"
    )
    assert "was refused" in duration["reason"]


def test_a_correction_after_60_days_gives_a_notice_of_its_own_date_and_no_current_year(repriced, tmp_path):
    funds, late = repriced.copy(tmp_path), datetime.date(2024, 10, 1)
    with opened(funds):
        second, again = lean_release(funds, on=late, pdfs=["notice.en.pdf"]), lean_release(funds, on=late)
        funds.prices({"2023-12-31": 110})
        third = lean_release(funds.run(), on=late)

    assert (second.folder.name, second.manifest["published_on"], second.rows()) == ("r2", "2024-10-01", [])
    assert second.held("A") == {("sfama", "SFAMA margin no. 34")}
    assert "--on" not in second.outcome.held_back[0].remedy
    assert not again.outcome.is_new
    [year] = third.rows("restatements.csv", period="2023")
    assert (float(year["old_value"]), float(year["new_value"])) == pytest.approx((12, 10))
    assert "Return · 2023 SFAMA CHF 10.00% 12.00%" in pdf_text(second.folder / "notice.en.pdf")


def test_a_december_that_ends_on_a_sunday_closes_on_friday_and_has_no_current_year(winter):
    assert winter.standards("EARLY") == {"sfama"}
    assert not winter.outcome.held_back
    assert not winter.rows(standard="sfama", period="YTD")


def test_the_next_months_release_tells_of_a_correction_and_of_a_missed_quarter(summer):
    assert summer.folder.name == "r1"
    assert summer.rows("restatements.csv", period="2023")
    assert summer.outcome.warnings[0].endswith("publish these again for their notice: 2023-12-31.")
    assert any(warning.startswith("OAK 1") and warning.endswith(": B.") for warning in summer.outcome.warnings)


def test_waiting_files_stale_figures_and_changed_settings_hold_back(mixed, tmp_path):
    funds, current = mixed.copy(tmp_path), "Figures must be current"
    funds.prices({"2023-12-31": 112})
    with opened(funds):
        waiting = lean_release(funds)
        assert (waiting.folder, waiting.held("B")) == (None, {("sfama", current), ("oak", current)})
        assert not (funds.root / "published").exists()

        take_in(funds)
        funds.configure("[method]\noak_returns = 'log'")
        stale = lean_release(funds)
    assert stale.held("A") == {("sfama", current)}
    assert ("oak", current) in stale.held("B")
    assert (stale.held("C"), stale.standards("C"), stale.standards("A")) == (set(), {"sfama"}, set())


@pytest.fixture(scope="module")
def failing(computed, tmp_path_factory):
    """For releases that fail. Each test gives it its own settings."""
    company = computed.copy(tmp_path_factory.mktemp("failing"))
    (company.root / "broken.png").write_text("no picture")
    with opened(company):
        yield company


def test_a_failure_leaves_no_release(failing, monkeypatch):
    def full_disk(*_):
        raise OSError("No space left on device")

    failing.configure("")
    monkeypatch.setattr(writing, "write_fundsxml", full_disk)
    with pytest.raises(OSError, match="No space"):
        lean_release(failing)
    assert not list((failing.root / "published").iterdir())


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
def test_a_bad_setting_is_named(failing, setting, message):
    failing.configure(f"[publish]\n{setting}")
    with pytest.raises(FundperfError, match=message):
        lean_release(failing, pdfs=["*"])
    assert not list(failing.root.glob("published/*"))


def test_dates_that_cannot_be_meant_are_refused(funds):
    with pytest.raises(UsageError, match="not a month end"):
        publish(funds.workspace, datetime.date(2024, 6, 28), ON)
    with pytest.raises(UsageError, match="is not over"):
        publish(funds.workspace, AS_OF, datetime.date(2024, 6, 1))


def test_the_month_to_publish_is_the_latest_that_has_closed(funds, tmp_path):
    assert month_to_publish(funds.workspace, datetime.date(2024, 9, 1)) == AS_OF
    assert month_to_publish(funds.workspace, AS_OF) == datetime.date(2024, 5, 31)
    assert month_to_publish(Company(tmp_path / "empty").workspace, ON) is None


def test_with_four_eyes_another_user_releases_unless_the_inputs_have_changed(funds, monkeypatch, lean):
    def acting_as(user):
        monkeypatch.setenv("LOGNAME", user)
        return funds.workspace

    funds.configure("[publish]\nfour_eyes = true")
    with opened(funds):
        assert publish(acting_as("preparer"), AS_OF, ON).is_draft
        with pytest.raises(FundperfError, match="another user must approve"):
            approve(funds.workspace, AS_OF, ON)
        funds.prices({"2023-12-31": 112})
        with pytest.raises(FundperfError, match="void"):
            approve(acting_as("approver"), AS_OF, ON)
        with pytest.raises(FundperfError, match="void"):
            approve(funds.run().workspace, AS_OF, ON)
        assert not (funds.root / "published").exists() and not (funds.root / "public").exists()
        assert all("DRAFT" in page.read_text(encoding="utf-8") for page in list(funds.root.glob("drafts/**/*.html")))

        publish(acting_as("preparer"), AS_OF, ON)
        later = datetime.date(2024, 7, 12)
        assert publish(funds.workspace, AS_OF, later).draft_date == ON
        assert publish(funds.workspace, AS_OF, later, redate=True).draft_date == later
        folder = approve(acting_as("approver"), AS_OF, ON).folder
    manifest = archive.read_manifest(folder)
    assert (folder.name, manifest["prepared_by"], manifest["approved_by"]) == ("r1", "preparer", "approver")
    assert manifest["published_on"] == "2024-07-12"
    assert archive.altered_files(folder, manifest) == archive.all_drafts(funds.workspace) == []
    pages = [folder / "index.html", folder / "factsheets/A.en.html", funds.root / "public/factsheets/A.en.html"]
    assert not any("DRAFT" in page.read_text(encoding="utf-8") for page in pages)
    with pytest.raises(FundperfError, match="no draft"):
        approve(funds.workspace, AS_OF, ON)


def test_a_refused_file_of_corporate_actions_stops_the_release(funds):
    unreadable = funds.send("corporate_actions", "share_class,amount\nA,2")
    with opened(funds):
        assert held(funds.run()) == {"A", "B"}
        unreadable.unlink()
        cleared = verdict(funds.run())
    assert (len(cleared.passed), cleared.held_back) == (2, [])
