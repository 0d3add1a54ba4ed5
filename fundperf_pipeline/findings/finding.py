"""A finding, and the one rule for whether it needs a person."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from fundperf_pipeline.findings.catalogue import CATALOGUE, HOLDS, WITHHOLDS
from fundperf_pipeline.phrases import place

COLUMNS = (
    *("severity", "feed", "share_class", "date", "file", "line", "message", "value", "cause", "finding"),
    *("holds_release", "effect"),
)


@dataclass(frozen=True)
class Finding:
    """One case, or the gathered `members` of one cause. `finding` is its id, and `code` its entry in the catalogue.

    `effect` is that of its cause, and `holds_release` whether a latest month end is held back now. `doubt` is the id
    under which it makes figures suspect. `acknowledged` is the note. `figures` are the metrics and subjects that a
    class lacks.
    """

    finding: str
    code: str
    cause: str
    severity: str
    effect: str
    message: str
    feed: str | None = None
    share_class: str | None = None
    date: datetime.date | None = None
    file: str | None = None
    line: int | None = None
    value: str | None = None
    delivery_id: int | None = None
    holds_release: bool = False
    acknowledged: str | None = None
    doubt: str | None = None
    at_intake: bool = False
    shared_cause: str | None = None
    members: Sequence[str] = ()
    figures: frozenset[tuple[str, str]] = frozenset()

    @classmethod
    def of(cls, code: str, finding: str, terms: dict[str, str], **fields: Any) -> Self:
        """Make a finding that no query makes, from its entry."""
        entry = CATALOGUE[code]
        message = entry.wording.format(**terms, **fields)
        return cls(finding, code, entry.cause, entry.severity, entry.effect, message, members=[finding], **fields)

    @property
    def needs_a_look(self) -> bool:
        """Tell whether a person is needed. Exit statuses, checks and alerts all go by this."""
        is_grave = self.severity == "error" or self.effect == WITHHOLDS or bool(self.alert)
        return self.holds_release or (is_grave and not self.acknowledged)

    @property
    def alert(self) -> str:
        return CATALOGUE[self.code].alert if self.code in CATALOGUE else ""

    @property
    def problem(self) -> str:
        return ": ".join(filter(None, [place(self.file, self.line), self.message]))

    @property
    def way_out(self) -> str:
        """Offer the acknowledgement that lifts its hold, after a blank. None lifts an error or brings a figure back."""
        if self.effect != HOLDS or self.severity == "error" or self.acknowledged:
            return ""
        return f' If it is right, call `fundperf findings acknowledge {self.finding} --note "why it is right"`.'

    @property
    def hold_note(self) -> str:
        return f" It holds the release back.{self.way_out}" if self.holds_release else ""
