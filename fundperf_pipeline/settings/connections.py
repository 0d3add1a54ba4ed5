"""`[exports]` and `[alerts]`: where figures and messages go. Their URLs may be secret, so they are never stored."""

from pydantic import Field

from fundperf_pipeline.settings.section import Section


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
