"""What a release would hold if it were made now, and a fingerprint that says whether that is anything new."""

import datetime
import itertools
import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.publish.arrow import of_classes, rows_by_class
from fundperf_pipeline.publish.gate.marketing import ADDED_FACTS, Audience, hidden_feeds
from fundperf_pipeline.publish.gate.rules import Verdict
from fundperf_pipeline.settings.publishing import Publishing
from fundperf_pipeline.standards.definitions import Standard
from fundperf_pipeline.warehouse.connection import Row

Manifest = dict[str, Any]

# The metadata of a capability's column that says when its table was made. That alone makes no new release.
STAMP = {"is": "stamp"}
# The columns of a figure that readers do not see.
_UNSEEN = ["revision", "run_id", "deliveries", "reason_code", "status"]


@dataclass(frozen=True)
class Logo:
    name: str
    content: bytes


@dataclass(frozen=True)
class Branding:
    """A publisher's own files, as they were read."""

    logo: Logo | None
    html_template: str | None
    pdf_template: str | None


@dataclass(frozen=True)
class Change:
    """An input of a class that is another since a release. `what` is its kind, and `which` its series.

    It `is_shown` where the chart had the old value, and `is_valued` on a day whose price the class's figures read.
    `inputs` are the names under which the class reads it.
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
    is_valued: bool
    inputs: frozenset[str]


@dataclass(frozen=True)
class Corrections:
    """`restated` has the figures and key facts that have changed since the release `former`.

    `other_months` were published earlier, and have been corrected since too. Their readers need their own notice.
    `mergers` have taken effect since, and change figures although no data was wrong.
    `told` are the restated numbers that investors saw and that change as published, and `changes` their causes.
    """

    former: Path
    former_manifest: Manifest
    restated: pa.Table
    told: list[Row]
    other_months: list[str]
    mergers: list[Row]
    changes: list[Change]


@dataclass(frozen=True)
class ReleaseContent:
    """A profile is a row of release/profiles.sql, with its `growth`, its `conversions`, its `texts`, and the figures
    that its key information document has `supplied`.

    `brandings` has each company of the settings, and the publisher as "". `companies` says which of them a class has.

    `in_logs` names the standards whose risk rests on log returns, and `supplied` has the class, subject and metric of
    each figure that was delivered and not computed.
    """

    as_of: datetime.date
    on: datetime.date
    settings: Publishing
    branding: Branding
    brandings: dict[str, Branding]
    companies: dict[str, str]
    standards: dict[str, Standard]
    in_logs: list[str]
    supplied: set[tuple[str, str, str]]
    verdict: Verdict
    audiences: dict[str, Audience]
    open_warnings: list[str]
    figures: pa.Table
    facts: pa.Table
    prices: pa.Table
    fund_currencies: dict[str, str]
    profiles: list[Row]
    corrections: Corrections | None
    # The tables that the capabilities add, by the names of their files: beside the figures, and under tables/.
    attachments: dict[str, pa.Table]
    supplements_by_company: dict[str, dict[str, pa.Table]]

    @cached_property
    def supplements(self) -> dict[str, pa.Table]:
        parts: dict[str, list[pa.Table]] = {}
        for name, table in (each for tables in self.supplements_by_company.values() for each in tables.items()):
            parts.setdefault(name, []).append(table)
        return {name: pa.concat_tables(tables, promote_options="permissive") for name, tables in parts.items()}

    def public_standards(self, profile: Row) -> list[Standard]:
        """List the released standards that its investors see, the leading one first. With none it has no documents."""
        shown = self.audiences[profile["share_class"]].standards
        return [self.standards[name] for name in shown if name in profile["standards"]]

    @cached_property
    def restated(self) -> list[Row]:
        return self.corrections.restated.to_pylist() if self.corrections else []

    @property
    def told(self) -> list[Row]:
        return self.corrections.told if self.corrections else []

    @property
    def follows_its_month(self) -> bool:
        return self.corrections is not None and self.corrections.former.parent.name == self.as_of.isoformat()

    @property
    def corrects_its_month(self) -> bool:
        """Tell whether readers are owed a notice, even if no class can be released."""
        return self.follows_its_month and bool(self.restated) and self.verdict.is_current

    @cached_property
    def corrected(self) -> set[str]:
        """Find the classes of which readers saw a number that is now another."""
        changes = self.corrections.changes if self.corrections and self.follows_its_month else []
        return {change.share_class for change in changes if change.is_shown} | {row["share_class"] for row in self.told}

    @cached_property
    def facts_by_class(self) -> dict[str, list[Row]]:
        return rows_by_class(self.facts)

    def of_company(self, company: str) -> "ReleaseContent":
        """Cut out a company's classes, with its settings and branding. The verdict is still the whole release's."""
        own = {name for name, each in self.companies.items() if each == company}
        settings = self.settings.of_company(company)
        hidden = hidden_feeds(settings)
        is_kept = ~pc.field("metric").isin(pa.array([m for m, feed in ADDED_FACTS.items() if feed in hidden], "string"))
        since = self.corrections and replace(
            self.corrections,
            restated=of_classes(self.corrections.restated, own).filter(is_kept),
            told=[row for row in self.corrections.told if row["share_class"] in own],
            mergers=[merger for merger in self.corrections.mergers if merger["share_class"] in own],
            changes=[change for change in self.corrections.changes if change.share_class in own],
        )
        return replace(
            self,
            settings=settings,
            branding=self.brandings[company],
            figures=of_classes(self.figures, own).filter(pc.field("subject") != "index"),
            facts=of_classes(self.facts, own),
            attachments={
                name: of_classes(table, own) for name, table in self.attachments.items() if name not in hidden
            },
            supplements_by_company={company: self.supplements_by_company.get(company, {})},
            profiles=[profile for profile in self.profiles if profile["share_class"] in own],
            corrections=since,
        )

    def without_internal(self) -> "ReleaseContent":
        """Leave out each class's standards that are not public, and the classes that have no other."""

        def is_public(name: str, standard: str) -> bool:
            return not standard or self.audiences.get(name, Audience()).knows(standard)

        def cut(table: pa.Table) -> pa.Table:
            keys = (table[column].to_pylist() for column in ("share_class", "standard"))
            return table.filter(pa.array(list(map(is_public, *keys)), pa.bool_()))

        profiles = [
            profile | {"standards": [each for each in profile["standards"] if is_public(profile["share_class"], each)]}
            for profile in self.profiles
            if self.public_standards(profile)
        ]
        since = self.corrections and replace(self.corrections, restated=cut(self.corrections.restated))
        return replace(self, profiles=profiles, figures=cut(self.figures), corrections=since)

    def figures_of(self, share_class: str) -> list[Row]:
        rows = self.figures.slice(*self._stretches.get(share_class, (0, 0))).to_pylist()
        return [row for row in rows if row["subject"] != "index"]

    @cached_property
    def _stretches(self) -> dict[str, tuple[int, int]]:
        """Find each class's first row and number of rows in `figures`, which is in the order of the classes."""
        counts = Counter(self.figures["share_class"].to_pylist())
        starts = itertools.accumulate(counts.values(), initial=0)
        return {name: (start, count) for (name, count), start in zip(counts.items(), starts, strict=False)}

    @cached_property
    def fingerprint(self) -> str:
        """Hash what readers see. The publication date, later months' data and a recomputation are no change."""
        own_files = [
            part or ""
            for branding in self.brandings.values()
            for part in (branding.logo and branding.logo.content, branding.html_template, branding.pdf_template)
        ]
        return sha256(itertools.chain(own_files, (json.dumps(part, default=str) for part in self._parts())))

    @cached_property
    def notice_fingerprint(self) -> str:
        return sha256(json.dumps(self.restated, default=str))

    def _parts(self) -> Iterator[object]:
        yield self.settings.model_dump(exclude={"four_eyes"})
        yield sorted({(held.share_class, held.standard) for held in self.verdict.held_back})
        yield self.profiles
        yield [self.audiences[profile["share_class"]] for profile in self.profiles]
        for table in (*self.attachments.values(), *self.supplements.values()):
            yield table.select([column.name for column in table.schema if not column.metadata]).to_pydict()
        # A corrected distribution shows in the figures, and an added fact in its feed's attachment, if that has it.
        listed = {name: set(table["share_class"].unique().to_pylist()) for name, table in self.attachments.items()}
        added = self.facts.filter(pc.field("metric").isin(list(ADDED_FACTS))).to_pylist()
        yield from (fact for fact in added if fact["share_class"] not in listed.get(ADDED_FACTS[fact["metric"]], ()))
        for column in self.figures.drop_columns(_UNSEEN).columns:
            yield column.cast(pa.string()).to_pylist()
