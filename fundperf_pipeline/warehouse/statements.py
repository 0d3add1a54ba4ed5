"""SQL that is no model: bookkeeping, in a file beside the module that runs it, and the schema and macros."""

import re
from functools import cache, cached_property
from pathlib import Path

from fundperf_pipeline.registry import BUNDLE


class Statements:
    """The statements of ledger.sql for ledger.py. Each begins with `-- name: clear`, and is the attribute `clear`.

    `others` are further files beside it.
    """

    def __init__(self, module_file: str, *others: str) -> None:
        self._path, self._others = Path(module_file).with_suffix(".sql"), others

    @cached_property
    def _texts(self) -> dict[str, str]:
        whole = "".join(path.read_text("utf-8") for path in (self._path, *map(self._path.with_name, self._others)))
        _, *parts = re.split(r"^-- name: (\w+)\n", whole, flags=re.MULTILINE)
        return {name: text.rstrip().removesuffix(";") for name, text in zip(parts[::2], parts[1::2], strict=True)}

    def __getattr__(self, name: str) -> str:
        if name.startswith("_") or name not in self._texts:
            raise AttributeError(f"{self._path} has no statement {name}")
        return self._texts[name]


def filled(statement: str, **identifiers: str) -> str:
    """Fill a statement's `{{ marks }}`. They take names declared in the code, never users' text."""
    return re.sub(r"\{\{ (\w+) \}\}", lambda mark: identifiers[mark[1]], statement)


def quoted(identifier: str) -> str:
    return '"' + identifier.replace('"', '""') + '"'


@cache
def scripts(folder: str) -> list[str]:
    """Read the files of a folder of sql/, in the order of their names."""
    return [file.read_text("utf-8").rstrip().removesuffix(";") for file in sorted(BUNDLE.glob(f"sql/{folder}/*.sql"))]
