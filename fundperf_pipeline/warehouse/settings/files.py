"""`[[files]]`: what a delivered file does not say about itself."""

from pydantic import Field

from fundperf_pipeline.warehouse.settings.section import Section


class FileRule(Section):
    """Rules for delivered files, by pattern. Where several match a file, the later one's keys win."""

    pattern: str = Field("*", description="The files' path under inbox/, with * and ?, such as nav/vendor-*.csv")
    id: str | None = Field(None, description="The class or index, where the file has no column for it")
    currency: str | None = Field(None, description="The currency, where the file has no column for it")
    column: str | None = Field(None, description="The series to take, where the file has several")
