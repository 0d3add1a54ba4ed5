"""Showing what a run is at: a moving bar on a terminal, and a line a task in a log."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console

from fundperf_pipeline.calculation.compute import Progress
from fundperf_pipeline.cli.output import say
from fundperf_pipeline.runs.tasks import LABELS


@contextmanager
def show_progress() -> Iterator[Progress]:
    console = Console(stderr=True)
    if not console.is_interactive:
        yield _line_per_task()
        return
    from rich import progress as bars

    columns = bars.SpinnerColumn(), bars.TextColumn("{task.description}"), bars.BarColumn(), bars.TimeElapsedColumn()
    with bars.Progress(*columns, console=console, transient=True, refresh_per_second=4) as display:

        def show(task: str, done: int, total: int) -> None:
            for earlier in display.task_ids:
                display.remove_task(earlier)
            count = f" ({done:,} of {total:,})" if total else f" ({done:,})" if done else ""
            display.add_task(LABELS.get(task, task) + count, total=total or None, completed=done)
            display.tasks[0].start_time = began

        began = display.get_time()
        yield show


def _line_per_task() -> Progress:
    shown, last_line = {"restatements"}, time.monotonic()

    def show(task: str, done: int, total: int) -> None:
        nonlocal last_line
        if task not in shown:
            shown.add(task)
            say(LABELS.get(task, task) + (f" ({total:,} series)" if total else ""))
        elif total and time.monotonic() - last_line > 30:
            say(f"{LABELS.get(task, task)} ({done:,} of {total:,})")
        else:
            return
        last_line = time.monotonic()

    return show
