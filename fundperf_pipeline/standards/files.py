"""The files of the built-in standards. One may bring `families`, `metrics`, `reasons` and `terms` that are its own,
written as in the catalogues of those."""

import tomllib
from pathlib import Path
from typing import Any

PARTS = ("families", "metrics", "reasons", "terms")

FILES = {
    path.stem: tomllib.loads(path.read_text(encoding="utf-8"))
    for path in sorted(Path(__file__).with_name("built_in").glob("*.toml"))
}


def brought(part: str) -> dict[str, Any]:
    """The entries that the standards add to a catalogue."""
    return {name: entry for file in FILES.values() for name, entry in file.get(part, {}).items()}
