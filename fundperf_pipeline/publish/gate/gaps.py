"""What a standard expects of a class, and its optional feeds do not give. That holds no class back."""

from collections.abc import Collection

from fundperf_pipeline.standards.publication import Publication
from fundperf_pipeline.warehouse.connection import Row


def gaps(publication: Publication, profile: Row, present: Collection[str]) -> list[str]:
    """`present` are the metrics of the class's figures under that standard."""
    wanted = {
        "ter": "ter_isa_nav" not in present,
        # Below a year nothing is annualised, so there is no IRR.
        "irr": profile["closed"] and (profile["price_date"] - profile["first_date"]).days >= 365,
        "tracking_error_ex_ante": profile["benchmarks"],
        "modified_duration": profile["asset_class"] in ("bonds", "money_market") or profile["holds_bonds"],
        "rent_loss_rate": profile["kind"] == "real_estate",
    }
    return [metric for metric in publication.expected if wanted.get(metric, True) and metric not in present]
