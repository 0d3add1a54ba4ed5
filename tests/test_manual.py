"""The manual's commands print what it shows, its links lead somewhere, and its generated parts are up to date.

A page is followed from top to bottom in one shell. A `console` block has commands after `$ `, each with all that it
prints; `…` stands for any text in a line or, alone, for any lines. A command must succeed, unless its comment says
`exits with N`. A `python` block is run, and a block after "`FILE`:" is saved as that file. No other block is run.
"""

import datetime
import os
import re
import runpy
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from fundperf_pipeline import clock

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:`(?P<file>[^`\n]+)`:\n\n)?```(?P<language>\w+)\n(?P<text>.*?)```", re.DOTALL)
COMMAND = re.compile(r"^\$ (.*)\n", re.MULTILINE)
MONTH_END = clock.today().replace(day=1) - datetime.timedelta(1)

needs_bash = pytest.mark.skipif(os.name == "nt" or not shutil.which("bash"), reason="the commands are for a Unix shell")


@dataclass
class Step:
    command: str
    shown: str = ""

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
            yield Step(f"python - <<'END'\n{block['text']}END")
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


def transcript(steps, folder):
    """What each step prints, on either stream, and its exit status."""
    script = "".join(f"{step.command}\nprintf '\\0%s\\0' $?\n" for step in steps)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    settings = {"PATH": path, "MONTH_END": str(MONTH_END), "PYTHONUNBUFFERED": "1", "PYTHONUTF8": "1"}
    inherited = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "FUNDPERF_WORKSPACE")}
    done = subprocess.run(
        ["bash", "-c", f"exec 2>&1\n{script}"],
        cwd=folder,
        env=inherited | settings,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
    )
    *parts, _ = done.stdout.decode().split("\0")
    return list(zip(parts[::2], map(int, parts[1::2]), strict=True))


def follow(steps, folder):
    for step, (printed, status) in zip(steps, transcript(steps, folder), strict=True):
        assert status == step.status, f"$ {step.command}\n{printed}"
        assert matches(step.shown, printed), f"$ {step.command}\n{printed}\nThe manual shows:\n{step.shown}"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    follow([Step("fundperf demo", "…")], folder)
    return folder


@pytest.mark.slow
@needs_bash
@pytest.mark.parametrize("page", [page for page in PAGES if any(steps_of(page))], ids=lambda page: page.stem)
def test_a_page_s_commands_print_what_it_shows(request, tmp_path, page):
    steps = list(steps_of(page))
    if any("fundperf-demo" in step.command for step in steps):
        shutil.copytree(request.getfixturevalue("demo"), tmp_path, dirs_exist_ok=True)
    follow(steps, tmp_path)


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        ("Read 1 file\nYTD 1.31 %", True),
        ("…\nYTD … %\n…", True),
        ("Read 1 file\nYTD 1.32 %", False),
        ("Read 1 file", False),
        ("Read … %", False),
        ("…\nYTD … %\nRead 1 file\n…", False),
        ("", False),
    ],
)
def test_only_an_ellipsis_leaves_anything_open(shown, expected):
    assert matches(shown, "Read 1 file\n\nYTD   1.31 %\n") is expected


@needs_bash
@pytest.mark.parametrize("step", [Step("echo 1", "2"), Step("echo 1 >&2"), Step("false"), Step("true # exits with 3")])
def test_other_output_or_another_status_fails(tmp_path, step):
    with pytest.raises(AssertionError):
        follow([step], tmp_path)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_page_is_up_to_date_and_its_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    assert runpy.run_path(ROOT / "docs" / "generate.py")["generated"](page) == text, "call `make docs`"
    for file, anchor in re.findall(r'(?:\]\(|src=")(?!https?:)([^)#"]*)#?([^)"]*)', text):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors_of(target), f"{file}#{anchor}"
