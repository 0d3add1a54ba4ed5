"""What a release would hold if it were made now, and a fingerprint that says whether that is anything new."""

import datetime
import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version

import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.calculation.batch import Scope, open_batch
from fundperf_pipeline.calculation.compute import Progress
from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.publish.branding import Logo, read_logo
from fundperf_pipeline.publish.corrections import Corrections, corrections
from fundperf_pipeline.publish.gate import Verdict, judge
from fundperf_pipeline.settings.publishing import Publishing
from fundperf_pipeline.warehouse.bundle import sql_text
from fundperf_pipeline.warehouse.connection import Row, Warehouse

PROPERTY_METRICS = [
    *("rent_loss_rate", "debt_ratio", "ebit_margin", "ter_isa_gav", "ter_isa_nav", "roe", "roic"),
    *("distribution_yield", "payout_ratio", "investment_return"),
]
_LINEAGE = ["revision", "run_id", "deliveries"]
_BATCH_CLASSES = 250


@dataclass(frozen=True)
class Edition:
    """A profile is a row of release/profiles, with its `growth` and its `conversions`."""

    as_of: datetime.date
    on: datetime.date
    settings: Publishing
    logo: Logo | None
    verdict: Verdict
    figures: pa.Table
    holdings: pa.Table
    profiles: list[Row]
    corrections: Corrections | None

    @cached_property
    def restated(self) -> list[Row]:
        return self.corrections.restated.to_pylist() if self.corrections else []

    @property
    def corrects_its_month(self) -> bool:
        """Readers are owed a notice, even if no class can be released."""
        is_own = self.corrections is not None and self.corrections.former.parent.name == self.as_of.isoformat()
        return is_own and bool(self.restated) and self.verdict.is_current

    def figures_of(self, profiles: Sequence[Row]) -> dict[str, list[Row]]:
        found: dict[str, list[Row]] = {profile["share_class"]: [] for profile in profiles}
        wanted = pc.field("share_class").isin(list(found)) & (pc.field("subject") != "index")
        for row in self.figures.filter(wanted).to_pylist():
            found[row["share_class"]].append(row)
        return found

    @cached_property
    def fingerprint(self) -> str:
        """Of what readers see. The publication date, later months' data and a mere recomputation are no change."""
        digest = hashlib.sha256(self.logo.content if self.logo else b"")
        for part in self._content():
            digest.update(json.dumps(part, default=str).encode())
        return digest.hexdigest()

    @cached_property
    def notice_fingerprint(self) -> str:
        return hashlib.sha256(json.dumps(self.restated, default=str).encode()).hexdigest()

    def _content(self) -> Iterator[object]:
        yield version("fundperf"), self.settings.model_dump(exclude={"four_eyes"})
        yield sorted({(held.share_class, held.standard) for held in self.verdict.held_back})
        yield self.profiles
        yield self.holdings.to_pydict()
        for column in self.figures.drop_columns(_LINEAGE).columns:
            yield column.cast(pa.string()).to_pylist()


def table_of(warehouse: Warehouse, query: str, **parameters: object) -> pa.Table:
    return warehouse.db.sql(query, params=parameters).to_arrow_table()


def stage_candidates(warehouse: Warehouse, as_of: datetime.date) -> None:
    warehouse.run("release/candidates", as_of=as_of, yearly_metrics=[*PROPERTY_METRICS, "ter", "performance_fee"])


def stage_released(warehouse: Warehouse, passed: list[tuple[str, str]]) -> None:
    pairs = [{"share_class": name, "standard": standard} for name, standard in passed]
    warehouse.run("release/released", pairs=json.dumps(pairs))


def gather(warehouse: Warehouse, as_of: datetime.date, on: datetime.date, progress: Progress) -> Edition:
    logo = read_logo(warehouse.workspace)
    stale = [name for name, month in stale_classes(warehouse).items() if month <= as_of]
    stage_candidates(warehouse, as_of)
    verdict = judge(warehouse, as_of, on, stale)
    stage_released(warehouse, verdict.passed)
    warehouse.run("release/class_deliveries", as_of=as_of)
    figures = table_of(warehouse, sql_text("release/figures"), as_of=as_of, stale=stale)
    holdings = table_of(warehouse, sql_text("release/holdings"), as_of=as_of)
    profiles = warehouse.rows("release/profiles", as_of=as_of)
    for start in range(0, len(profiles), _BATCH_CLASSES):
        progress("checking", start, len(profiles))
        _add_series(warehouse, profiles[start : start + _BATCH_CLASSES], as_of)
    if profiles:
        progress("checking", len(profiles), len(profiles))
    settings = warehouse.workspace.settings.publish
    return Edition(as_of, on, settings, logo, verdict, figures, holdings, profiles, corrections(warehouse, as_of))


def _add_series(warehouse: Warehouse, profiles: Sequence[Row], as_of: datetime.date) -> None:
    month, by_class = as_of.replace(day=1), {profile["share_class"]: profile for profile in profiles}
    for profile in profiles:
        profile |= {"growth": None, "conversions": []}
    with open_batch(warehouse, [Scope(name, month, month) for name in by_class]) as batch:
        batch.build_inputs_of("release/growth")
        batch.build_inputs_of("release/conversion_rates")
        listed = [name for name, profile in by_class.items() if profile["basis"] == "market"]
        for row in warehouse.rows("release/growth", as_of=as_of, listed=listed):
            by_class[row["share_class"]]["growth"] = row
        for row in warehouse.rows("release/conversion_rates", as_of=as_of):
            by_class[row["share_class"]]["conversions"].append(row)
