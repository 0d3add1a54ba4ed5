"""Calling `fundperf`: in this process, which spares seconds of imports, or in one of its own."""

import io
import logging
import os
import subprocess
import sys
import warnings
from contextlib import redirect_stderr, redirect_stdout
from unittest.mock import patch

from fundperf_pipeline.cli.main import call


def fundperf(*arguments, merged=False):
    """Returns what `subprocess.run` would. If `merged`, both streams are in `stdout`."""
    out = io.StringIO()
    err = out if merged else io.StringIO()
    # In a process of its own, warnings of the log reach standard error by Python's last resort.
    log, handler = logging.getLogger("fundperf_pipeline"), logging.StreamHandler(err)
    log.addHandler(handler)
    try:
        with redirect_stdout(out), redirect_stderr(err), patch.dict(os.environ), warnings.catch_warnings():
            call(list(map(str, arguments)))
    except SystemExit as end:
        return subprocess.CompletedProcess(arguments, end.code or 0, out.getvalue(), err.getvalue())
    finally:
        log.removeHandler(handler)
    raise AssertionError("a command ends with its exit status")


def fundperf_process(*arguments):
    """For what only a process shows, such as its imports, locks and signals."""
    command = [sys.executable, "-m", "fundperf_pipeline", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, encoding="utf-8")
