"""A text file's encoding, and its lines as UTF-8."""

import codecs
from collections.abc import Iterator
from pathlib import Path

from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.formats import limits

_UNICODE = ("utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
# What Excel writes for "CSV", "CSV (Macintosh)" and "CSV (MS-DOS)" in western Europe.
_CODE_PAGES = ("cp1252", "mac-roman", "cp850")
_USUAL_LETTERS = frozenset("äöüÄÖÜßéèêàâçîôùûìòÉáíóúñ€£’–—®©\xa0")
_WINDOWS_FOR_INVALID_BYTES = "fundperf.cp1252"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# A file that has been appended to can hold UTF-8 and Windows text, or show its first umlaut very late.
codecs.register_error(_WINDOWS_FOR_INVALID_BYTES, _as_windows)


def encoding_of(start: bytes) -> str:
    # Most files are plain UTF-8, and loading chardet's models takes longer than reading a day's prices.
    if b"\0" not in start and not _invalid_bytes(start):
        return "utf-8"
    import chardet

    # Zeros that pad a short file would make it look like UTF-16. After this mark they belong to a character.
    sample = start if start.startswith(codecs.BOM_UTF16_LE) else start.rstrip(b"\0")
    found = chardet.detect(sample, include_encodings=[*_UNICODE, "cp1252"], compat_names=False)["encoding"]
    return found if found in _UNICODE else _code_page(start)


def _invalid_bytes(start: bytes) -> int:
    """Count what is not UTF-8. The sample may end inside a character."""
    return codecs.getincrementaldecoder("utf-8")("replace").decode(start).count("\ufffd")


def _code_page(start: bytes) -> str:
    """Guess the encoding. Chardet needs more language than a table has: it reads "España" from Windows as "EspaÒa"."""
    high = bytes(byte for byte in start if byte > 127)
    if start.startswith(codecs.BOM_UTF8) or _invalid_bytes(start) <= len(high) / 2:
        return "utf-8"
    return max(_CODE_PAGES, key=lambda page: sum(letter in _USUAL_LETTERS for letter in high.decode(page, "replace")))


def blocks(path: Path, encoding: str, size: int) -> Iterator[bytes]:
    """Yield the file in UTF-8, in blocks of whole lines that end in a line feed. Only its last line may lack one."""
    errors = "strict" if encoding.startswith(("utf-16", "utf-32")) else _WINDOWS_FOR_INVALID_BYTES
    try:
        with path.open(encoding=encoding, errors=errors) as file:
            block = file.read(size).lstrip("\ufeff")
            while block:
                rest = file.readline(limits.LINE_BYTES.most + 1)
                limits.LINE_BYTES.check(len(rest))
                yield (block + rest).rstrip("\x1a\x00").encode()
                block = file.read(size)
    except UnicodeError:
        raise FileRefused(f"The file is not {encoding} text throughout. Save it as UTF-8.") from None
