"""What kind of file the bytes are, whatever its name says, and the sheets in it."""

import errno
import gzip
import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import IO
from zipfile import ZipFile

from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.formats import limits, text
from fundperf_pipeline.reading.formats.delimited import DelimitedSheet
from fundperf_pipeline.reading.formats.json_tables import json_sheets
from fundperf_pipeline.reading.formats.markup import markup_sheets
from fundperf_pipeline.reading.formats.opendocument import is_ods, ods_sheets
from fundperf_pipeline.reading.formats.parquet import ParquetSheet
from fundperf_pipeline.reading.formats.sheets import InputSheet, ListedSheet
from fundperf_pipeline.reading.formats.trade_xml import xml_sheets
from fundperf_pipeline.reading.formats.workbooks import xls_sheets, xlsx_sheets
from fundperf_pipeline.reading.formats.xml_tree import refuse_entities
from fundperf_pipeline.settings.files import FileRule

_OTHER_KINDS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!": "a RAR archive",
    b"{\\rtf": "a text document",
}
# Faults of the machine say nothing about the file, so they must not be filed as its refusal.
_MACHINE_FAULTS = (errno.ENOSPC, errno.EACCES, errno.ENOENT, errno.EIO, errno.EMFILE)


class UnknownKind(FileRefused):
    def __init__(self, kind: str) -> None:
        super().__init__(
            f"The file's type is not one that can be read: it is {kind}. "
            "Deliver CSV, xlsx, xls, ods, Parquet, JSON or FundsXML, plain or in a zip or gzip."
        )


@contextmanager
def open_sheets(path: Path, rule: FileRule) -> Iterator[list[InputSheet]]:
    """Open a file's sheets. Whatever a library raises on damaged bytes, also while they are read, is a refusal."""
    try:
        with ExitStack() as stack:
            yield _Opening(rule, stack).sheets(path, "", 0)
    except (FileRefused, GeneratorExit, KeyboardInterrupt, SystemExit):
        raise
    # A panic in Calamine's Rust is no Exception.
    except BaseException as error:
        if isinstance(error, OSError) and error.errno in _MACHINE_FAULTS:
            raise
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        cause = " ".join(str(error).split())[:200].rstrip(".") or type(error).__name__
        raise FileRefused(f"The file is damaged or incomplete ({cause}). Export it again.") from error


