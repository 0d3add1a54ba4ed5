"""The parts that many messages share."""

from collections.abc import Iterable, Sequence


def place(file: str | None, line: int | None) -> str:
    """Say where something stands, as far as that is known."""
    return ", ".join(filter(None, [file, f"line {line}" if line else None]))


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or f'{noun}s'}"


def some_of(names: Iterable[str], most: int = 5) -> str:
    listed = sorted(names)
    return ", ".join(listed[:most]) + (f" and {len(listed) - most:,} more" if len(listed) > most else "")


def first_of(causes: Sequence[str], most: int = 3) -> str:
    """Join the first few, in their order, and count the rest."""
    return "; ".join([*causes[:most], *([f"and {len(causes) - most:,} more"] if len(causes) > most else [])])
