"""What the capabilities declare. Each is a folder with a capability.toml, as sql/ is for what the standards share.

A capability's Python modules are its hooks. They are found by their names, and imported only when they are needed.
"""

import os
import tomllib
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from fundperf_pipeline.errors import FundperfError

PACKAGE = Path(__file__).resolve().parent
# The files that lie at the top of a checkout are inside the package once it is installed.
BUNDLE = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent

_DECLARATION = "capability.toml"


@dataclass(frozen=True)
class Capability:
    folder: Path
    declarations: dict[str, Any]

    @property
    def name(self) -> str:
        return self.folder.name

    def hook(self, module: str, name: str) -> Any:
        """Return what one of its modules has under a name, or None."""
        if not (self.folder / f"{module}.py").is_file():
            return None
        return getattr(import_module(f"fundperf_pipeline.capabilities.{self.name}.{module}"), name, None)


def capability_folders() -> list[Path]:
    """List the folders that hold capabilities: our own, and those of FUNDPERF_CAPABILITIES."""
    more = [Path(each).resolve() for each in os.environ.get("FUNDPERF_CAPABILITIES", "").split(os.pathsep) if each]
    for folder in more:
        if not any(folder.glob(f"*/{_DECLARATION}")):
            raise FundperfError(f"FUNDPERF_CAPABILITIES names {folder}, but no folder in it has a {_DECLARATION}.")
    return [PACKAGE / "capabilities", *more]


@cache
def capabilities() -> list[Capability]:
    """Read every declaration, in the order of their `rank`. The first is that of sql/."""
    files = [file for folder in capability_folders() for file in sorted(folder.glob(f"*/{_DECLARATION}"))]
    found = [
        Capability(file.parent, tomllib.loads(file.read_text(encoding="utf-8")))
        for file in (BUNDLE / "sql" / _DECLARATION, *files)
    ]
    return sorted(found, key=lambda each: each.declarations.get("rank", len(found)))


@cache
def owners(part: str) -> dict[str, Capability]:
    """Find the capability that declares each entry of a part, such as `metrics`."""
    found: dict[str, Capability] = {}
    for capability in capabilities():
        for name in capability.declarations.get(part, ()):
            if (first := found.setdefault(name, capability)) is not capability:
                raise FundperfError(f"{first.folder} and {capability.folder} both declare {part}.{name}. Rename one.")
    return found


def declared(part: str) -> dict[str, Any]:
    """Merge the entries that the capabilities have in a part."""
    return {name: owner.declarations[part][name] for name, owner in owners(part).items()}


@cache
def hooks(module: str, name: str) -> list[Any]:
    """Collect what the capabilities have under this name in a module."""
    return [found for each in capabilities() if (found := each.hook(module, name)) is not None]


def merged(module: str, name: str, *arguments: object) -> dict[str, Any]:
    """Call each capability's hook of this name, and merge the dictionaries that they return."""
    return {key: value for hook in hooks(module, name) for key, value in hook(*arguments).items()}


def files(pattern: str) -> list[Path]:
    """List the files of all capabilities that match a pattern."""
    return [file for each in capabilities() for file in sorted(each.folder.glob(pattern))]
