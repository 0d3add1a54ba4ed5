"""File names for classes, companies and tables, safe on every system whatever those are called."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from fundperf_pipeline.hashes import sha256

# Windows reserves these names, with any extension.
_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
_LONGEST = 60


def file_stems(names: Sequence[str]) -> dict[str, str]:
    """Name the files. An identifier that is not plain, or differs from another only in case, gets its hash."""
    alike = Counter(name.casefold() for name in names)
    stems = {}
    for name in names:
        letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        stem = re.sub(r"[^A-Za-z0-9_-]+", "-", letters).strip("-")[:_LONGEST]
        if not stem or stem != name or _DEVICES.fullmatch(stem) or alike[name.casefold()] > 1:
            stem = f"{stem or 'class'}+{sha256(name)[:10]}"
        stems[name] = stem
    return stems
