"""A process with limits on time and memory, for a company's own files. Neither Jinja nor Typst can stop itself.

It is no `multiprocessing` child: that would run a user's script again, and a Dask worker may have none.
"""

import faulthandler
import os
import pickle
import signal
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar, cast

from fundperf_pipeline.errors import FundperfError

Result = TypeVar("Result")

# A factsheet takes a fraction of a second, and less than 100 MB.
MOST_SECONDS, MOST_MEMORY_MB = 10, 600

_local = threading.local()


class Unusable(Exception):
    """What is wrong with a template or a picture."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        self.cause, self.line = cause[:500].rstrip("."), line
        super().__init__(self.cause, line)

    def in_template(self, template: str | None, document: str) -> FundperfError:
        return FundperfError(
            f"{template}{f', line {self.line}' if self.line else ''}: {self.cause}. So {document} cannot be written."
            " Mend the template, and try it with `fundperf preview`."
        )


def confined(function: Callable[..., Result], *arguments: Any) -> Result:
    """Call a function of a module that is quick to import. Each thread keeps its process for its next call."""
    child = vars(_local).pop("child", None)
    if child is None or child.process.poll() is not None:
        child = _Child()
    try:
        pickle.dump((MOST_SECONDS, function, arguments), child.calls)
        child.calls.flush()
        answer = pickle.load(child.answers)
    except (EOFError, OSError, pickle.UnpicklingError):
        raise Unusable(
            f"it was stopped at the limit of {MOST_SECONDS} seconds or {MOST_MEMORY_MB} MB of memory, as by an endless"
            " loop, a huge value or a huge picture"
        ) from None
    if isinstance(answer, Exception):
        raise answer
    _local.child = child
    return cast(Result, answer)


class _Child:
    """Its process ends when it is dropped."""

    def __init__(self) -> None:
        # The stacks of Typst's threads, one for each core, would count as memory.
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "RAYON_NUM_THREADS": "1"}
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"import {__name__} as ours; ours.serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
        )
        self.calls, self.answers = cast(IO[bytes], self.process.stdin), cast(IO[bytes], self.process.stdout)
        weakref.finalize(self, _end, self.process)


def _end(process: subprocess.Popen[bytes]) -> None:
    with suppress(OSError), process:
        process.kill()


def serve() -> None:
    """Answer calls until the parent has gone. A limit ends the process, also in the middle of a library's call."""
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        # It fails where the limit is lower already.
        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY_MB * 10**6,) * 2)
    while True:
        try:
            seconds, function, arguments = pickle.load(sys.stdin.buffer)
            # The processor's time does not depend on the machine's load. Windows has only the clock's.
            faulthandler.dump_traceback_later(6 * seconds, exit=True)
            if sys.platform != "win32":
                signal.setitimer(signal.ITIMER_PROF, seconds)
            answer = function(*arguments)
        except (EOFError, MemoryError):
            raise
        except Exception as error:
            answer = error
        faulthandler.cancel_dump_traceback_later()
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.buffer.flush()
