"""What a publisher should know about a release, though it holds nothing back."""

import datetime
from collections.abc import Collection, Iterator

import pyarrow.compute as pc

from fundperf_pipeline.findings.reader import gathered, queried_findings
from fundperf_pipeline.phrases import some_of
from fundperf_pipeline.publish.content import ReleaseContent
from fundperf_pipeline.publish.documents.sections import gaps
from fundperf_pipeline.publish.formats.pdf import can_be_printed
from fundperf_pipeline.publish.gate.candidates import unowned_texts
from fundperf_pipeline.publish.gate.marketing import MARKETING
from fundperf_pipeline.publish.release.archive import lost_releases, read_manifest, releases_before
from fundperf_pipeline.registry import merged
from fundperf_pipeline.standards.publication import Publication, publication_of
from fundperf_pipeline.standards.reasons import REASONS
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

_MOST_WARNINGS = 5


def cautions(warehouse: Warehouse, content: ReleaseContent) -> list[str]:
    cases: dict[str, Collection[str]] = {
        "These releases are gone from published/, so no notice corrects them. If readers got them, put them back"
        " and publish again": lost_releases(warehouse, content.as_of),
        "Figures that you published for earlier month ends are corrected; publish these again for their notice": (
            content.corrections.other_months if content.corrections else ()
        ),
        "Exchange rates name no source, which the factsheets must name; deliver it in the column source (SFAMA 25)": [
            profile["share_class"]
            for profile in content.profiles
            if any(rate["lacks_source"] for rate in [*profile["conversions"], *profile.get("index_conversions", ())])
        ],
        "These texts are missing in a language of the release, so its factsheets go without": [
            f"{row['kind']} of {row['share_class']} in {row['language']}"
            for profile in content.profiles
            for row in profile["texts"] or ()
            if row["text"] is None
        ],
        "These names in texts are no class, fund or company, so their texts are not used": unowned_texts(warehouse),
        "No class has these companies of [publish.companies] as its company": (
            content.settings.companies.keys() - content.companies.values()
        ),
    }
    for name, standard in content.standards.items():
        if (publication := publication_of(standard)).expected or publication.cautions:
            cases |= _of_standard(warehouse, content, name, publication)
    unprintable = "The PDFs' fonts lack characters in these names or texts, and show boxes; the pages have them"
    cases[unprintable] = list(_unprintable(content))
    cases["These indices' own figures are left out, as they rest on suspect data (`fundperf findings`)"] = {
        hold.share_class for hold in content.verdict.suspect_indices
    }
    cases |= _of_marketing(content)
    listed = [f"{message}: {some_of(names)}." for message, names in cases.items() if names]
    return listed + content.open_warnings


def open_warnings(warehouse: Warehouse, released: list[str], as_of: datetime.date) -> list[str]:
    """Name the open warnings, up to this month end, on what the release uses. Suspect moves and the latest lead."""
    if not released or not (cases := [each for each in queried_findings(warehouse) if each.severity == "warning"]):
        return []
    series = set(warehouse.column(SQL.used_series, released=released))
    used = {each.finding for each in cases if each.share_class in series and (each.date or as_of) <= as_of}
    found = [each for each in gathered(warehouse, cases) if used.intersection(each.members)]
    found.sort(key=lambda each: (each.cause == "suspect_move", each.date or datetime.date.min), reverse=True)
    told = [f"Finding {each.finding} is open: {each.message}" for each in found[:_MOST_WARNINGS]]
    rest = [each.finding for each in found[_MOST_WARNINGS:]]
    return [*told, f"So are {some_of(rest)}: see `fundperf findings`."] if rest else told


def _of_marketing(content: ReleaseContent) -> dict[str, Collection[str]]:
    """Find the classes whose factsheets a setting keeps from meeting a rule in full, and those that have none."""
    addresses = {company: content.settings.of_company(company).documents_at for company in content.brandings}
    shown = {
        p["share_class"]: content.audiences[p["share_class"]] for p in content.profiles if content.public_standards(p)
    }
    cases = {
        "documents": [n for n, each in shown.items() if not each.is_group and not addresses[content.companies[n]]],
        "twelve_months": [
            n for n, each in shown.items() if each.is_in_eu and not each.hides_young and content.as_of < each.mature_on
        ],
    }
    internal = "These classes have no factsheet, as none of their released standards has public = true"
    return {"{rule} {warning}".format(**MARKETING[rule]): names for rule, names in cases.items()} | {
        internal: [profile["share_class"] for profile in content.profiles if profile["share_class"] not in shown]
    }


def _of_standard(
    warehouse: Warehouse, content: ReleaseContent, standard: str, publication: Publication
) -> dict[str, Collection[str]]:
    """Find the classes of each warning. The standard's file says which it has, and in what words."""
    own = content.figures.filter((pc.field("standard") == standard) & pc.field("converted_from").is_null())
    listed = own.group_by("share_class").aggregate([("metric", "distinct")]).to_pydict()
    present = dict(zip(listed["share_class"], listed["metric_distinct"], strict=True))
    profiles = {profile["share_class"]: profile for profile in content.profiles if standard in profile["standards"]}
    kinds = {name: profile["kind"] for name, profile in profiles.items()}
    lacking = {name: gaps(content.standards[standard], each, present.get(name, [])) for name, each in profiles.items()}
    rates = own.filter((pc.field("metric") == "risk_free_pa") & pc.field("value").is_null()).to_pylist()
    unrated = {row["share_class"] for row in rates if REASONS[row["reason_code"]].kind == "no_interest_rate"}
    found = merged("release", "cautions", content, profiles, present)
    for name, table in content.attachments.items():
        found[name] = set(table.filter(pc.field("reason").is_valid())["share_class"].to_pylist())
    found["rates"] = unrated & {name for name, kind in kinds.items() if kind != "alternative"}
    found["overdue"] = list(_overdue(warehouse, content.as_of, standard, publication, kinds))
    expected = {text: [n for n in lacking if metric in lacking[n]] for metric, text in publication.expected.items()}
    return expected | {text: found[name] for name, text in publication.cautions.items()}


def _unprintable(content: ReleaseContent) -> Iterator[str]:
    publishers = [content.settings.of_company(company).company for company in content.brandings]
    if not can_be_printed(f"{publishers} {content.settings.ter_concept}"):
        yield "the settings under [publish]"
    for profile in content.profiles:
        sources = {source for rate in profile["conversions"] for source in rate["sources"]}
        named = [fact["period"] for fact in content.facts_by_class.get(profile["share_class"], ())]
        if not can_be_printed(str(profile | {"growth": named, "conversions": sources, "fund": None})):
            yield profile["share_class"]


def _overdue(
    warehouse: Warehouse, as_of: datetime.date, standard: str, publication: Publication, kinds: dict[str, str]
) -> Iterator[str]:
    limits = {name: 12 if kind in publication.yearly_kinds else publication.most_months for name, kind in kinds.items()}
    for release in reversed(releases_before(warehouse.workspace, as_of)):
        if not limits:
            return
        manifest = read_manifest(release)
        then = datetime.date.fromisoformat(manifest["as_of"])
        months = 12 * (as_of.year - then.year) + as_of.month - then.month
        for name, standards in manifest["released"].items():
            if standard in standards and name in limits and months > limits.pop(name):
                yield name
