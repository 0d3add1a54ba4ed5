"""The sentences that the PRIIPs page and the EPT's narratives share."""

import datetime
import tomllib
from dataclasses import dataclass
from pathlib import Path

from fundperf_pipeline.publish.documents.wording import Wording
from fundperf_pipeline.warehouse.connection import Row

_PHRASES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
# Each part of the costs: its name among a class's terms, and the months that its ratio should rest on.
PARTS = {
    "cost_entry": ("entry", 0),
    "cost_exit": ("exit", 0),
    "cost_ongoing": ("operating", 12),
    "cost_transaction": ("transaction", 36),
    "cost_performance": ("performance_fee", 60),
}


@dataclass(frozen=True)
class Phrases:
    """Called with a key of phrases.toml, it gives that phrase."""

    words: Wording

    def __call__(self, key: str, /, **terms: object) -> str:
        return self.words.chosen(_PHRASES[key]).format(**terms)

    def window(self, metric: str, start: datetime.date, end: datetime.date) -> str:
        return self(
            "window", scenario=self.words.metric(metric), start=self.words.date(start), end=self.words.date(end)
        )

    def costs(self, terms: Row) -> dict[str, str]:
        """Describe each part of the costs that is known, and say where its history is short (Annex VII table 2)."""
        said = {}
        for metric, (name, usual) in PARTS.items():
            if (percent := terms[f"{name}_pct"]) is None:
                continue
            if not percent and f"no_{name}" in _PHRASES:
                said[metric] = self(f"no_{name}")
                continue
            parts = [self(name, rate=self.words.percent(percent, 2))]
            if usual:
                months = max(terms[f"{name}_months"], 1)
                period = self.words.period(f"{months}M" if months % 12 else f"{months // 12}Y")
                parts.append(self("short_basis" if months < usual else "basis", period=period))
            said[metric] = " ".join(parts)
        return said
