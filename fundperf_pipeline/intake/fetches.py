"""What a source has fetched waits in a hidden folder beside its files, until a run has taken in all before it.

So no fetch overwrites a file, and a run replaces only what it has taken in.
"""

import shutil
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.warehouse.workspace import Workspace

WHOLE_RESULT = "query.parquet"
# In a whole result's metadata: the name that an increment of that moment would have.
FETCHED_AS = b"fetched_as"

_PREFIX = ".waiting-"


@dataclass(frozen=True, order=True)
class Fetch:
    """The news of one source, which `folder` names by its path under inbox/. Sources asked at once share a number."""

    number: int
    folder: str

    @property
    def feed(self) -> str:
        return self.folder.partition("/")[0]

    def path(self, workspace: Workspace) -> Path:
        return workspace.inbox / self.folder / f"{_PREFIX}{self.number}"

    def files(self, workspace: Workspace) -> Iterator[tuple[str, Path]]:
        """Yield each file's usual path under inbox/, and where it waits."""
        top = self.path(workspace)
        with suppress(FileNotFoundError):
            for path in sorted(filter(Path.is_file, top.rglob("*"))):
                yield f"{self.folder}/{path.relative_to(top).as_posix()}", path

    def move_in(self, workspace: Workspace) -> None:
        """Move the files to their usual paths. A trial only notes that, in its own folder."""
        if workspace.scratch:
            self._note(workspace).touch()
            return
        try:
            for file, path in self.files(workspace):
                (workspace.inbox / file).parent.mkdir(parents=True, exist_ok=True)
                path.replace(workspace.inbox / file)
            shutil.rmtree(self.path(workspace))
        except OSError as error:
            raise FundperfError(
                f"What was fetched cannot be moved into inbox/{self.folder}: {error}. It is kept. Remove what is in"
                " the way or make the folder writable, and call `fundperf run`."
            ) from error

    def is_moved_in_trial(self, workspace: Workspace) -> bool:
        return workspace.scratch is not None and self._note(workspace).exists()

    def _note(self, workspace: Workspace) -> Path:
        return workspace.state / f"{self.folder.replace('/', ' ')} {self.number}"


def waiting_fetches(workspace: Workspace) -> list[Fetch]:
    """List them in their order, also those of a source that the settings no longer have."""
    return sorted(
        Fetch(int(number), f"{feed}/{path.parent.name}")
        for feed in FEED_NAMES
        for path in (workspace.inbox / feed).glob(f"*/{_PREFIX}*")
        if (number := path.name.removeprefix(_PREFIX)).isdecimal()
    )


def next_number(workspace: Workspace) -> int:
    """Return a number after all that wait, also if the clock was set back."""
    return max([time.time_ns(), *(fetch.number + 1 for fetch in waiting_fetches(workspace))])


def sorting_name(file: str, path: Path | None) -> str:
    """Place a whole result among its increments, for a restored warehouse that finds them side by side."""
    if path and path.name == WHOLE_RESULT:
        import pyarrow as pa
        import pyarrow.parquet as pq

        with suppress(OSError, pa.ArrowException, KeyError, ValueError):
            return file.removesuffix(WHOLE_RESULT) + str((pq.read_schema(path).metadata or {})[FETCHED_AS], "ascii")
    return file
