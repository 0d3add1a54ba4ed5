"""What `init` writes: commented settings, and a template per feed. Both come from the declarations."""

import csv
import json
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

from fundperf_pipeline.feeds.models.fields import SHARED_COLUMNS
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.settings import section_models

Values = Mapping[str, Mapping[str, Any]]

# These tables stand once for each rule, source or standard, so a workspace starts with none.
_HEADINGS = {"files": "# [[files]]", "sources": "# [[sources]]", "standards": "# [standards.house]"}


def write_settings(path: Path, values: Values | None = None) -> None:
    """Write every setting with its default, commented out, apart from the `values` given by table and key."""
    lines = ["# The settings of this workspace. Each is shown with its default, or an example; remove the # to set it."]
    for section, model in section_models().items():
        own = (values or {}).get(section, {})
        lines += ["", "", *_comment(model.__doc__ or ""), _HEADINGS.get(section, f"[{section}]")]
        for name, field in model.model_fields.items():
            default = None if field.is_required() else field.get_default(call_default_factory=True)
            shown = own.get(name, default if default is not None else next(iter(field.examples or ()), ""))
            lines += ["", *_comment(field.description or ""), f"{'' if name in own else '# '}{name} = {_toml(shown)}"]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def write_templates(folder: Path) -> None:
    """Write a header row per feed, and a list of what the columns mean."""
    folder.mkdir(parents=True, exist_ok=True)
    for feed in FEEDS.values():
        with (folder / f"{feed.name}.csv").open("w", encoding="utf-8", newline="") as stream:
            csv.writer(stream).writerow(name for name in feed.columns if name not in SHARED_COLUMNS)
    intro = "# Feeds\n\nFill in a template, and save it under inbox/<feed>/. Leave out the columns you do not need.\n\n"
    (folder / "README.md").write_text(intro + describe_feeds(), encoding="utf-8")


def describe_feeds() -> str:
    """Return a Markdown table of columns per feed."""
    parts = []
    for feed in FEEDS.values():
        parts += [f"### `{feed.name}`", "", feed.description, "", "| Column | | Holds |", "| --- | --- | --- |"]
        for name, column in feed.columns.items():
            if name not in SHARED_COLUMNS:
                marks = [
                    mark for mark, applies in (("key", name in feed.key), ("required", column.required)) if applies
                ]
                choices = f": {' '.join(f'`{word}`' for word in column.choices)}".removesuffix(": ")
                holds = column.description.replace("; default", f"{choices}; default", 1)
                parts.append(
                    f"| `{name}` | {', '.join(marks)} | {holds if '; default' in holds else holds + choices} |"
                )
        parts.append("")
    return "\n".join(parts)


def _comment(text: str) -> list[str]:
    return textwrap.wrap(" ".join(text.split()), 116, initial_indent="# ", subsequent_indent="# ")


def _toml(value: Any) -> str:
    value = to_jsonable_python(value)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_toml(key)} = {_toml(each)}" for key, each in value.items()) + "}"
    return json.dumps(value, ensure_ascii=False)
