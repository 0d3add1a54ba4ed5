"""A release's `public.zip`: what it adds to public/, but for the PDFs and assets that the release has anyway."""

import io
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from fundperf_pipeline.plain_text import write_rows
from fundperf_pipeline.publish.content import ReleaseContent
from fundperf_pipeline.publish.documents.document import Document
from fundperf_pipeline.publish.documents.wording import places_of
from fundperf_pipeline.publish.formats.branding import brand_of
from fundperf_pipeline.publish.formats.file_names import file_stems
from fundperf_pipeline.publish.formats.pages import NOTICE, Site
from fundperf_pipeline.standards.rounding import rounded
from fundperf_pipeline.warehouse.connection import Row

PUBLIC_PART, CONTENTS = "public.zip", "contents.json"

_KEY = ("share_class", "as_of", "standard", "subject", "currency", "metric", "period")
_FIGURE = (*_KEY, "value", "unit", "start_date", "end_date")
_CHANGE = (*_KEY, "old_value", "new_value", "unit")


class PublicSite(Site):
    """One company's pages. public/ has the notices of many releases, so each lies in a folder of its own."""

    def __init__(self, archive: ZipFile, content: ReleaseContent, release: str, notices: str) -> None:
        shown = [profile for profile in content.profiles if content.public_standards(profile)]
        super().__init__(Path(), replace(content, profiles=shown), release, is_handed_out=True)
        self._archive, self.notices = archive, notices
        self.files: list[str] = []
        self.pdfs: list[str] = []

    def write(self, file: str, content: str | bytes) -> None:
        if isinstance(content, str):
            content = content.replace(f"../{NOTICE}.", f"../{self.notices}/{NOTICE}.")
        self._archive.writestr(file, content)
        self.files.append(file)

    def write_class(self, stem: str, profile: Row, figures: Sequence[Row], notes: Sequence[Row]) -> None:
        """Write the final figures that the class's investors see, as they are published, with their notes."""
        content, audience, rows = self.content, self.content.audiences[profile["share_class"]], []
        for figure in figures:
            if figure["value"] is not None and audience.sees(figure, content.as_of):
                # A class on a scale, such as the risk indicator, is that of the key information document in force.
                supplied: Row = profile["supplied"] if figure["unit"] == "count" else {}
                value = supplied.get(figure["metric"]) or figure["value"]
                places = places_of(figure["metric"], content.settings.decimals)
                rows.append({name: figure[name] for name in _FIGURE} | {"value": float(rounded(value, places))})
        self._write_csv(f"figures/{stem}.csv", _FIGURE, rows)
        said = {words.tag: [n["text"] for n in notes if n["language"] == words.tag] for words in self.languages}
        whole = {name: profile[name] for name in ("share_class", "name", "isin", "currency")}
        whole |= {"as_of": content.as_of, "release": self.release, "notes": said, "figures": rows}
        self.write(f"figures/{stem}.json", json.dumps(whole, default=str, ensure_ascii=False, separators=(",", ":")))

    def write_notice(self, document: Document, pdf: bytes, place: str = "") -> None:
        super().write_notice(document, pdf, self.notices)

    def write_changes(self) -> None:
        """Write the list that the notice links to."""
        rows = []
        for row in self.content.told:
            sides = {side: row[side] for side in ("old_value", "new_value") if row[side] is not None}
            rows.append(row | {side: float(rounded(value, row["places"])) for side, value in sides.items()})
        self._write_csv(f"{self.notices}/restatements.csv", _CHANGE, rows)

    def _write_csv(self, file: str, columns: Sequence[str], rows: Sequence[Row]) -> None:
        write_rows(text := io.StringIO(), [columns, *([row[name] for name in columns] for row in rows)], "\r\n")
        self.write(file, text.getvalue())


@contextmanager
def public_sites(
    folder: Path, whole: ReleaseContent, parts: dict[str, ReleaseContent], release: str, stems: dict[str, str]
) -> Iterator[dict[str, PublicSite]]:
    """Yield a site for each company's part of a release. The block's end lists what was written to them."""
    endings = {"": ""} | {name: f"-{stem}" for name, stem in file_stems([*filter(None, parts)]).items()}
    with ZipFile(folder / PUBLIC_PART, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        sites = {
            company: PublicSite(archive, content, release, f"notices/{whole.as_of}-{release}{endings[company]}")
            for company, content in parts.items()
        }
        yield sites
        archive.writestr(CONTENTS, json.dumps(_contents(whole, sites.values(), release, stems), default=str))


def _contents(whole: ReleaseContent, sites: Iterable[PublicSite], release: str, stems: dict[str, str]) -> Row:
    """List the classes and notices, each with its `files` in the archive and those that lie `beside` it."""
    classes, notices = {}, []
    for site in sites:
        content, logo = site.content, site.content.branding.logo
        assets = [f"assets/{logo.name}"] if logo else []
        own = [file for file in site.files if file.startswith(f"{site.notices}/")]
        files, pdfs = _by_stem(set(site.files).difference(own)), _by_stem(site.pdfs)
        if own:
            named = {"company": content.settings.company, "languages": content.settings.languages}
            notices.append(named | {"folder": site.notices, "files": own, "beside": assets})
        for profile in content.profiles:
            name, stem = profile["share_class"], stems[profile["share_class"]]
            classes[name] = {"name": profile["name"], "isin": profile["isin"], "files": files[stem]}
            classes[name] |= {"beside": pdfs[stem] + assets, "notices": name in content.corrected and site.notices}
    # Each with the last release whose documents of it are outdated, or were not meant for investors after all.
    former = whole.corrections and [whole.corrections.former.parent.name, whole.corrections.former.name]
    removes: Row = dict.fromkeys(sorted(whole.corrected), former)
    removes |= {name: [whole.as_of, release] for name, audience in whole.audiences.items() if not audience.standards}
    own_keys = {"as_of": whole.as_of, "release": release, "published_on": whole.on, "brand": brand_of(whole)}
    listed = {"classes": classes, "notices": notices, "removes": removes}
    return own_keys | {"language": whole.settings.languages[0]} | listed


def _by_stem(files: Iterable[str]) -> dict[str, list[str]]:
    found = defaultdict(list)
    for file in sorted(files):
        found[file.rpartition("/")[2].partition(".")[0]].append(file)
    return found
