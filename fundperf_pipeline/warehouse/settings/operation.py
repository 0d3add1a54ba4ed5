"""`[operation]`: the partition grid, the schedule and the use of the machine."""

from typing import Literal

from pydantic import Field

from fundperf_pipeline.warehouse.settings.section import Section


class Operation(Section):
    """The partition grid, the schedule and the use of the machine."""

    first_month: str | None = Field(
        None,
        pattern=r"^\d{4}-(0[1-9]|1[0-2])$",
        description="The grid's first month, which also holds all earlier history. Fixed at the first run;"
        " default: the month of the latest price",
        examples=["2025-01"],
    )
    partition_by: Literal["fund", "umbrella", "company"] = Field(
        "fund", description="The column of share_classes that partitions are cut by"
    )
    overdue_days: int = Field(2, ge=0, description="The business days after which a missing price is overdue")
    lock_wait_seconds: float = Field(3600, ge=0, description="How long a command waits for another one")
    memory_mb: int = Field(900, ge=200, description="The memory that DuckDB may use before it spills to disk")
