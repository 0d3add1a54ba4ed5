"""What a notice tells readers is true, whatever happened to the workspace."""

import shutil
import tarfile
from datetime import date
from pathlib import Path

import lxml.html
import pytest

from tests.company import Company
from tests.publish.releases import AS_OF, PRICES, Release

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("no_derivations")]

CLOSING = PRICES[AS_OF]


def notice(release, language="en"):
    page = lxml.html.fromstring((release.folder / f"notice.{language}.html").read_bytes())
    return " ".join(" ".join(page.body.itertext()).split())


def told(release, **filters):
    [row] = release.rows("restatements.csv", share_class="A", **filters)
    return tuple(float(row[side]) if row[side] else None for side in ("old_value", "new_value"))


def test_a_restored_warehouse_is_compared_with_the_files_that_readers_got(funds):
    backup = funds.workspace.warehouse.read_bytes()
    lost = funds.prices({"2023-12-31": 113})
    Release(funds.run())
    lost.unlink()
    funds.workspace.warehouse.write_bytes(backup)
    second = Release(funds.run())

    assert second.folder.name == "r2"
    assert told(second, period="2023") == pytest.approx((13, 10))
    assert "NAV per unit of 31/12/2023, from 113 to 110." in notice(second)
    assert "wrong by 2.727%" in notice(second)
    assert not Release(funds).outcome.is_new


def test_net_assets_and_each_cause_are_told_in_the_readers_language(funds):
    funds.configure("[publish]\nlanguages = ['en', 'de-AT']")
    Release(funds.run())
    funds.prices({AS_OF: CLOSING}, net_assets=26_000_000)
    funds.send("corporate_actions", "share_class,ex_date,type,amount\nB,2024-03-31,income,1.5")
    second = Release(funds.run())

    assert told(second) == (25e6, 26e6)
    assert "Net assets · 30/06/2024 – CHF 25,000,000 26,000,000" in notice(second)
    assert "Ertragsausschüttung vom 31.03.2024 fehlte (1,5)." in notice(second, "de-AT")


def test_a_doubted_price_is_no_yardstick_and_figures_come_back_aloud(funds, first):
    funds.prices({AS_OF: 1234.5})
    second = Release(funds.run())
    assert told(second, metric="nav") == (CLOSING, None)
    assert "NAV per unit of 30/06/2024, which is being checked." in notice(second)
    assert not any(words in notice(second) for words in ("234", "wrong by"))

    funds.prices({AS_OF: 111.1})
    third = Release(funds.run())
    assert told(third, period="YTD") == (None, pytest.approx(1))
    assert f"from {CLOSING} to 111.1." in notice(third)
    assert f"wrong by {100 * abs(CLOSING / 111.1 - 1):.3f}%" in notice(third)
    assert "available again" in notice(third)
    assert "234" not in notice(third)


def test_a_price_that_only_the_chart_shows_is_told(funds, first):
    funds.prices({"2023-03-31": 102.5})
    second = Release(funds.run())
    assert not second.rows("restatements.csv")
    assert f"of 31/03/2023, from {PRICES[date(2023, 3, 31)]} to 102.5." in notice(second)


def test_a_lost_release_is_corrected_once_it_is_back(funds, first, tmp_path):
    shutil.move(first.folder, tmp_path / "away")
    funds.prices({"2023-12-31": 112})
    assert Release(funds.run()).folder.name == "r2"
    shutil.move(tmp_path / "away", first.folder)
    assert told(Release(funds), period="2023") == pytest.approx((10, 12))
    assert not Release(funds).outcome.is_new


def test_the_first_versions_release_is_a_base_for_the_nav_too(tmp_path):
    with tarfile.open(Path(__file__).parents[1] / "warehouse" / "format-1.tar.xz") as archive:
        archive.extractall(tmp_path)
    company = Company(tmp_path)
    [given] = company.query("select nav from nav where share_class = 'A' and date = '2026-11-30'")
    company.send("nav", [{"share_class": "A", "date": "2026-11-30", "nav": round(given["nav"], 1) + 0.1}], "later.csv")
    release = Release(company.run(), date(2026, 11, 30), date(2026, 12, 28))
    assert told(release, metric="nav") == pytest.approx((given["nav"], round(given["nav"], 1) + 0.1))
    assert f"NAV per unit of 30/11/2026, from {given['nav']} to" in notice(release)


def test_a_converted_benchmark_names_the_rates_source(funds):
    funds.levels("WORLD", PRICES, "USD")
    funds.send(
        "fx", [{"base": "USD", "quote": "CHF", "date": day, "rate": 0.9, "source": "A fixing"} for day in PRICES]
    )
    funds.send("benchmarks", "share_class,valid_from,index\nA,2023-01-01,WORLD")
    text = Release(funds.run()).text("A")
    assert (
        "WORLD is converted from USD into CHF, at the rate of each day compared. Source of the rates: A fixing." in text
    )
