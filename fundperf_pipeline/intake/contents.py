"""The delivered files' bytes, stored whole in the warehouse."""

import hashlib
import os
from collections.abc import Iterator, Mapping
from pathlib import Path

import pyarrow as pa

from fundperf_pipeline import hashes
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.intake.tables import append
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

PART_BYTES = 16 * 2**20


class FileChanged(Exception):
    """The file changed while it was read."""


def store_content(warehouse: Warehouse, path: Path, sha256: str) -> int:
    """Store the file, unless the same bytes are stored already, and return its size."""
    is_stored = bool(_stored(warehouse, [sha256]))
    digest, size = hashlib.sha256(), 0
    with path.open("rb") as stream:
        for part, data in enumerate(iter(lambda: stream.read(PART_BYTES), b"")):
            digest.update(data)
            size += len(data)
            if not is_stored:
                append(warehouse, "contents", [_packed(sha256, part, data)])
    if digest.hexdigest() != sha256:
        raise FileChanged
    return size


def store_small_contents(warehouse: Warehouse, by_hash: Mapping[str, bytes]) -> None:
    stored = _stored(warehouse, list(by_hash))
    append(warehouse, "contents", [_packed(name, 0, data) for name, data in by_hash.items() if name not in stored])


def _stored(warehouse: Warehouse, digests: list[str]) -> set[str]:
    return set(warehouse.column(SQL.stored, digests=" ".join(digests)))


def _packed(sha256: str, part: int, data: bytes) -> Row:
    packed = pa.Codec("zstd", compression_level=1).compress(data, asbytes=True)
    return {"sha256": sha256, "part": part, "size": len(data), "packed": packed}


def continues(path: Path, size: int, sha256: str) -> bool:
    """Say whether the file begins with these bytes, and they end inside a line."""
    with path.open("rb") as stream:
        stream.seek(max(size - 1, 0))
        if len(around := stream.read(2)) < 2 or not set(around).isdisjoint(b"\r\n"):
            return False
        stream.seek(0)
        parts = (stream.read(min(PART_BYTES, size - start)) for start in range(0, size, PART_BYTES))
        return hashes.sha256(parts) == sha256


def ends_inside_line(path: Path) -> bool:
    with path.open("rb") as stream:
        stream.seek(max(stream.seek(0, os.SEEK_END) - 1, 0))
        return stream.read(1) not in b"\r\n"


def ends_with_line_break(warehouse: Warehouse, sha256: str) -> bool:
    """Say so of a stored file."""
    last = warehouse.run(SQL.last_part, sha256=sha256).fetchall()
    return any(pa.decompress(packed, size, codec="zstd", asbytes=True).endswith(b"\n") for size, packed in last)


def read_content(warehouse: Warehouse, sha256: str) -> Iterator[bytes]:
    digest = hashlib.sha256()
    for part in warehouse.column(SQL.content_parts, sha256=sha256):
        [(size, packed)] = warehouse.run(SQL.content_part, sha256=sha256, part=part).fetchall()
        try:
            data = pa.decompress(packed, size, codec="zstd", asbytes=True)
        except OSError:
            break
        digest.update(data)
        yield data
    if digest.hexdigest() != sha256:
        raise FundperfError(f"The stored bytes of {sha256} no longer have that hash. Restore the warehouse's backup.")


def write_content(warehouse: Warehouse, sha256: str, target: Path) -> None:
    with target.open("wb") as stream:
        stream.writelines(read_content(warehouse, sha256))
