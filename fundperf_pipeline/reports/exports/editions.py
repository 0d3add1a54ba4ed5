"""Putting one run's files in the place of another's, in one step.

An edition is a folder with a subfolder for each table. Readers come to it by two links, of which only the second moves:

    figures -> .latest/figures        .latest -> .editions/5f0c…

Without links the tables' folders are themselves exchanged. All old ones go before the first new one comes.
"""

import os
import shutil
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

from fundperf_pipeline.reports.exports.tables import TABLES

_LATEST, _EDITIONS = ".latest", ".editions"


class Editions:
    """Only files that `is_exported` recognises are ever deleted."""

    def __init__(self, folder: Path, is_exported: Callable[[Path], bool]) -> None:
        self._folder, self._is_exported = folder, is_exported

    def files(self, table: str) -> list[Path]:
        """List the table's exported files that a reader finds now."""
        return sorted(filter(self._is_exported, (self._folder / table).glob("*.parquet")))

    def is_taken(self, table: str, *, was_ours: bool) -> bool:
        """Say whether a user's link, file or folder of files has the table's name."""
        place = self._folder / table
        if place.is_symlink():
            return not _is_our_link(place)
        return place.is_file() or (not was_ours and any(place.glob("*")))

    def switch_to(self, draft: Path, *, plain: bool) -> str | None:
        """Show readers this edition. Returns the name of the one before, if it can still be read."""
        latest, editions = self._folder / _LATEST, self._folder / _EDITIONS
        link = draft.with_name(_LATEST)
        # Windows cannot replace a link to a folder, and many network shares have no links.
        if not plain and os.name != "nt":
            with suppress(OSError):
                link.symlink_to(Path(_EDITIONS, draft.name))
        by_links, before = link.is_symlink(), self._latest()
        editions.mkdir(exist_ok=True)
        edition, retired = draft.rename(editions / draft.name), editions / f"{draft.name}-before"
        # A copy of the export may have folders where we had links.
        if latest.exists() and not latest.is_symlink():
            latest.rename(editions / f"{draft.name}-copy")
        with ExitStack() as undo:
            for place in (self._folder / table for table in TABLES):
                if os.path.lexists(place) and not (by_links and _is_our_link(place)):
                    retired.mkdir(exist_ok=True)
                    undo.callback(place.rename(retired / place.name).rename, place)
            undo.pop_all()
        if by_links:
            link.replace(latest)
        else:
            latest.unlink(missing_ok=True)
        for table in TABLES:
            if not by_links:
                (edition / table).rename(self._folder / table)
            elif not (self._folder / table).is_symlink():
                (self._folder / table).symlink_to(Path(_LATEST, table))
        return before if by_links else None

    def clear_away(self, *, but: str | None) -> None:
        """Delete the old editions. A user's files in a table's folder move on to the one that readers see."""
        for edition in (self._folder / _EDITIONS).glob("*"):
            if edition.name != self._latest():
                for table in TABLES:
                    # What a reader has open, on Windows or a share, waits for the next run.
                    with suppress(OSError):
                        self._clear(edition / table, keeps_exported=edition.name == but)
                with suppress(OSError):
                    edition.rmdir()

    def _clear(self, old: Path, *, keeps_exported: bool) -> None:
        if old.is_symlink():
            old.unlink()
            return
        for file in old.iterdir():
            if not self._is_exported(file):
                if not os.path.lexists(onward := self._folder / old.name / file.name):
                    file.rename(onward)
            elif not keeps_exported:
                file.unlink()
        old.rmdir()

    def _latest(self) -> str | None:
        latest = self._folder / _LATEST
        return latest.readlink().name if latest.is_symlink() else None


def carry_over(file: Path, name: Path) -> None:
    """Give a file a second name, or copy it where the file system has no hard links."""
    try:
        name.hardlink_to(file)
    except OSError:
        shutil.copy2(file, name)


def _is_our_link(place: Path) -> bool:
    return place.is_symlink() and place.readlink() == Path(_LATEST, place.name)
