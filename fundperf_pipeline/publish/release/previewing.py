"""One class's documents as a release would have them, to look at. Nothing is released."""

import datetime
from pathlib import Path

from fundperf_pipeline.calculation.compute import Progress
from fundperf_pipeline.errors import FundperfError, UsageError
from fundperf_pipeline.publish.documents.factsheet import FACTSHEETS
from fundperf_pipeline.publish.formats.factsheets import Factsheets, write_notices
from fundperf_pipeline.publish.formats.pdf import print_queue
from fundperf_pipeline.publish.gate.rules import check_dates
from fundperf_pipeline.publish.release.publishing import current_content
from fundperf_pipeline.warehouse.locks import run_lock
from fundperf_pipeline.warehouse.workspace import Workspace

FOLDER = "preview"


def preview_class(
    workspace: Workspace, share_class: str, as_of: datetime.date, on: datetime.date, progress: Progress
) -> tuple[list[Path], list[str]]:
    """Return the factsheets' files, and what keeps any of the class's standards off them."""
    check_dates(as_of, on)
    with run_lock(workspace):
        content, _ = current_content(workspace, as_of, on, progress, only=share_class)
        if share_class not in content.companies:
            raise UsageError(f"{share_class} is not in share_classes. `fundperf status` lists the classes.")
        verdict = content.verdict
        held = [f"{h.standard}: {h.problem} {h.remedy}" for h in verdict.held_back if h.share_class == share_class]
        if not content.profiles:
            why = held or [
                f"{left.standard}: {left.why}" for left in verdict.left_out if left.share_class == share_class
            ]
            raise FundperfError("\n  ".join([f"{share_class} would have no factsheet as of {as_of}.", *why]))
        if not content.public_standards(content.profiles[0]):
            why = ["None of its released standards has public = true under [standards].", *held]
            raise FundperfError("\n  ".join([f"{share_class} would have no factsheet as of {as_of}.", *why]))
        folder = workspace.make_folder(workspace.root / FOLDER)
        factsheets = Factsheets(folder, content, FOLDER.upper(), with_companies=False, is_draft=True)
        with print_queue(workspace) as queue:
            factsheets.write(workspace, queue, progress)
        site = factsheets.inside[content.companies[share_class]]
        names = {share_class: content.profiles[0]["name"]}
        if share_class in content.corrected:
            write_notices([site], names, site.languages)
        site.write_index(factsheets.overview_of(site), names)
    stems = (f"{factsheets.stems[share_class]}.{words.tag}" for words in site.languages)
    return [site.folder / FACTSHEETS / f"{stem}.{kind}" for stem in stems for kind in ("html", "pdf")], held
