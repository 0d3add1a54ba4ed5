"""Which columns a label above the header stands for."""

from fundperf_pipeline.reading.cells.headings import heading
from fundperf_pipeline.reading.formats.sheets import Row


def spread(label: Row, header: Row) -> list[str]:
    """The label of each column. A label stands for the empty cells to its right, as a merged cell does, or, where the
    headings repeat in groups, for the group that it is centred over."""
    cells = [""]
    for position in range(1, len(header.cells)):
        cells.append(label.cell(position) or cells[-1])
    groups = _groups(header)
    placed = [[at for at in group if label.cell(at)] for group in groups]
    offsets = [found[0] - group[0] for group, found in zip(groups, placed, strict=True) if found]
    # Where each table has its own dates, a label over them starts the next table.
    over_dates = any(header.cell(at) == header.cell(0) for found in placed for at in found)
    if len(groups) > 1 and max(map(len, placed)) == 1 and any(offsets) and not over_dates:
        has_gaps = not all(placed)
        # With columns that all share before it, only the first label of a merged row is not at its group's start.
        if not has_gaps or any(offsets[1:]) or len(offsets) == 1:
            for group, found in zip(groups, placed, strict=True):
                cells[group[0] : group[-1] + 1] = [label.cell(found[0]) if found else ""] * len(group)
    return cells


def _groups(header: Row) -> list[list[int]]:
    """A group starts where a heading of the one before comes again."""
    groups: list[list[int]] = []
    seen: set[str] = set()
    for at in range(1, len(header.cells)):
        key = heading(header.cell(at)).bare
        if not groups or (key and key in seen):
            groups.append([])
            seen.clear()
        groups[-1].append(at)
        seen.add(key)
    return groups
