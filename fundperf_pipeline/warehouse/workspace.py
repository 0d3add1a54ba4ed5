"""A workspace's folder."""

import os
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
        """Locks, temporary files and Dagster's records. No figure depends on what is in here."""
        folder = (self.scratch or self.root) / ".fundperf"
        folder.mkdir(exist_ok=True)
        return folder

    @property
    def cluster(self) -> str | None:
        """The environment goes before the setting, and an empty value there means none."""
        return os.environ.get(CLUSTER_VARIABLE, self.settings.operation.cluster)

    @cached_property
    def settings(self) -> "Settings":
        from fundperf_pipeline.settings import load_settings

        return load_settings(self.settings_file)
