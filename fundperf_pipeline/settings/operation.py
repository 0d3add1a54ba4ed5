"""`[operation]`, `[exports]` and `[alerts]`: when and where runs take place, and where their results go."""

import re
from typing import Literal
from zoneinfo import ZoneInfo

from pydantic import Field, field_validator

from fundperf_pipeline.settings.section import Section


class Operation(Section):
    """The partition grid, the schedule and the use of the machine."""

    first_month: str | None = Field(
        default=None,
        pattern=r"^\d{4}-(0[1-9]|1[0-2])$",
        description="The grid's first month, which also holds all earlier history. Fixed at the first run;"
        " default: the month of the latest price",
        examples=["2025-01"],
    )
    partition_by: Literal["fund", "umbrella", "company"] = Field(
        default="fund", description="The column of share_classes that partitions are cut by"
    )
    schedule: bool = Field(default=True, description="Whether Dagster's daemon runs once a day")
    auto_publish: bool = Field(
        default=False, description="Whether the daily run publishes a closed month, or only tells what it would release"
    )
    schedule_time: str = Field(default="06:00", description="The time of the daily run")
    schedule_zone: str = Field(default="Europe/Zurich", description="The time zone of schedule_time")
    sensor: bool = Field(default=True, description="Whether Dagster's daemon runs when the inbox has changed")
    sensor_seconds: int = Field(
        default=30, ge=1, description="How often the sensor looks, and how long files must have stayed unchanged"
    )
    overdue_days: int = Field(default=2, ge=0, description="The business days after which a missing price is overdue")
    lock_wait_seconds: float = Field(default=3600, ge=0, description="How long a command waits for another one")
    memory_mb: int = Field(default=900, ge=200, description="The memory that DuckDB may use before it spills to disk")
    cluster: str | None = Field(
        default=None,
        description="The address of a Dask scheduler, whose workers then compute the batches and set the PDFs",
        examples=["tcp://scheduler:8786"],
    )
    cluster_wait_seconds: float = Field(default=30, gt=0, description="How long to wait for it, or for a worker")

    @field_validator("schedule_time")
    @classmethod
    def _time_of_day(cls, time: str) -> str:
        if not re.fullmatch(r"([01]?[0-9]|2[0-3]):[0-5][0-9]", time):
            raise ValueError('give hours and minutes, such as "06:30"')
        return time

    @field_validator("schedule_zone")
    @classmethod
    def _known_zone(cls, zone: str) -> str:
        try:
            ZoneInfo(zone)
        except (KeyError, ValueError, OSError):
            raise ValueError('this time zone is not known; give one such as "Europe/Vienna" or "UTC"') from None
        return zone


class Exports(Section):
    """Where each run puts the current figures, series, classes, findings and status, for other programs to read."""

    folder: str | None = Field(
        default=None, description="A folder for Parquet files, by its path from the workspace", examples=["current"]
    )
    plain_folders: bool = Field(
        default=False, description="Put no symbolic links in the folder, for readers that cannot follow them"
    )
    database: str | None = Field(
        default=None,
        repr=False,
        description="A database's SQLAlchemy URL. ${NAME} is read from the environment",
        examples=["postgresql://fundperf:${DB_PASSWORD}@db.example.org/reporting"],
    )


class Alerts(Section):
    """Who is told when a run needs a person."""

    to: tuple[str, ...] = Field(
        default=(),
        repr=False,
        description='Apprise URLs, such as "mailtos://user:${MAIL_PASSWORD}@example.org" or "${TEAMS_HOOK}"',
    )
