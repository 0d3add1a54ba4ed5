"""Rewrites the parts of the manual between <!-- name --> and <!-- /name --> from the declarations in the code."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer

from fundperf_pipeline.cli.main import application
from fundperf_pipeline.feeds.templates import describe_feeds
from fundperf_pipeline.findings.catalogue import CATALOGUE, HOLDS, NONE, WITHHOLDS, Entry
from fundperf_pipeline.settings.method import Method
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.definitions import metric_rules
from fundperf_pipeline.standards.reasons import REASONS

DOCS = Path(__file__).parent


def metrics() -> Iterator[str]:
    yield "| Metric | Unit | Paragraph | Formula |\n| --- | --- | --- | --- |"
    for metric in METRICS.values():
        rules = metric_rules(metric.name).values()
        for formula in dict.fromkeys(rule.formula for rule in rules):
            paragraphs = "; ".join(rule.paragraph for rule in rules if rule.formula == formula)
            yield f"| `{metric.name}` | {metric.unit} | {paragraphs} | {formula} |"


def reasons() -> Iterator[str]:
    yield "| Code | Reason |\n| --- | --- |"
    for code, reason in REASONS.items():
        sentence = re.sub(r"{[\w:]+}", "…", reason.sentence)
        yield f"| `{code}`{' *' * reason.by_nature} | {sentence} |"


def findings() -> Iterator[str]:
    entries = {code: entry for code, entry in CATALOGUE.items() if "." not in code}
    tables = {
        ("These hold a release back", ""): lambda entry: entry.effect == HOLDS,
        ("These withhold figures", ""): lambda entry: entry.effect == WITHHOLDS,
        ("These cannot make a figure wrong", " Why |"): lambda entry: entry.effect == NONE and entry.harmless,
        ("These can make a figure wrong, and hold nothing back", " Risk |"): lambda e: e.effect == NONE and e.risk,
    }
    for (title, more), fits in tables.items():
        yield f"### {title}\n\n| `cause` | Finding |{more}\n| --- | --- |{' --- |' * bool(more)}"
        for entry in filter(fits, entries.values()):
            text = re.sub(r" ?{(hint|reason)}", "", f"{entry.meaning or entry.sentence} {entry.remedy}".strip())
            text = re.sub(r"{(\w+)[:\w]*}", _argument, text)
            why = entry.harmless or entry.risk
            rest = f" | {why}" if more else f" **Risk:** {why}" * bool(why)
            yield f"| {_causes(entry)} | {text}{rest} |"
        yield ""


def _argument(mark: re.Match[str]) -> str:
    names = {"share_class": "X", "payer": "X", "noun": "price", "afterwards": "follow the message"}
    return names.get(mark[1], f"*{mark[1].replace('_', ' ')}*")


def _causes(entry: Entry) -> str:
    names = re.sub(r"\.\*|\\w\+", "…", entry.pattern or entry.cause).split("|")
    return ", ".join(f"`{name}`" for name in names).replace("`…`", "Any other") + " (error)" * (
        entry.severity == "error"
    )


def settings() -> Iterator[str]:
    yield "| Setting | Default | Meaning |\n| --- | --- | --- |"
    for name, field in Method.model_fields.items():
        yield f"| `{name}` | `{json.dumps(field.default)}` | {field.description} |"


def commands(group: Any = None, prefix: str = "fundperf") -> Iterator[str]:
    for name, command in (group or typer.main.get_command(application())).commands.items():
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        usage = " ".join([prefix, name, *(f"{a.metavar}" if a.required else f"[{a.metavar}]" for a in arguments)])
        yield f"### `{usage}`\n\n{' '.join(command.help.split())}\n"
        options = [each for each in command.params if each not in arguments and each.name != "workspace"]
        for option in options:
            yield f"- `{option.opts[0]}`{' (required)' if option.required else ''}: {option.help}"
        yield from [""] if options else []
        if hasattr(command, "commands"):
            yield from commands(command, f"{prefix} {name}")


def feeds() -> Iterator[str]:
    yield describe_feeds()


def generated(page: Path) -> str:
    parts = {part.__name__: part for part in (metrics, reasons, findings, settings, commands, feeds)}
    return re.sub(
        r"<!-- (\w+) -->.*?<!-- /\1 -->",
        lambda mark: "\n".join([f"<!-- {mark[1]} -->", "\n".join(parts[mark[1]]()).strip(), f"<!-- /{mark[1]} -->"]),
        page.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )


if __name__ == "__main__":
    for each_page in DOCS.glob("*.md"):
        each_page.write_text(generated(each_page), encoding="utf-8", newline="\n")
