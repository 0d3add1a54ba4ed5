"""`exports`: the Parquet files and tables that `[exports]` asks for. Without that setting there is no such asset."""

import dagster as dg

from fundperf_pipeline.defs.assets.step import Events, Step
from fundperf_pipeline.defs.mount import Mount

NAME = "exports"


def export_specs(mount: Mount) -> list[dg.AssetSpec]:
    spec = dg.AssetSpec(
        mount.key(NAME),
        deps=[mount.key("figures"), mount.key("adjusted_nav")],
        description="The current figures, series, classes, findings and status, for other programs to read.",
        group_name=mount.group,
        skippable=True,
        kinds={"parquet"},
    )
    return [spec] if NAME in mount.optional_assets else []


def write(step: Step) -> Events:
    if step.selects(NAME):
        yield step.result(NAME, {f"rows written to the {target}": rows for target, rows in step.run.export().items()})
