"""What a publisher should know about a release, though it holds nothing back."""

import datetime
from collections.abc import Iterator

import pyarrow.compute as pc

from fundperf_pipeline.phrases import some_of
from fundperf_pipeline.publish.archive import read_manifest, releases_before
from fundperf_pipeline.publish.edition import Edition
from fundperf_pipeline.warehouse.connection import Warehouse


def cautions(warehouse: Warehouse, edition: Edition) -> list[str]:
    """Reads the temporary tables that gathering the edition has left."""
    under_oak = {profile["share_class"] for profile in edition.profiles if "oak" in profile["standards"]}
    costed = edition.figures.filter((pc.field("standard") == "oak") & (pc.field("metric") == "ter"))
    with_ter = set(costed["share_class"].to_pylist())
    cases = {
        "Priced on last year's 31 December, but not yet on this year's": warehouse.column(
            "release/missing_year_end_prices", as_of=edition.as_of
        ),
        "Exchange rates name no source, so the factsheets name their file (SFAMA 25)": [
            profile["share_class"]
            for profile in edition.profiles
            if any(rate["lacks_source"] for rate in profile["conversions"])
        ],
        "OAK 2 asks for the TER, and no costs were delivered": under_oak - with_ter,
        "OAK 2 asks for a recognised TER concept; name yours with ter_concept under [publish]": (
            () if edition.settings.ter_concept else with_ter
        ),
        "OAK 1 asks for a publication every quarter (real estate: every year), and the last one is older": list(
            _overdue_groups(warehouse, edition)
        ),
    }
    return [f"{message}: {some_of(names)}." for message, names in cases.items() if names]


def _overdue_groups(warehouse: Warehouse, edition: Edition) -> Iterator[str]:
    sought = {p["share_class"]: p["kind"] for p in edition.profiles if "oak" in p["standards"]}
    for release in reversed(releases_before(warehouse.workspace, edition.as_of)):
        if not sought:
            return
        manifest = read_manifest(release)
        then = datetime.date.fromisoformat(manifest["as_of"])
        months = 12 * (edition.as_of.year - then.year) + edition.as_of.month - then.month
        for name, standards in manifest["released"].items():
            if "oak" in standards and name in sought and months > (12 if sought.pop(name) == "real_estate" else 3):
                yield name
