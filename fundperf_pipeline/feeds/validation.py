"""Typed rows through their feed's Pandera model: which are refused, and why in plain words."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray
from pandera.config import ValidationDepth, config_context
from pandera.errors import SchemaError, SchemaErrorReason, SchemaErrors
from pandera.pandas import DataFrameSchema

from fundperf_pipeline.feeds.models.fields import SHARED_COLUMNS
from fundperf_pipeline.feeds.registry import ARROW_TYPES, FEEDS, Feed


@dataclass(frozen=True)
class Fault:
    """One cause, and the rows that it refuses. `{value}` in `message` stands for the row's cell in `column`."""

    rows: NDArray[np.bool_]
    cause: str
    message: str
    column: str | None = None


Validator = Callable[[pa.Table, Feed], list[Fault]]


def withdrawn(rows: pa.Table) -> NDArray[np.bool_]:
    if "deleted" not in rows.column_names:
        return np.zeros(rows.num_rows, bool)
    return np.asarray(rows["deleted"].fill_null(False))


def withdrawal_columns(feed: Feed) -> tuple[str, ...]:
    """List the only cells that count in a row with `deleted = true`."""
    return (*feed.key, *SHARED_COLUMNS)


def validate(rows: pa.Table, feed: Feed) -> list[Fault]:
    """List the faults of these rows: those of single cells first, then those of row rules."""
    for column in feed.columns.values():
        if column.required and column.name not in rows.column_names:
            rows = rows.append_column(column.name, pa.nulls(rows.num_rows, ARROW_TYPES[column.kind]))
    names = tuple(name for name in feed.columns if name in rows.column_names)
    try:
        # PANDERA_VALIDATION_ENABLED and PANDERA_VALIDATION_DEPTH must not let unchecked rows in.
        with config_context(validation_enabled=True, validation_depth=ValidationDepth.SCHEMA_AND_DATA):
            _schema(feed.name, names).validate(rows.to_pandas(types_mapper=pd.ArrowDtype), lazy=True, inplace=True)
    except SchemaErrors as errors:
        return list(_faults(errors.schema_errors, rows, feed))
    return []


@cache
def _schema(feed_name: str, names: tuple[str, ...]) -> DataFrameSchema:
    """Build the model for the columns that a file has, on Arrow's types, which pandas takes without a copy."""
    feed = FEEDS[feed_name]
    schema = feed.model.to_schema().select_columns(list(names))
    return schema.update_columns(
        {name: {"dtype": pd.ArrowDtype(ARROW_TYPES[feed.columns[name].kind])} for name in names}
    )


def _faults(errors: list[SchemaError], rows: pa.Table, feed: Feed) -> Iterator[Fault]:
    not_withdrawn = ~withdrawn(rows)
    for error in errors:
        schema: Any = error.schema
        check: Any = error.check
        if error.reason_code is SchemaErrorReason.SERIES_CONTAINS_NULLS:
            failed = np.asarray(rows[schema.name].is_null())
            fault = Fault(failed, f"{schema.name} is empty", f"{schema.name} is empty. Fill it in.", schema.name)
        elif error.reason_code is not SchemaErrorReason.DATAFRAME_CHECK:
            raise error
        elif isinstance(schema, DataFrameSchema):
            fault = Fault(_failed(error, rows.num_rows), check.name.replace("_", " "), check.error, check.title)
        else:
            message = f"{schema.name} {{value}} is not {schema.metadata['expected']}. Correct it."
            fault = Fault(_failed(error, rows.num_rows), f"{schema.name} is not valid", message, schema.name)
        if fault.column not in withdrawal_columns(feed) or isinstance(schema, DataFrameSchema):
            fault = replace(fault, rows=fault.rows & not_withdrawn)
        yield fault


def _failed(error: SchemaError, count: int) -> NDArray[np.bool_]:
    passed: Any = error.check_output
    failed = np.zeros(count, bool)
    failed[passed.index[~passed.fillna(True).to_numpy(bool)]] = True
    return failed
