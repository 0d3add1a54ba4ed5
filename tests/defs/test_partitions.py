import datetime
from pathlib import Path

import dagster as dg
from hypothesis import given
from hypothesis import strategies as st

from fundperf_pipeline.calculation.grid import Grid, Partition
from fundperf_pipeline.defs.assets.partitions import fund_key, partition_key, partition_of, register_grid
from fundperf_pipeline.defs.mount import Mount

MOUNT = Mount(Path())
NOVEMBER, DECEMBER, JANUARY = datetime.date(2024, 11, 1), datetime.date(2024, 12, 1), datetime.date(2025, 1, 1)


@given(st.text('ä|,[]".%7C \t\n\0', min_size=1))
def test_any_fund_name_makes_a_key_that_dagster_takes_and_that_leads_back(fund):
    key = fund_key(fund)
    dg.MultiPartitionsDefinition({side: dg.StaticPartitionsDefinition([key]) for side in ("one", "other")})
    assert partition_of(partition_key(Partition(fund, DECEMBER))) == (fund, DECEMBER)


def test_partitions_follow_the_grid():
    with dg.DagsterInstance.ephemeral() as instance:
        register_grid(instance, MOUNT, Grid(DECEMBER, {"A": DECEMBER, "gone": DECEMBER}))
        register_grid(instance, MOUNT, Grid(NOVEMBER, {"A": JANUARY, "B": DECEMBER, "C": DECEMBER}))
        assert instance.get_dynamic_partitions("fund") == ["A", "B", "C"]
        assert instance.get_dynamic_partitions("month") == ["2024-11", "2024-12", "2025-01"]
