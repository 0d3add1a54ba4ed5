"""File names for classes, companies and tables, safe on every system whatever those are called."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from fundperf_pipeline.hashes import sha256

# Windows reserves these names, with any extension.
_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
_LONGEST = 60
# A folder may also have blanks, accents and a company name's usual marks, but not at its ends.
_READABLE = re.compile(r"\w([\w &(),.'-]*[\w)])?")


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


def folder_names(names: Sequence[str]) -> dict[str, str]:
    """Name the companies' folders: each as the company is called, if that is safe on every system."""
    alike = Counter(unicodedata.normalize("NFKD", name).casefold() for name in names)

    def is_safe(name: str) -> bool:
        is_alone = alike[unicodedata.normalize("NFKD", name).casefold()] == 1
        is_device = _DEVICES.fullmatch(name.partition(".")[0].strip())
        return bool(_READABLE.fullmatch(name)) and len(name.encode()) <= 2 * _LONGEST and is_alone and not is_device

    return {name: name if is_safe(name) else stem for name, stem in file_stems(names).items()}
