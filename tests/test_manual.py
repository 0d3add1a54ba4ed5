"""The manual's commands work as they are written, and its generated parts are up to date."""

import datetime
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:`(?P<file>[^`\n]+)`:\n\n)?```(?P<language>\w+)\n(?P<text>.*?)```", re.DOTALL)
MONTH_END = datetime.date.today().replace(day=1) - datetime.timedelta(1)

needs_bash = pytest.mark.skipif(os.name == "nt" or not shutil.which("bash"), reason="the commands are for a Unix shell")


def script_of(page):
    """The page's `sh` and `python` blocks, and the `csv` blocks that it says to save."""
    lines = []
    for block in BLOCK.finditer(page.read_text(encoding="utf-8")):
        if block["language"] == "sh":
            # A time to the second must lie after what came before it.
            lines.append(block["text"].replace("BEFORE=", "sleep 1; BEFORE="))
        elif block["language"] == "python":
            lines.append(f"python - <<'END'\n{block['text']}END")
        elif block["language"] == "csv" and block["file"]:
            lines.append(f"cat > {block['file']} <<'END'\n{block['text']}END")
    return "\n".join(line for line in lines if not line.startswith(("make ", "python -m pip")))


def follow(script, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "MONTH_END": str(MONTH_END)}
    done = subprocess.run(["bash", "-eux", "-c", script], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    follow("fundperf demo", folder)
    return folder


@needs_bash
def test_getting_started_leads_from_nothing_to_a_release(tmp_path):
    printed = follow(script_of(ROOT / "docs" / "getting-started.md"), tmp_path)
    since_inception = 100 * (998.10 * (991.75 + 15) / 991.75 / 1000 - 1)
    assert f"BOND-A,2024-12-31,sfama,fund,CHF,return,SI,{str(since_inception)[:10]}" in printed
    assert list((tmp_path / "my-funds/published/2024-12-31/r1/factsheets").glob("*.pdf"))


@needs_bash
@pytest.mark.parametrize(
    "page", [page for page in PAGES if script_of(page) and page.stem != "getting-started"], ids=lambda page: page.stem
)
@pytest.mark.slow
def test_a_page_s_commands_work_on_the_demo(demo, tmp_path, page):
    shutil.copytree(demo, tmp_path, dirs_exist_ok=True)
    follow(script_of(page), tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_page_is_up_to_date_and_its_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    assert runpy.run_path(ROOT / "docs" / "generate.py")["generated"](page) == text, "call `make docs`"
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists(), target
