"""The wheel holds all that the product needs, away from the checkout."""

import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.slow
def test_the_demo_runs_from_the_wheel(tmp_path):
    def python(*arguments, **environment):
        done = subprocess.run(
            [sys.executable, *arguments], cwd=tmp_path, env=os.environ | environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr[-3000:]
        return done.stdout

    python("-m", "build", "--no-isolation", "--outdir", "dist", Path(__file__).parents[1])
    [wheel] = (tmp_path / "dist").glob("*.whl")
    python("-m", "zipfile", "--extract", wheel, "site")
    site = {"PYTHONPATH": str(tmp_path / "site")}
    where = python("-c", "import fundperf; from fundperf_pipeline.warehouse.bundle import SQL; print(SQL)", **site)
    assert Path(where.strip()).is_relative_to(tmp_path.resolve())
    assert "SFAMA-XYZ" in python("-m", "fundperf_pipeline", "demo", **site)
    assert list(tmp_path.glob("fundperf-demo/published/*/r1/factsheets/*.pdf"))
