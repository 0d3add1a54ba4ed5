"""A text file's encoding, and its lines as UTF-8."""

import codecs
from collections.abc import Iterator
from pathlib import Path

from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.formats import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# What Excel writes for "CSV", "CSV (Macintosh)" and "CSV (MS-DOS)" in western Europe.
_CODE_PAGES = ("cp1252", "mac-roman", "cp850")
_USUAL_LETTERS = frozenset("äöüÄÖÜßéèêàâçîôùûìòÉáíóúñ€£’–—®©\xa0")
_WINDOWS_FOR_STRAY_BYTES = "fundperf.cp1252"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# A file that has been appended to can hold UTF-8 and Windows text, or show its first umlaut very late.
codecs.register_error(_WINDOWS_FOR_STRAY_BYTES, _as_windows)


def encoding_of(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:400:2], start[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and letters.count(0) < 0.1 * len(letters):
            return encoding
    if start.isascii():
        return "utf-8"
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(start)
    high = bytes(byte for byte in start if byte > 127)
    if text.count("\ufffd") <= len(high) / 2:
        return "utf-8"
    return max(_CODE_PAGES, key=lambda page: sum(letter in _USUAL_LETTERS for letter in high.decode(page, "replace")))


def blocks(path: Path, encoding: str, size: int) -> Iterator[bytes]:
    """The file in UTF-8, in blocks of whole lines that end in a line feed. Only the file's last line may lack it."""
    block, rest = b"", b""
    for number, data in enumerate(_recoded(path, encoding, size)):
        data = rest + data
        while number == 0 and data.startswith(codecs.BOM_UTF8):
            data = data[3:]
        # A carriage return at the very end may be half of a Windows line end.
        cut = max(data.rfind(b"\n"), data.rfind(b"\r", 0, -1)) + 1
        rest = data[cut:]
        limits.LINE_BYTES.check(len(rest))
        if cut:
            if block:
                yield _plain(block)
            block = data[:cut]
    if block := block + rest.rstrip(b"\x1a\x00"):
        yield _plain(block)


def _recoded(path: Path, encoding: str, size: int) -> Iterator[bytes]:
    wide = encoding.startswith(("utf-16", "utf-32"))
    decoder = codecs.getincrementaldecoder(encoding)("strict" if wide else _WINDOWS_FOR_STRAY_BYTES)
    with path.open("rb") as file:
        try:
            while data := file.read(size):
                yield data if encoding == "utf-8" else decoder.decode(data).encode()
            yield decoder.decode(b"", final=True).encode()
        except UnicodeError:
            raise FileRefused(f"The file is not {encoding} text throughout. Save it as UTF-8.") from None


def _plain(block: bytes) -> bytes:
    if not block.isascii():
        block = block.decode("utf-8", _WINDOWS_FOR_STRAY_BYTES).encode()
    return block.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in block else block
