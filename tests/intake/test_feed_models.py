import subprocess
import sys

import pandera.pandas as pa
import pytest

from fundperf_pipeline.feeds.registry import FEEDS


@pytest.mark.parametrize("feed", FEEDS)
def test_a_schema_is_the_one_that_pandera_would_build(feed):
    model = FEEDS[feed].model
    ours = model.to_schema()
    theirs = pa.DataFrameModel.build_schema_.__func__(model)
    assert (ours.columns, ours.checks) == (theirs.columns, theirs.checks)


def test_building_the_schemas_does_not_import_dask():
    script = (
        "import sys; from fundperf_pipeline.feeds.registry import FEEDS;"
        "print(all(feed.columns for feed in FEEDS.values()), 'dask' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["True", "False"]
