"""Following a page of the manual from top to bottom, as in one shell.

A `console` block has commands after `$ `, each with all that it prints; `…` stands for any text in a line or, alone,
for any lines. A command must succeed, unless its comment says `exits with N`. A `python` block is run, and a block
after "`FILE`:" is saved as that file. No other block is run. fundperf and Python run in this process, the rest in bash.
"""

import contextlib
import io
import os
import re
import shlex
import subprocess
from dataclasses import dataclass
from unittest.mock import patch

from tests import clock
from tests.commands import fundperf

BLOCK = re.compile(r"(?:`(?P<file>[^`\n]+)`:\n\n)?```(?P<language>\w+)\n(?P<text>.*?)```", re.DOTALL)
COMMAND = re.compile(r"^\$ (.*)\n", re.MULTILINE)

# `date` shows the tests' clock. Afterwards bash tells its exit status and its variables, the folder among them.
SCRIPT = """exec 2>&1; set -a
date() {{ command date --date "${clock} seconds" "$@"; }}
{command}
printf '\\0%s\\0' $?; env -0
"""


@dataclass
class Step:
    command: str
    shown: str = ""
    is_python: bool = False

    @property
    def status(self):
        stated = re.search(r"# exits with (\d+)", self.command)
        return int(stated[1]) if stated else 0


def steps_of(page):
    for block in BLOCK.finditer(page.read_text(encoding="utf-8")):
        if block["language"] == "console":
            _, *parts = COMMAND.split(block["text"])
            yield from map(Step, parts[::2], parts[1::2])
        elif block["language"] == "python":
            yield Step(block["text"], is_python=True)
        elif block["file"] and "." in block["file"]:
            yield Step(f"cat > {block['file']} <<'END'\n{block['text']}END")


def matches(shown, printed):
    """Empty lines and the widths of columns do not count."""

    def lines(text):
        return [" ".join(line.split()) for line in text.splitlines() if line.strip()]

    pattern = "".join(
        r"(?:.*\n)*?" if line == "…" else re.escape(line).replace("…", ".*") + "\n" for line in lines(shown)
    )
    return bool(re.fullmatch(pattern, "".join(f"{line}\n" for line in lines(printed))))


def follow(steps, folder, **variables):
    with contextlib.chdir(folder), patch.dict(os.environ, variables):
        for name in ("COLUMNS", "FUNDPERF_WORKSPACE"):
            os.environ.pop(name, None)
        for step in steps:
            printed, status = _carry_out(step)
            assert status == step.status, f"$ {step.command}\n{printed}"
            assert matches(step.shown, printed), f"$ {step.command}\n{printed}\nThe manual shows:\n{step.shown}"


def _carry_out(step):
    """What a step prints, on either stream, and its exit status."""
    if step.is_python:
        with contextlib.redirect_stdout(printed := io.StringIO()), contextlib.redirect_stderr(printed):
            exec(step.command, {"__name__": "__main__"})
        return printed.getvalue(), 0
    if step.command.startswith("fundperf "):
        done = fundperf(*shlex.split(os.path.expandvars(step.command), comments=True)[1:], merged=True)
        return done.stdout, done.returncode
    script = SCRIPT.format(clock=clock.VARIABLE, command=step.command)
    done = subprocess.run(["bash", "-c", script], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE)
    printed, status, *variables = done.stdout.decode().split("\0")
    os.environ.update(variable.split("=", 1) for variable in variables if variable)
    os.chdir(os.environ["PWD"])
    return printed, int(status)
