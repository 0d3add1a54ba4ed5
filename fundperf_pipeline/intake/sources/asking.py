"""The process that asks one source. It reads its order from standard input."""

import faulthandler
import os
import pickle
import sys
from collections.abc import Iterator

from fundperf_pipeline.intake.sources.order import Arrival, Order
from fundperf_pipeline.settings.secrets import redacted
from fundperf_pipeline.settings.sources import Source

MOST_CHARACTERS = 500


def carry_out(order: Order) -> None:
    # Ends this process even if the run that waits for it is killed.
    faulthandler.dump_traceback_later(order.seconds + 5, exit=True)
    os.chdir(order.root)
    try:
        for arrival in _arrivals(order):
            order.report(arrival)
    except Exception as error:  # Each driver has its own kinds.
        order.fault_file.write_text(_described(error, order.source), "utf-8", "backslashreplace")


def _arrivals(order: Order) -> Iterator[Arrival]:
    if order.source.query:
        from fundperf_pipeline.intake.sources.queries import new_rows

        return new_rows(order)
    from fundperf_pipeline.intake.sources.files import new_files

    return new_files(order)


def _described(error: Exception, source: Source) -> str:
    cause = getattr(error, "orig", None) or error
    text = ": ".join([*getattr(error, "__notes__", ()), str(cause) or type(cause).__name__])
    if isinstance(error, ImportError):
        text = f'{text.rstrip(".")}. Install its driver: "fundperf[sftp]", "fundperf[s3]" or "fundperf[postgres]"'
    options = [f"?{key}={value}" for key, value in source.options.items()]
    return redacted(text, source.url, *options)[:MOST_CHARACTERS]


if __name__ == "__main__":
    carry_out(pickle.load(sys.stdin.buffer))
    # A driver's threads may still wait for a server that is gone.
    os._exit(0)
