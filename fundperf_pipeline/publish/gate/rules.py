"""The publication rules. A class that breaks one is held back under that standard alone."""

import datetime
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pyarrow as pa

from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.findings.reader import Hold, queried_findings, read_holds
from fundperf_pipeline.findings.required import shortfall, withheld_figures
from fundperf_pipeline.intake.inbox import survey_inbox
from fundperf_pipeline.phrases import some_of
from fundperf_pipeline.publish.arrow import table_of
from fundperf_pipeline.publish.gate.candidates import candidates_for_the_rules, texts_of
from fundperf_pipeline.standards.definitions import Standard
from fundperf_pipeline.standards.publication import publication_of
from fundperf_pipeline.standards.stored import stored_standards
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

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


@dataclass(frozen=True)
class Obstacle:
    """Why a class is held back, for `fundperf close`. `cause` is its entry in rules.toml. It has the finding that
    holds it, or the `reasons` of the figures that it lacks."""

    held: HeldBack
    cause: str
    finding: Finding | None = None
    reasons: Sequence[str] = ()


@dataclass(frozen=True, order=True)
class LeftOut:
    """A class that is not due in this release, which breaks no rule."""

    share_class: str
    standard: str
    why: str


@dataclass
class Verdict:
    """It `is_current` unless a class is held back because its figures may be out of date.

    The own figures of `suspect_indices` stay out of the release. `findings` are the cases that it has weighed.
    """

    passed: list[tuple[str, str]]
    obstacles: list[Obstacle]
    left_out: list[LeftOut]
    is_current: bool = True
    suspect_indices: list[Hold] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    @property
    def held_back(self) -> list[HeldBack]:
        return [each.held for each in self.obstacles]


def states_of(warehouse: Warehouse, as_of: datetime.date, stale: list[str]) -> pa.Table:
    return table_of(warehouse, SQL.states, as_of=as_of, stale=stale)


def judge(warehouse: Warehouse, states: pa.Table, as_of: datetime.date, on: datetime.date) -> Verdict:
    candidates = candidates_for_the_rules(warehouse, as_of)
    standards, withheld = stored_standards(warehouse), withheld_figures(warehouse, candidates, as_of)
    publications = {name: publication_of(standard) for name, standard in standards.items()}
    findings = queried_findings(warehouse)
    unread = survey_inbox(warehouse).unread
    broken: dict[tuple[str, str], list[tuple[str, object]]] = {}
    terms = {"as_of": as_of, "promise": _PROMISE, "denial": _DENIAL, "class_texts": texts_of(warehouse, as_of)}
    for row in table_of(warehouse, SQL.breaches, candidates=candidates, states=states, **terms).to_pylist():
        broken.setdefault((row["share_class"], row["standard"]), []).append((row["rule"], row["detail"]))
    verdict = Verdict([], [], [], findings=findings)
    suspects: dict[tuple[str, str], list[Hold]] = {}
    for hold in read_holds(warehouse, findings, as_of):
        if hold.is_index:
            verdict.suspect_indices.append(hold)
        else:
            suspects.setdefault((hold.share_class, hold.standard), []).append(hold)
    for state in states.to_pylist():
        pair = state["share_class"], state["standard"]
        standard, publication = standards[pair[1]], publications[pair[1]]
        is_resting = not state["is_stale"] and state["months_unpriced"] in range(1, 12)
        if why := state["left_out"] or (is_resting and publication.yearly_kinds.get(state["kind"])):
            verdict.left_out.append(LeftOut(*pair, why))
        elif unready := _unready(state, as_of, unread):
            reasons = [state["closing_reason"]] if unready[1] and unready[1] == state["closing_reason"] else []
            verdict.obstacles.append(_held(state, *unready, _RULES[unready[0]]["rule"], reasons=reasons))
            if unready[0] == "no_closing_price":
                verdict.obstacles += _held_by_suspects(suspects.get(pair, []))
            else:
                verdict.is_current = False
        else:
            # The class has one factsheet for all its standards, and that would print the promise.
            shared = (publications[name].rules.get("promise") for name in state["standards"])
            cited = {"promise": next(filter(None, shared), "")} | publication.rules
            held = [
                _held(state, rule, detail, cited[rule], publication.most_days)
                for rule, detail in filter(None, [lapsed(standard, as_of, on), *broken.get(pair, [])])
                if cited.get(rule)
            ]
            if pair in withheld and (lacking := shortfall(standard, state, withheld[pair])):
                held.append(_held(state, "withheld", lacking.words, lacking.citation, reasons=lacking.reasons))
            held += _held_by_suspects(suspects.get(pair, []))
            verdict.obstacles += held
            if not held:
                verdict.passed.append(pair)
    return verdict


def check_dates(as_of: datetime.date, on: datetime.date) -> None:
    if on < as_of:
        raise UsageError(f"The month to {as_of} is not over on the publication date, {on}. Publish an earlier one.")
    if as_of.year not in range(1800, 9000) or (as_of + datetime.timedelta(1)).day != 1:
        raise UsageError(f"{as_of} is not a month end. Give a month's last calendar day, even if it had no price.")


def lapsed(standard: Standard, as_of: datetime.date, on: datetime.date) -> tuple[str, object] | None:
    """Find the rule by which the standard's figures of that month end are too old to be published on that day."""
    publication, days = publication_of(standard), (on - as_of).days
    if as_of.month == 12:
        return ("former_year", on.year - 1) if "former_year" in publication.rules and on.year > as_of.year + 1 else None
    return ("late", days) if "late" in publication.rules and days > publication.most_days else None


def _unready(state: Row, as_of: datetime.date, unread: list[str]) -> tuple[str, object] | None:
    """Find why the class is not ready. Until a file is read, nobody knows whose figures it changes."""
    if unread:
        return "waiting", some_of(unread, 3)
    if state["is_stale"]:
        return "stale", None
    if not state["price_date"]:
        first, last = state["first_date"], state["last_date"]
        priced = f"The latest price is of {last}." if last else "No price counts yet."
        if first and first > as_of:
            priced = f"The prices begin on {first}."
        return "no_closing_price", state["closing_reason"] or priced
    return None


def _held_by_suspects(holds: list[Hold]) -> list[Obstacle]:
    """Hold the class back once for each finding, with the class's worst case in it."""
    rule, worst = _RULES["suspect"], {hold.case.finding: hold for hold in reversed(holds)}
    return [
        Obstacle(
            HeldBack(hold.share_class, hold.standard, rule["rule"], case.problem, rule["remedy"] + case.way_out),
            "suspect",
            case,
        )
        for hold in reversed(worst.values())
        for case in [hold.case]
    ]


def _held(
    state: Row, rule: str, detail: object, citation: str, most_days: int = 0, reasons: Sequence[str] = ()
) -> Obstacle:
    terms = {"detail": detail, "standard": state["standard"], "most_days": most_days}
    texts = (_RULES[rule][part].format(**terms) for part in ("problem", "remedy"))
    return Obstacle(HeldBack(state["share_class"], state["standard"], citation, *texts), rule, reasons=reasons)