class _Opening:
    def __init__(self, rule: FileRule, stack: ExitStack) -> None:
        self._rule, self._stack = rule, stack
        self._unpacked = self._members = 0
        self._folder: Path | None = None
        self._packed = 0
        self._usage = limits.Usage()

    def sheets(self, path: Path, name: str, depth: int) -> list[InputSheet]:
        size = path.stat().st_size
        limits.FILE_BYTES.check(size)
        self._packed = self._packed or size
        with path.open("rb") as file:
            start = file.read(1 << 16)
        if start.startswith(b"PAR1"):
            return [ParquetSheet(path, name)]
        if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return self._zip(path, depth + 1)
        if start.startswith(b"\x1f\x8b"):
            limits.ARCHIVE_DEPTH.check(depth + 1)
            with path.open("rb") as packed, gzip.GzipFile(fileobj=packed) as file:
                inner = self._unpack(file, packed.tell)
            return _inside("gzip", self.sheets(inner, name, depth + 1))
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            return xls_sheets(path, self._usage)
        for mark, kind in _OTHER_KINDS.items():
            if start.startswith(mark):
                raise UnknownKind(kind)
        return self._text(path, name, start)

    def _text(self, path: Path, name: str, start: bytes) -> list[InputSheet]:
        encoding = self._rule.encoding or text.encoding_of(start)
        opening = start.decode(encoding, "replace").lstrip("\ufeff \t\r\n").rstrip("\x00\x1a")
        if len(re.findall(r"[\x00-\x08\x0e-\x19]", opening)) > 3 + len(opening) / 100:
            raise UnknownKind("not text")
        if re.match(r'\{\s*"|\[\s*[\[{]', opening):
            limits.MARKUP_BYTES.check(path.stat().st_size)
            return json_sheets(path.read_bytes().decode(encoding, "replace").lstrip("\ufeff"), name, self._usage)
        if opening.startswith("MIME-Version"):
            raise UnknownKind("a mail or web archive")
        if not re.match(r"<[?!]|<[\w:]+(\s[^<>]*)?>(?![,;\t])", opening):
            return [DelimitedSheet(path, name, encoding, self._rule.separator)]
        limits.MARKUP_BYTES.check(path.stat().st_size)
        document = path.read_bytes().decode(encoding, "replace").lstrip("\ufeff")
        refuse_entities(document.encode())
        if re.search(r"<(\w+:)?Workbook\b", opening) and not re.search(r"<html\b", opening, re.IGNORECASE):
            return markup_sheets(document, self._usage, spreadsheet=True)
        if re.search(r"<(html|table|body|!doctype html)\b", opening, re.IGNORECASE) and "<FundsXML4" not in opening:
            return markup_sheets(document, self._usage, spreadsheet=False)
        sheets = xml_sheets(document.lstrip())
        for row in (row for sheet in sheets if isinstance(sheet, ListedSheet) for row in sheet.rows()):
            self._usage.add_rows(row.cells)
        return sheets

    def _zip(self, path: Path, depth: int) -> list[InputSheet]:
        with ZipFile(path) as archive:
            members, names = archive.infolist(), archive.namelist()
            self._members += len(members)
            limits.ARCHIVE_MEMBERS.check(self._members)
            if any(member.flag_bits & 1 for member in members):
                raise FileRefused("The archive is protected by a password. Deliver it without one.")
            self._check_size(self._unpacked + sum(member.file_size for member in members), self._packed)
            if "xl/workbook.xml" in names:
                return xlsx_sheets(path, archive, self._stack, self._usage)
            if "mimetype" in names and "content.xml" in names and is_ods(archive):
                return ods_sheets(archive, self._usage)
            if "xl/workbook.bin" in names:
                raise UnknownKind("a binary workbook (xlsb)")
            if "[Content_Types].xml" in names or "mimetype" in names:
                raise UnknownKind("an office document other than xlsx or ods")
            limits.ARCHIVE_DEPTH.check(depth)
            sheets: list[InputSheet] = []
            for member in members:
                inner = PurePosixPath(member.filename)
                if member.is_dir() or inner.name.startswith((".", "~$")) or "__MACOSX" in inner.parts:
                    continue
                with archive.open(member) as file:
                    unpacked = self._unpack(file, lambda: self._packed)
                try:
                    sheets += map(self._with_head_counted, self.sheets(unpacked, inner.name, depth))
                except UnknownKind:
                    if len(members) == 1:
                        raise
                limits.SHEETS.check(len(sheets))
        if not sheets:
            raise FileRefused("The archive holds no table. Deliver CSV, xlsx, xls, ods, Parquet or FundsXML in it.")
        return _inside("zip", sheets)

    def _with_head_counted(self, sheet: InputSheet) -> InputSheet:
        """Count a sheet's first rows to the limits. Text and Parquet come in parts, but all heads are held at once."""
        for row in () if isinstance(sheet, ListedSheet) else sheet.head:
            self._usage.add_rows(row.cells)
        return sheet

    def _unpack(self, file: IO[bytes] | gzip.GzipFile, consumed: Callable[[], int]) -> Path:
        """Copy a member into a file whose name is ours: a member's own name is never used as a path."""
        if self._folder is None:
            folder = tempfile.TemporaryDirectory(prefix="fundperf-", ignore_cleanup_errors=True)
            self._folder = Path(self._stack.enter_context(folder))
        with tempfile.NamedTemporaryFile(dir=self._folder, delete=False) as target:
            while data := file.read(1 << 22):
                self._unpacked += len(data)
                self._check_size(self._unpacked, min(consumed(), self._packed))
                target.write(data)
        return Path(target.name)

    @staticmethod
    def _check_size(unpacked: int, packed: int) -> None:
        limits.FILE_BYTES.check(unpacked)
        if unpacked > limits.SMALL_UNPACKED:
            limits.PACKING_RATIO.check(unpacked / max(packed, 1))


def _inside(archive: str, sheets: list[InputSheet]) -> list[InputSheet]:
    for sheet in sheets:
        sheet.form += f", in a {archive}"
    return sheets
