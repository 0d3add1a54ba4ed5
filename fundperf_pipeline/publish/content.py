"""What a release would hold if it were made now, and a fingerprint that says whether that is anything new."""

import datetime
import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.publish.gate.rules import Verdict
from fundperf_pipeline.settings.publishing import Publishing
from fundperf_pipeline.standards.definitions import Standard
from fundperf_pipeline.warehouse.connection import Row

Manifest = dict[str, Any]

# The fingerprint is compared with those that earlier versions recorded. So it leaves out what readers do not see, and
# has the last version that changed the documents in place of the installed one.
_UNSEEN = ["revision", "run_id", "deliveries", "reason_code"]
_DOCUMENTS_VERSION = "1.0.0"
# A profile's later fields count only where they are given. An index's currency shows in the figures anyway.
_LATER_FIELDS = {
    *("valor", "wkn", "management_fee_pct", "swing_pricing", "ter_concept", "cash", "spread_pct", "hedged"),
    *("exit_load_pct", "holding_period_years", "credit_risk_class"),
}
_UNSEEN_FIELDS = {"index_currency"}


@dataclass(frozen=True)
class Logo:
    name: str
    content: bytes


@dataclass(frozen=True)
class Change:
    """An input of a class that is another since a release. `what` is its kind, and `which` its series or position.

    It `is_shown` where readers saw it without any figure, as in the chart or the holdings.
    """

    share_class: str
    feed: str
    what: str
    which: str
    day: datetime.date | None
    old: float | None
    new: float | None
    in_doubt: bool
    is_shown: bool


@dataclass(frozen=True)
class Corrections:
    """`restated` has the figures and key facts that have changed since the release `former`.

    `other_months` were published earlier, and have been corrected since too. Their readers need their own notice.
    `mergers` have taken effect since, and change figures although no data was wrong.
    """

    former: Path
    former_manifest: Manifest
    restated: pa.Table
    other_months: list[str]
    mergers: list[Row]
    changes: list[Change]


@dataclass(frozen=True)
class ReleaseContent:
    """A profile is a row of release/profiles.sql, with its `growth` and its `conversions`.

    `in_logs` names the standards whose risk rests on log returns, and `supplied` has the class, subject and metric of
    each figure that was delivered and not computed. The classes in `closed_early` still lack a price of 31 December.
    """

    as_of: datetime.date
    on: datetime.date
    settings: Publishing
    logo: Logo | None
    standards: dict[str, Standard]
    in_logs: list[str]
    supplied: set[tuple[str, str, str]]
    closed_early: list[str]
    verdict: Verdict
    figures: pa.Table
    facts: pa.Table
    prices: pa.Table
    fund_currencies: dict[str, str]
    holdings: pa.Table
    profiles: list[Row]
    corrections: Corrections | None
    # The tables that a standard adds of its own, by the names of their files.
    supplements: dict[str, pa.Table]

    @cached_property
    def restated(self) -> list[Row]:
        return self.corrections.restated.to_pylist() if self.corrections else []

    @property
    def follows_its_month(self) -> bool:
        return self.corrections is not None and self.corrections.former.parent.name == self.as_of.isoformat()

    @property
    def corrects_its_month(self) -> bool:
        """Readers are owed a notice, even if no class can be released."""
        return self.follows_its_month and bool(self.restated) and self.verdict.is_current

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
        for part in self._parts():
            digest.update(json.dumps(part, default=str).encode())
        return digest.hexdigest()

    @cached_property
    def notice_fingerprint(self) -> str:
        return hashlib.sha256(json.dumps(self.restated, default=str).encode()).hexdigest()

    def _parts(self) -> Iterator[object]:
        yield _DOCUMENTS_VERSION, self.settings.model_dump(exclude={"four_eyes"})
        yield sorted({(held.share_class, held.standard) for held in self.verdict.held_back})
        yield _as_recorded(self.profiles)
        yield self.holdings.to_pydict()
        yield from (table.to_pydict() for table in self.supplements.values())
        for column in self.figures.drop_columns(_UNSEEN).columns:
            yield column.cast(pa.string()).to_pylist()


def _as_recorded(part: Any) -> Any:
    if isinstance(part, dict):
        left_out = _UNSEEN_FIELDS | {name for name in _LATER_FIELDS & part.keys() if part[name] is None}
        return {name: _as_recorded(value) for name, value in part.items() if name not in left_out}
    return [_as_recorded(each) for each in part] if isinstance(part, list) else part
