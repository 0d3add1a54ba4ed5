"""The publication rules. A class that breaks one is held back under that standard alone."""

import datetime
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from fundperf_pipeline.intake.inbox import survey_inbox
from fundperf_pipeline.phrases import some_of
from fundperf_pipeline.publish.reasons import BY_NATURE
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.warehouse.connection import Row, Warehouse

# SFAMA margin no. 34.
CURRENT_YEAR_DAYS = 60

_RULES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))

# SFAMA margin no. 54. It catches the plain phrases only; a denial, as in "no guaranteed return", is taken out first.
_PROMISE = (
    r"(?i)(guaranteed|assured|promised) (\w+ )?(returns?|performance|yield|gains?)|will (return|yield|outperform|beat)"
    r"|(garantierte|zugesicherte)\w* \w*(rendite|performance|ertrag|wertentwicklung)"
    r"|(rendement|performance|rendimento) (garanti|assicurat)\w*"
)
# A denial ends with its clause, as most reasons for having no benchmark begin with one.
_DENIAL = (
    r"(?i)\b(no|nor|not|without|kein\w*|ohne|nicht|weder|pas|ni|sans|aucune?|non|senza|nessun\w*)\b"
    r".*?([.,;:]|\b(because|since|but|car|mais|puisqu\w*|parce|perch|poich|ma)\b|$)"
)


@dataclass(frozen=True, order=True)
class HeldBack:
    share_class: str
    standard: str
    rule: str
    problem: str
    remedy: str


@dataclass(frozen=True, order=True)
class LeftOut:
    """A class that is not due in this release, which breaks no rule."""

    share_class: str
    standard: str
    why: str


@dataclass(frozen=True)
class Verdict:
    passed: list[tuple[str, str]]
    held_back: list[HeldBack]
    left_out: list[LeftOut]

    @property
    def is_current(self) -> bool:
        return all(held.rule != _RULES["stale"]["rule"] for held in self.held_back)


def judge(warehouse: Warehouse, as_of: datetime.date, on: datetime.date, stale: list[str]) -> Verdict:
    """Reads the temporary table `candidates`, and leaves `entries`."""
    warehouse.run("release/entries", as_of=as_of, stale=stale)
    unread = {
        "waiting": [file.file for file in survey_inbox(warehouse).waiting],
        "unread_actions": warehouse.column("release/unread_actions"),
    }
    broken: dict[tuple[str, str], list[HeldBack]] = {}
    for breach in _breaches(warehouse, as_of):
        broken.setdefault((breach.share_class, breach.standard), []).append(breach)
    verdict = Verdict([], [], [])
    for entry in warehouse.rows("release/entry_states"):
        pair = entry["share_class"], entry["standard"]
        if entry["left_out"]:
            verdict.left_out.append(LeftOut(*pair, entry["left_out"]))
        elif unready := _unready(entry, as_of, unread):
            verdict.held_back.append(_held(entry, *unready))
        else:
            breaches = broken.get(pair, [])
            if entry["standard"] == "sfama" and (lapse := lapsed(as_of, on)):
                breaches = [_held(entry, *lapse), *breaches]
            verdict.held_back.extend(breaches)
            if not breaches:
                verdict.passed.append(pair)
    return verdict


def lapsed(as_of: datetime.date, on: datetime.date) -> tuple[str, object] | None:
    """The rule by which SFAMA's figures of that month end are too old to be published on that day."""
    if as_of.month == 12:
        return ("former_year", on.year - 1) if on.year > as_of.year + 1 else None
    return ("late", (on - as_of).days) if (on - as_of).days > CURRENT_YEAR_DAYS else None


def _unready(entry: Row, as_of: datetime.date, unread: dict[str, list[str]]) -> tuple[str, object] | None:
    """Until a file is read, nobody knows whose figures it changes."""
    for rule, files in unread.items():
        if files:
            return rule, some_of(files, 3)
    if entry["is_stale"]:
        return "stale", None
    if not entry["price_date"]:
        first, last = entry["first_date"], entry["last_date"]
        priced = f"The latest price is of {last}." if last else "No price counts yet."
        if first and first > as_of:
            priced = f"The prices begin on {first}."
        return "no_closing_price", entry["closing_reason"] or priced
    return None


def _breaches(warehouse: Warehouse, as_of: datetime.date) -> Iterator[HeldBack]:
    for row in warehouse.rows("release/breaches", as_of=as_of, promise=_PROMISE, denial=_DENIAL):
        yield _held(row, row["rule"], row["detail"])
    for row in warehouse.rows("release/withheld_figures", as_of=as_of, by_nature=BY_NATURE):
        figure, standard = row["figure"], row["standard"]
        others = f" (1 of {row['figures']} figures)" if row["figures"] > 1 else ""
        what = f"The {figure['subject']}'s {figure['metric']} for {figure['period']} is withheld{others}."
        sfama = "SFAMA margin nos. 26-33" if figure["subject"] == "fund" else "SFAMA margin no. 38"
        paragraph = sfama if standard == "sfama" else METRICS[figure["metric"]].rules[standard].paragraph
        yield _held(row, "withheld", " ".join([what, *list(dict.fromkeys(row["reasons"]))[:3]]), paragraph)


def _held(entry: Row, rule: str, detail: object, paragraph: str = "") -> HeldBack:
    terms = {"detail": detail, "paragraph": paragraph, "standard": entry["standard"]}
    texts = (_RULES[rule][part].format(**terms) for part in ("rule", "problem", "remedy"))
    return HeldBack(entry["share_class"], entry["standard"], *texts)
