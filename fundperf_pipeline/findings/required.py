"""The figures that a standard requires or expects, and that a class lacks."""

import datetime
from typing import TYPE_CHECKING, NamedTuple

from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.standards.definitions import Standard
from fundperf_pipeline.standards.periods import period_named
from fundperf_pipeline.standards.publication import Publication, Required, label_of, publication_of
from fundperf_pipeline.standards.reasons import REASONS
from fundperf_pipeline.standards.stored import stored_standards
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements, registered, temporary_table

if TYPE_CHECKING:
    import pyarrow as pa

SQL = Statements(__file__)

WITHHELD = "withheld_figure"

# The money-market feed is optional.
_OVER_MONEY_MARKET = ("risk_free_pa", "sharpe", "jensen_alpha")


def withheld_figures(warehouse: Warehouse, candidates: "pa.Table", as_of: datetime.date) -> dict[tuple[str, str], Row]:
    with registered(warehouse.db, "candidates", candidates):
        return {(row["share_class"], row["standard"]): row for row in warehouse.rows(SQL.withheld, as_of=as_of)}


def withheld_findings(warehouse: Warehouse) -> list[Finding]:
    """Make a finding for each class whose latest month end would be held back."""
    findings = []
    for month in warehouse.rows(SQL.troubled_months):
        standards, states = stored_standards(warehouse), {each["share_class"]: each for each in month["classes"]}
        with temporary_table(warehouse.db, "candidates", SQL.latest_figures, as_of=month["as_of"], names=list(states)):
            rows = warehouse.rows(SQL.withheld, as_of=month["as_of"])
        lacks: dict[str, dict[str, list[tuple[Row, Required]]]] = {}
        for row in sorted(rows, key=lambda row: (row["share_class"], standards[row["standard"]].rank)):
            if lacking := _lacking(publication_of(standards[row["standard"]]), states[row["share_class"]], row):
                lacks.setdefault(row["share_class"], {})[label_of(row["standard"])] = lacking
        for name, by_standard in lacks.items():
            lacking = next(iter(by_standard.values()))
            finding = sha256(f"withheld|{name}|{lacking[0][0]['reason']}")[:10]
            terms = {"standards": " or ".join(by_standard), "reason": _describe(lacking)}
            figures = frozenset((row["metric"], row["subject"]) for each in by_standard.values() for row, _ in each)
            fields = {"share_class": name, "date": month["as_of"], "figures": figures}
            findings.append(Finding.of(WITHHELD, finding, terms, holds_release=True, **fields))
    return findings


class Shortfall(NamedTuple):
    """What a class lacks under a standard, the rule that requires it, and the withheld figures' reasons."""

    words: str
    citation: str
    reasons: list[str]


def shortfall(standard: Standard, state: Row, found: Row) -> Shortfall | None:
    """Say what is lacking, if anything. `found` is the class's row of `withheld_figures`."""
    if not (lacking := _lacking(publication_of(standard), state, found)):
        return None
    first, required = lacking[0]
    return Shortfall(_describe(lacking), required.citation or standard.citations[first["metric"]], _reasons(lacking))


def _lacking(publication: Publication, state: Row, found: Row) -> list[tuple[Row, Required]]:
    return [
        (figure, required)
        for figure in found["withheld"]
        for required in publication.required
        if _asks_for(required, figure, found) and not _is_excused(publication, figure, state, found)
    ]


def _describe(lacking: list[tuple[Row, Required]]) -> str:
    first, reasons = lacking[0][0], _reasons(lacking)[:3]
    if all(REASONS[figure["reason_code"]].awaits for figure, _ in lacking):
        waits = "A required figure waits" if len(lacking) == 1 else f"{len(lacking)} required figures wait"
        return " ".join([*reasons, f"{waits} for that."])
    others = f" (1 of {len(lacking)} figures)" if len(lacking) > 1 else ""
    what = f"The {first['subject']}'s {first['metric']} for {first['period']} is withheld{others}."
    return " ".join([what, *reasons])


def _reasons(lacking: list[tuple[Row, Required]]) -> list[str]:
    return list(dict.fromkeys(figure["reason"] for figure, _ in lacking))


def _asks_for(required: Required, figure: Row, found: Row) -> bool:
    def holes(period: str) -> list[bool]:
        lost = {f["subject"] for f in found["withheld"] if (f["metric"], f["period"]) == (figure["metric"], period)}
        return ["fund" in lost, "benchmark" in lost]

    if figure["subject"] not in required.subjects or not _among(figure["metric"], required.metrics):
        return False
    if figure["period"] in required.one_of:
        # The first that the fund, and best its benchmark too, can show.
        return bool(figure["period"] == min((each for each in required.one_of if each in found["periods"]), key=holes))
    return _among(period_named(figure["period"]).name, required.periods + required.one_of)


def _is_excused(publication: Publication, figure: Row, state: Row, found: Row) -> bool:
    if REASONS[figure["reason_code"]].by_nature or (figure["metric"] in _OVER_MONEY_MARKET and not figure["has_rates"]):
        return True
    return any(
        _among(figure["metric"], excused.metrics)
        and _among(figure["period"], excused.periods)
        and excused.of.items() <= state.items()
        and excused.with_period in (None, *found["periods"])
        for excused in publication.excused
    )


def _among(name: str, names: tuple[str, ...]) -> bool:
    return not names or name in names
