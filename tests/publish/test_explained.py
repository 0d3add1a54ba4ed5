"""Whatever a factsheet shows, `explain` finds under the name that the reader sees."""

import datetime
import re

from fundperf_pipeline.publish.documents.composer import anchor_of
from fundperf_pipeline.tracing.explain import FigureKey
from fundperf_pipeline.tracing.explain.derivation import explain_stored, key_of, stored_figures
from fundperf_pipeline.tracing.explain.request import requested_key
from tests.publish.releases import PLACES, derivations_of
from tests.tracing.connection import held_open

CLASSES = ["SFAMA", "OEKB", "OAK", "HOUSE", "BVI"]


def shown(page):
    """Each figure's anchor, with its column's heading. A year's column is the period, whatever it is stored as."""
    for link in page.xpath("//table//a[@class='figure']"):
        cell = link.xpath("ancestor::td")[0]
        headings = [
            heading.text_content().strip()
            for heading in cell.xpath("ancestor::table/thead/tr[1]/*")
            for _ in range(int(heading.get("colspan", 1)))
        ]
        yield link.get("href").partition("#")[2], headings[cell.getparent().index(cell)]
    yield from (
        (link.get("href").partition("#")[2], "") for link in page.xpath("//a[@class='figure'][not(ancestor::table)]")
    )


def charted(page):
    """The calendar years of the bar chart: after each year stand the fund's return and any benchmark's."""
    texts = page.xpath("(//svg)[last()]//text/text()")
    for year, values in re.findall(r"\b(\d{4})((?: -?\d+\.\d)+)", " ".join(texts).replace("−", "-")):
        yield from ((year, *each) for each in zip(("fund", "benchmark"), values.split(), strict=False))


def test_every_figure_of_a_release_s_factsheets_can_be_explained(assorted):
    with held_open(assorted.company) as warehouse:
        wanted, bars = {}, {}
        for name in CLASSES:
            released = {anchor_of(row): row for row in assorted.rows(share_class=name)}
            page, in_full = (assorted.page(name, place=place) for place in PLACES)
            for anchor, heading in dict(reversed([*shown(in_full), *shown(page)])).items():
                row = released[anchor]
                named = {part: row[part] for part in ("share_class", "standard", "subject", "currency", "metric")}
                day = datetime.date.fromisoformat(row["as_of"])
                if heading.isdigit() and row["period"] != "YTD":
                    key = requested_key(warehouse, None, **named, period=heading)
                else:
                    key = FigureKey(as_of=day, **named, period=row["period"])
                wanted[key] = float(row["value"]) if row["value"] else None
            for year, subject, printed in charted(page):
                bars[requested_key(warehouse, None, share_class=name, subject=subject, period=year)] = printed
        days = {key.as_of for key in wanted}
        stored = [
            row for day in days for row in stored_figures(warehouse, CLASSES, day) if key_of(row) in wanted | bars
        ]
        explained = explain_stored(warehouse, stored, in_full=False)
    values = {each.key: each.value for each in explained}
    assert {key.share_class for key in wanted} == set(CLASSES)
    assert {key: values[key] for key in wanted} == wanted
    assert len(bars) == 3 * 6 and {key: f"{values[key]:.1f}" for key in bars} == bars
    assert all(each.agrees and (each.steps or each.reason) for each in explained)


def test_every_figure_links_to_a_derivation_that_exists(ruled):
    for name in ruled.manifest["released"]:
        derivations = derivations_of(ruled.folder / "derivations" / f"{name}.html")
        pages = [ruled.page(name, place=place) for place in PLACES]
        anchors = [link.get("href").partition("#")[2] for page in pages for link in page.find_class("figure")]
        assert anchors
        assert all(derivations[anchor]["Notes"] for anchor in anchors)
