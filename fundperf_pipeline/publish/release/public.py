"""The folder public/: each class's latest released documents, and the notices. It follows from published/ alone."""

import datetime
import json
import shutil
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

import pikepdf

from fundperf_pipeline.publish.documents.factsheet import FACTSHEETS, FIGURES_IN_FULL
from fundperf_pipeline.publish.documents.wording import Wording
from fundperf_pipeline.publish.formats.pages import NOTICE, SHARED_ASSETS, built_in_page
from fundperf_pipeline.publish.formats.public_part import CONTENTS, PUBLIC_PART
from fundperf_pipeline.publish.release import archive
from fundperf_pipeline.reports.exports.editions import carry_over
from fundperf_pipeline.standards.publication import label_of
from fundperf_pipeline.warehouse.workspace import Workspace
from fundperf_pipeline.whole_files import replace_folder

PUBLIC = "public"

# A class's or a notice's entry in a release's contents, with the release's own keys and its `source` folder.
Entry = dict[str, Any]


def update_public(workspace: Workspace) -> list[str]:
    """Bring the folder in line with the releases, in one step. Return a warning if it stays as it was."""
    folder = workspace.published.with_name(PUBLIC).resolve()
    partial = folder.with_name(f".{folder.name}.partial")
    shutil.rmtree(partial, ignore_errors=True)
    if not (releases := [each for each in archive.all_releases(workspace) if (each / PUBLIC_PART).is_file()]):
        return []
    names, (has, ours) = [f"{each.parent.name}/{each.name}" for each in releases], _listed_in(folder)
    if has == names:
        return []
    try:
        if not has and folder.exists() and any(folder.iterdir()):
            return [f"{folder} holds files that fundperf did not put there, so it is left alone. Move it away."]
        _assemble(releases, names, workspace.make_folder(partial))
        _keep_others(folder, ours, partial)
        replace_folder(folder, partial)
    except (OSError, BadZipFile, KeyError) as error:
        return [f"{folder} is out of date, as it could not be replaced: {error}. Mend that, and publish again."]
    finally:
        shutil.rmtree(partial, ignore_errors=True)
    return []


def _listed_in(folder: Path) -> tuple[list[str], set[str]]:
    """Return the releases that the folder was made from, and the files that they gave it."""
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        contents = json.loads((folder / CONTENTS).read_bytes())
        documents = (file for each in contents["classes"].values() for file in each["files"])
        return contents["releases"], {*documents, *contents["notices"], *contents["assets"]}
    return [], set()


