"""A workspace's folder."""

import os
import stat
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from fundperf_pipeline.errors import UsageError

if TYPE_CHECKING:
    from fundperf_pipeline.settings import Settings

CLUSTER_VARIABLE = "FUNDPERF_CLUSTER"


@dataclass(frozen=True)
class Workspace:
    """`scratch` moves all that is written to another folder, for trials. Settings are read once per instance."""

    root: Path
    scratch: Path | None = None

    @classmethod
    def at(cls, folder: Path | str) -> "Workspace":
        workspace = cls(Path(folder).expanduser().resolve())
        if not workspace.inbox.is_dir() and not workspace.warehouse.is_file():
            raise UsageError(
                f"{workspace.root} is not a workspace: it has no inbox folder. Name one with -w DIR,"
                " make one with `fundperf init DIR`, or try `fundperf demo`."
            )
        return workspace

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def settings_file(self) -> Path:
        return self.root / "fundperf.toml"

    @property
    def warehouse(self) -> Path:
        return (self.scratch or self.root) / "warehouse.duckdb"

    @property
    def is_writable(self) -> bool:
        return all(os.access(path, os.W_OK) for path in (self.warehouse, self.warehouse.parent))

    @property
    def published(self) -> Path:
        return (self.scratch or self.root) / "published"

    @property
    def state(self) -> Path:
        """Return the folder of locks, temporary files and Dagster's records. No figure depends on what is in it."""
        return self.make_folder(self.state_to_read)

    @property
    def state_to_read(self) -> Path:
        """Return that folder without making it, which one who may only read the workspace cannot."""
        return (self.scratch or self.root) / ".fundperf"

    def make_folder(self, folder: Path) -> Path:
        """Make it and its parents, unless they exist. Those in the workspace give other users no rights.

        What lies inside follows the umask, so that a copy of a release can be served as it is.
        """
        if not folder.is_dir():
            self.make_folder(folder.parent)
            is_ours = folder.resolve().is_relative_to(self.root.resolve())
            folder.mkdir(0o770 if is_ours and self._is_private else 0o777, exist_ok=True)
        return folder

    def keep_private(self, file: Path) -> None:
        """Take other users' rights off a file that we have made, if it is there. Only its owner can."""
        with suppress(FileNotFoundError, PermissionError):
            if self._is_private:
                file.chmod(stat.S_IMODE(file.stat().st_mode) & ~stat.S_IRWXO)

    @property
    def _is_private(self) -> bool:
        """Say whether to shut other users out. A workspace whose warehouse all may read stays open to them."""
        return not (self.warehouse.exists() and self.warehouse.stat().st_mode & stat.S_IROTH)

    @property
    def cluster(self) -> str | None:
        """Return the cluster's address. The environment goes before the setting, and an empty value means none."""
        return os.environ.get(CLUSTER_VARIABLE, self.settings.operation.cluster)

    @cached_property
    def settings(self) -> "Settings":
        from fundperf_pipeline.settings import load_settings

        return load_settings(self.settings_file)
