"""The steps of the ledger, and the models that each one stores."""

from fundperf_pipeline.registry import declared
from fundperf_pipeline.warehouse.models import SINGLE_FIGURES, Model, models_of

# Market series are judged first, as a distribution may be converted at their rates. Both run the models of `prices`.
PRICE_STEPS = ("markets", "prices")

# The assets that are partitioned by fund × month, and the steps that each one carries out.
_ASSETS = {step: entry.get("asset", step) for step, entry in declared("steps").items()}
ASSET_STEPS = {asset: tuple(step for step in _ASSETS if _ASSETS[step] == asset) for asset in _ASSETS.values()}
FIGURE_STEPS = tuple(step for steps in ASSET_STEPS.values() for step in steps)


def stored_by(*steps: str) -> dict[str, Model]:
    """Find the models that these steps store: first those with a table of their own, then those of long figures."""
    declared = ["prices" if step in PRICE_STEPS else step for step in steps]
    return {
        name: model
        for step in declared
        for kind in ("stored", "figures")
        for name, model in models_of(kind, step=step).items()
    }


def tables_of(*steps: str) -> list[str]:
    """List the tables that hold the rows of these steps."""
    names = (name if model.kind == "stored" else SINGLE_FIGURES for name, model in stored_by(*steps).items())
    return [f"history.{name}" for name in dict.fromkeys(names)]
