"""Which asset has which check, and their verdicts as Dagster's results."""

from collections.abc import Iterable, Iterator

import dagster as dg

from fundperf_pipeline.calculation.steps import ASSET_STEPS
from fundperf_pipeline.defs.checks.health import Health, Verdict
from fundperf_pipeline.defs.checks.stored import TABLES, fits_model
from fundperf_pipeline.defs.mount import Mount, table
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.phrases import place
from fundperf_pipeline.runs.run import Run

FAULTS_SHOWN = 20

# Each check's assets, and what holds if it passes.
CHECKS = {
    "files_understood": (FEED_NAMES, "No file in the feed's folder is refused as a whole."),
    "rows_valid": (FEED_NAMES, "No row that the reader or the feed's Pandera model refused still waits to be mended."),
    "classes_known": (
        # A text may name a fund or a company instead.
        [name for name in FEED_NAMES if name not in ("share_classes", "texts") and "share_class" in FEEDS[name].key],
        "No row waits for a class that share_classes lacks.",
    ),
    "up_to_date": (
        ("adjusted_nav", "month_ends", *ASSET_STEPS, "figures"),
        "No class is stale. For `figures`, also no file waits in the inbox, and the settings are applied.",
    ),
    "nothing_withheld_or_suspect": (
        ("adjusted_nav", *ASSET_STEPS, "figures"),
        "No open error, withheld latest return or finding that holds a release back reaches this asset.",
    ),
    "prices_not_overdue": (("adjusted_nav", "figures"), "Each class has the prices that its calendar makes due."),
    "fits_model": (tuple(TABLES), "The stored rows keep the bounds of their Pandera model."),
}


def check_specs(mount: Mount) -> list[dg.AssetCheckSpec]:
    return [
        dg.AssetCheckSpec(name, asset=mount.key(asset), description=text)
        for name, (assets, text) in CHECKS.items()
        for asset in assets
    ]


def evaluate(run: Run, keys: Iterable[dg.AssetCheckKey]) -> Iterator[dg.AssetCheckEvaluation]:
    health = Health(run.warehouse, run.findings)
    for key in sorted(keys, key=str):
        asset = key.asset_key.path[-1]
        verdict = fits_model(health.warehouse, asset) if key.name == "fits_model" else getattr(health, key.name)(asset)
        yield _evaluation(key.asset_key, key.name, verdict)


def _evaluation(asset: dg.AssetKey, check: str, verdict: Verdict) -> dg.AssetCheckEvaluation:
    if not verdict.faults:
        return dg.AssetCheckEvaluation(asset_key=asset, check_name=check, passed=True)
    first, shown = verdict.faults[0], verdict.faults[:FAULTS_SHOWN]
    where = place(first.get("file"), first.get("line")) or first.get("share_class")
    return dg.AssetCheckEvaluation(
        asset_key=asset,
        check_name=check,
        passed=False,
        severity=dg.AssetCheckSeverity.WARN if verdict.only_warnings else dg.AssetCheckSeverity.ERROR,
        description=": ".join(filter(None, [where, first["message"]])),
        metadata={
            "faults": len(verdict.faults),
            "first faults": table(shown, "share_class", "file", "line", "cause", "value", "message"),
        },
    )
