"""What a publisher should know about a release, though it holds nothing back."""

import datetime
from collections.abc import Iterator

import pyarrow.compute as pc

from fundperf_pipeline.phrases import some_of
from fundperf_pipeline.publish.archive import read_manifest, releases_before
from fundperf_pipeline.publish.edition import Edition
from fundperf_pipeline.publish.oak_gaps import GAPS, oak_gaps
from fundperf_pipeline.publish.pdf import can_be_printed
from fundperf_pipeline.publish.reasons import kind_of
from fundperf_pipeline.warehouse.connection import Warehouse


def cautions(warehouse: Warehouse, edition: Edition) -> list[str]:
    """Reads the temporary tables that gathering the edition has left."""
    oak = edition.figures.filter((pc.field("standard") == "oak") & pc.field("converted_from").is_null())
    listed = oak.group_by("share_class").aggregate([("metric", "distinct")]).to_pydict()
    present = dict(zip(listed["share_class"], listed["metric_distinct"], strict=True))
    groups = [profile for profile in edition.profiles if "oak" in profile["standards"]]
    gaps = {group["share_class"]: oak_gaps(group, present.get(group["share_class"], [])) for group in groups}
    unrated = oak.filter((pc.field("metric") == "risk_free_pa") & pc.field("value").is_null())
    unrated = unrated.select(["share_class", "reason"])
    without_rates = {
        row["share_class"] for row in unrated.to_pylist() if kind_of(row["reason"]) == "no_interest_rate"
    } & {group["share_class"] for group in groups if group["kind"] != "alternative"}
    cases = {
        "These releases are gone from published/, so no notice corrects them. If readers got them, put them back,"
        " over any new one of that name, and publish again": _lost_releases(warehouse, edition.as_of),
        "Figures that you published for earlier month ends are corrected; publish these again for their notice": (
            edition.corrections.other_months if edition.corrections else ()
        ),
        "Priced on last year's 31 December, but not yet on this year's": warehouse.column(
            "release/missing_year_end_prices", as_of=edition.as_of
        ),
        "Exchange rates name no source, so the factsheets name their file (SFAMA 25)": [
            profile["share_class"]
            for profile in edition.profiles
            if any(rate["lacks_source"] for rate in profile["conversions"])
        ],
        **{message: [name for name in gaps if metric in gaps[name]] for metric, message in GAPS.items()},
        "OAK 7 asks for the whole portfolio, and holdings.csv may lack positions; see `fundperf findings`": set(
            edition.holdings.filter(pc.field("reason").is_valid())["share_class"].to_pylist()
        ),
        "OAK 4 asks for the Sharpe ratio and Jensen's alpha; deliver rates in the group's currency": without_rates,
        "OAK 2 asks for a recognised TER concept; name yours with ter_concept under [publish]": (
            () if edition.settings.ter_concept else [name for name in present if "ter" in present[name]]
        ),
        "OAK 1 asks for a publication every quarter (real estate: every year), and the last one is older": list(
            _overdue_groups(warehouse, edition)
        ),
        "The PDFs' fonts lack characters in these names or texts, and show boxes; the pages have them": list(
            _unprintable(edition)
        ),
    }
    return [f"{message}: {some_of(names)}." for message, names in cases.items() if names]


def _lost_releases(warehouse: Warehouse, as_of: datetime.date) -> list[str]:
    """Of the month that a correction would be told against: this one, else the last that was published."""
    made = warehouse.run("release/on_record", as_of=as_of).fetchall()
    names = (f"{month}/{release}" for month, release in made if month == made[-1][0])
    return [name for name in names if not (warehouse.workspace.published / name).is_dir()]


def _unprintable(edition: Edition) -> Iterator[str]:
    if not can_be_printed(f"{edition.settings.company} {edition.settings.ter_concept}"):
        yield "the settings under [publish]"
    for profile in edition.profiles:
        sources = {source for rate in profile["conversions"] for source in rate["sources"]}
        if not can_be_printed(str(profile | {"growth": None, "conversions": sources, "fund": None})):
            yield profile["share_class"]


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