def _keep_others(folder: Path, ours: set[str], new: Path) -> None:
    """Copy what a user has added to the folder, such as a prospectus or a web server's rules of access."""
    for path in folder.rglob("*"):
        file = path.relative_to(folder).as_posix()
        if file not in ours and (path.is_symlink() or path.is_file()) and not (new / file).exists():
            (new / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(path, new / file, follow_symlinks=False)


def _assemble(releases: list[Path], names: list[str], folder: Path) -> None:
    classes, notices, latest = _choose(releases)
    by_source, beside = defaultdict[Path, list[str]](list), dict[str, Entry]()
    for entry in sorted([*classes.values(), *notices], key=lambda entry: _order(entry["as_of"], entry["release"])):
        by_source[entry["source"]] += entry["files"]
        beside |= dict.fromkeys(entry["beside"], entry)
    logo = latest["brand"]["logo"]
    beside |= {f"assets/{name}": latest for name in (*SHARED_ASSETS, logo) if name}
    for source, files in by_source.items():
        with ZipFile(source / PUBLIC_PART) as part:
            part.extractall(folder, files)
    for file, entry in beside.items():
        (folder / file).parent.mkdir(exist_ok=True)
        if entry.get("notices") and file.endswith(".pdf"):
            with suppress(pikepdf.PdfError):
                _relink(entry["source"] / file, folder / file, entry["notices"])
        if not (folder / file).exists():
            carry_over(entry["source"] / file, folder / file)
    (folder / "index.html").write_text(_index(classes, notices, latest), encoding="utf-8", newline="\n")
    listed = {
        name: {key: entry[key] for key in ("name", "isin", "as_of", "release")} | {"files": _documents(entry)}
        for name, entry in sorted(classes.items())
    }
    contents = {"releases": names, "classes": listed, "notices": [file for each in notices for file in each["files"]]}
    contents["assets"] = sorted(file for file in beside if file.startswith("assets/"))
    (folder / CONTENTS).write_text(json.dumps(contents, ensure_ascii=False, indent=1), encoding="utf-8")


def _choose(releases: list[Path]) -> tuple[dict[str, Entry], list[Entry], Entry]:
    """Find each class's latest documents, unless a notice has since corrected them, and the last release's own keys."""
    classes: dict[str, Entry] = {}
    notices: list[Entry] = []
    for release in releases:
        with ZipFile(release / PUBLIC_PART) as part:
            contents = json.loads(part.read(CONTENTS))
        own = {key: contents[key] for key in ("as_of", "release", "published_on", "brand", "language")}
        own["source"] = release
        for name, last in contents["removes"].items():
            if name in classes and _order(classes[name]["as_of"], classes[name]["release"]) <= _order(*last):
                del classes[name]
        classes |= {name: own | entry for name, entry in contents["classes"].items()}
        notices += [own | entry for entry in contents["notices"]]
    # Two classes whose names differ only in case share their files if they were never in one release.
    owners = {entry["files"][0].casefold(): name for name, entry in sorted(classes.items(), key=_by_release)}
    return {name: classes[name] for name in owners.values()}, notices, own


def _order(as_of: str, release: str) -> tuple[str, int]:
    return as_of, int(release[1:])


def _by_release(item: tuple[str, Entry]) -> tuple[str, int]:
    return _order(item[1]["as_of"], item[1]["release"])


def _relink(source: Path, target: Path, notices: str) -> None:
    """Copy a corrected document, with its link to the notice where that lies in public/."""
    with pikepdf.open(source) as pdf:
        for link in (each for page in pdf.pages for each in page.get("/Annots", ()) if "/URI" in each.get("/A", ())):
            link.A.URI = str(link.A.URI).replace(f"../{NOTICE}.", f"../{notices}/{NOTICE}.")
        pdf.save(target, deterministic_id=True, fix_metadata_version=False)


def _documents(entry: Entry) -> list[str]:
    return sorted(file for file in (*entry["files"], *entry["beside"]) if not file.startswith("assets/"))


def _index(classes: dict[str, Entry], notices: list[Entry], latest: Entry) -> str:
    words, day, rows = Wording(latest["language"], 2), datetime.date.fromisoformat, list[Entry]()
    for entry in sorted(classes.values(), key=lambda entry: entry["name"].casefold()):
        links: dict[str, dict[str, list[tuple[str, str]]]] = {}
        for file in _documents(entry):
            *language, kind = file.rpartition("/")[2].split(".")[1:]
            text = language[0] if language and kind == "html" else kind.upper()
            links.setdefault(file.partition("/")[0], {}).setdefault("".join(language), []).append((text, file))
        rows.append(entry | {"as_of": day(entry["as_of"]), "links": links})
    ours = {FACTSHEETS: words("factsheet"), FIGURES_IN_FULL: words("all_figures"), "figures": words("data")}
    places = {place for row in rows for place in row["links"]}
    headings = {place: ours.get(place) or label_of(place) for place in (*ours, *sorted(places)) if place in places}
    dated = [each | {"as_of": day(each["as_of"]), "on": day(each["published_on"])} for each in reversed(notices)]
    terms = {"classes": rows, "notices": dated, "headings": headings}
    return built_in_page("public.html", {"words": words, "brand": latest["brand"], "top": ""} | terms)
