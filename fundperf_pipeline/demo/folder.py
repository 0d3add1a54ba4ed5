"""Writing the demo's workspace."""

import csv
import datetime
import tomllib
from pathlib import Path
from typing import Any

from fundperf_pipeline.demo.accounts import deliver_accounts
from fundperf_pipeline.demo.examples import deliver_examples
from fundperf_pipeline.demo.funds import deliver_funds
from fundperf_pipeline.demo.timeline import Feeds, Timeline
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.feeds.templates import write_settings, write_templates
from fundperf_pipeline.standards.catalogue import LANGUAGES
from fundperf_pipeline.warehouse.workspace import Workspace

CORRECTION = Path("corrections", "nav-correction.csv")
PROBLEM = Path("corrections", "slipped-price.csv")

# Marks a folder as a demo. It is empty until all files are written, and then holds the demo's last month end.
_MARK = ".fundperf-demo"
# Above the limit of 1 % for equity funds.
_NAV_ERROR = 0.012
# Both classes of one fund, as when its portfolio is misvalued. In one class alone, its sister would show the error.
_MISVALUED = ("nav/swiss-eq-a", "nav/swiss-eq-i")
_SLIPPED = "nav/euro-balanced"


def closed_month_of(folder: Path) -> datetime.date | None:
    """Return the last month end of the demo in this folder, or None if there is no whole one."""
    try:
        return datetime.date.fromisoformat((folder / _MARK).read_text(encoding="utf-8").strip())
    except (OSError, ValueError):
        return None


def write_demo(folder: Path, today: datetime.date) -> datetime.date:
    """Write the demo's files, and nothing else, unless they are there. Returns its last month end."""
    if as_of := closed_month_of(folder):
        return as_of
    if folder.exists() and not (folder / _MARK).is_file() and (not folder.is_dir() or any(folder.iterdir())):
        raise UsageError(f"{folder} exists and is not a demo, so it is left alone. Name a new or empty folder.")
    (workspace := Workspace(folder)).make_folder(folder)
    (folder / _MARK).touch()
    timeline, feeds = Timeline(today), Feeds()
    for history in deliver_funds(timeline, feeds):
        deliver_accounts(history, feeds)
    deliver_examples(feeds)
    _deliver_texts(feeds)
    _write_csv(folder / CORRECTION, [_spoil_closing_price(feeds[file], timeline) for file in _MISVALUED])
    _write_csv(folder / PROBLEM, [_slipped_closing_price(feeds[_SLIPPED], timeline)])
    for feed in FEED_NAMES:
        (folder / "inbox" / feed).mkdir(parents=True, exist_ok=True)
    for file, rows in feeds.items():
        _write_csv(folder / "inbox" / f"{file}.csv", rows)
    write_templates(folder / "templates")
    write_settings(
        folder / "fundperf.toml",
        {
            "operation": {"first_month": f"{timeline.month_end(11):%Y-%m}"},
            "publish": {
                "company": "Edelgrat Funds (fictional)",
                "country": "CH",
                "languages": ["en", "de-CH"],
                "ter_concept": "Edelgrat TER concept (fictional)",
                "show_holdings": True,
                "documents_at": "www.example.org/documents",
                "companies": {"Edelgrat Foundation": {"name": "Edelgrat Foundation (fictional)", "colour": "#1d6152"}},
            },
        },
    )
    about = Path(__file__).with_name("about.md").read_text(encoding="utf-8")
    (folder / "README.md").write_text(about, encoding="utf-8")
    for made in folder.iterdir():
        workspace.keep_private(made)
    (folder / _MARK).write_text(f"{timeline.as_of}\n", encoding="utf-8")
    return timeline.as_of


def _deliver_texts(feeds: Feeds) -> None:
    for name, kinds in tomllib.loads(Path(__file__).with_name("texts.toml").read_text(encoding="utf-8")).items():
        for kind, texts in kinds.items():
            for language, text in zip(LANGUAGES, texts, strict=True):
                feeds.add("texts/texts", share_class=name, language=language, kind=kind, text=text)


def _closing_row(prices: list[dict[str, Any]], timeline: Timeline) -> dict[str, Any]:
    return next(row for row in prices if row["date"] == timeline.days[timeline.closing(0)])


def _slipped_closing_price(prices: list[dict[str, Any]], timeline: Timeline) -> dict[str, Any]:
    """Return the last closing price as a sender might send it again, with its decimal point one place to the right."""
    row = _closing_row(prices, timeline)
    return row | {"nav": round(row["nav"] * 10, 1)}


def _spoil_closing_price(prices: list[dict[str, Any]], timeline: Timeline) -> dict[str, Any]:
    """Overstate the last closing price, and return its right row."""
    row = _closing_row(prices, timeline)
    right = dict(row)
    row.update(nav=round(row["nav"] * (1 + _NAV_ERROR), 2), net_assets=round(row["net_assets"] * (1 + _NAV_ERROR)))
    return right


def _write_csv(path: Path, rows: list[dict[str, Any]]) -> None:
    columns = list(dict.fromkeys(column for row in rows for column in row))
    path.parent.mkdir(exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(columns)
        for row in rows:
            writer.writerow(str(cell).lower() if isinstance(cell, bool) else cell for cell in map(row.get, columns))
