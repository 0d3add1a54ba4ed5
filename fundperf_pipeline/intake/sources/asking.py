"""The process that asks one source. It reads its order from standard input."""

import faulthandler
import os
import pickle
import sys
from collections.abc import Iterator
from http.client import responses

from fundperf_pipeline.intake.sources.order import Arrival, Order
from fundperf_pipeline.settings.secrets import WEB, as_query_strings, expanded, redacted
from fundperf_pipeline.settings.sources import Source

MOST_CHARACTERS = 500


def carry_out(order: Order) -> None:
    # Ends this process even if the run that waits for it is killed.
    faulthandler.dump_traceback_later(order.seconds + 5, exit=True)
    os.chdir(order.root)
    try:
        for arrival in arrivals(order):
            order.report(arrival)
    except Exception as error:  # Each driver has its own kinds.
        order.fault_file.write_text(described(error, order.source), "utf-8", "backslashreplace")


def arrivals(order: Order) -> Iterator[Arrival]:
    if order.source.query:
        from fundperf_pipeline.intake.sources.queries import new_rows

        return new_rows(order)
    if WEB.match(expanded(order.source.url)):
        from fundperf_pipeline.intake.sources.web import new_answers

        return new_answers(order)
    from fundperf_pipeline.intake.sources.files import new_files

    return new_files(order)


def described(error: Exception, source: Source) -> str:
    text = ": ".join(filter(None, [*getattr(error, "__notes__", ()), _cause(error)]))
    if isinstance(error, ImportError):
        text = f'{text.rstrip(".")}. Install its driver: "fundperf[sftp]", "fundperf[s3]" or "fundperf[postgres]"'
    return redacted(text, source.url, *as_query_strings(source.options))[:MOST_CHARACTERS]


def _cause(error: Exception) -> str:
    """Word an error. A web server's refusal gets only its status, as its words and address may hold a token."""
    origin: BaseException | None = error
    while origin:
        if (status := getattr(origin, "status", None)) in responses:
            return f"it answered {status} {responses[status]}"
        origin = origin.__cause__
    if isinstance(error, FileNotFoundError) and not error.errno:
        return str(error.__cause__ or "") or f"there is no {error}"
    cause = getattr(error, "orig", None) or error
    return str(cause) or type(cause).__name__


if __name__ == "__main__":
    carry_out(pickle.load(sys.stdin.buffer))
    # A driver's threads may still wait for a server that is gone.
    os._exit(0)
