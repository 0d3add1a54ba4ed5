"""The standards and catalogues as the warehouse holds them, for the queries to read."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from fundperf_pipeline.errors import SettingError
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.definitions import BUILT_IN, Standard
from fundperf_pipeline.standards.house import standards_of
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.readers import readings
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.warehouse.workspace import Workspace

SQL = Statements(__file__)


def stored_settings(warehouse: Warehouse) -> dict[str, Any]:
    """Return the `settings` in force, with the `version` and `calculation` that stored them, or nothing at first."""
    rows = warehouse.rows(SQL.settings)
    return rows[0] | {"settings": json.loads(rows[0]["settings"])} if rows else {}


def have_settings_changed(warehouse: Warehouse, *parts: str) -> bool:
    """Say whether these parts of fundperf.toml, or else any, are others than at the last run."""
    stored, now = stored_settings(warehouse).get("settings", {}), warehouse.workspace.settings.model_dump(mode="json")
    return any(stored.get(part) != now.get(part) for part in parts or {*stored, *now})


def stored_standards(warehouse: Warehouse) -> dict[str, Standard]:
    """Read the standards that the figures rest on; under `known_at`, as they stood then."""
    return standards_of(stored_settings(warehouse).get("settings", {}))


def configured_standards(workspace: Workspace) -> dict[str, Standard]:
    """Read the standards of fundperf.toml as it is now."""
    try:
        return standards_of(workspace.settings.model_dump(mode="json"))
    except SettingError as error:
        raise error.located(workspace.settings_file) from None


def install_catalogues(warehouse: Warehouse) -> None:
    """Store this release's metrics and built-in standards, which count as known from the start."""
    metrics = [
        {"metric": each.name, "unit": each.unit, "places": each.places, "family": each.family.name}
        for each in METRICS.values()
    ]
    warehouse.run(SQL.replace_metrics, metrics=json.dumps(metrics))
    warehouse.run(SQL.replace_readings, readings=json.dumps(readings()))
    warehouse.run(SQL.forget_built_in)
    _add(warehouse, BUILT_IN.values(), revision=0)


def catalogues_text() -> str:
    """Spell out all that `install_catalogues` stores."""
    metrics = [(each.name, each.unit, each.places, each.family.name, each.model) for each in METRICS.values()]
    return json.dumps([metrics, readings(), [(standard.rank, standard.calculation) for standard in BUILT_IN.values()]])


def deciding_terms() -> str:
    """Spell out all of the built-in standards that decides a figure."""
    return json.dumps([(each.calculation, sorted(map(str, _prescribed(each)))) for _, each in sorted(BUILT_IN.items())])


def record_house_standards(warehouse: Warehouse, standards: Iterable[Standard], revision: int) -> None:
    """Record that, from this revision on, the company's own standards are those among these."""
    warehouse.run(SQL.end_house_standards, revision=revision)
    _add(warehouse, [standard for standard in standards if standard.like], revision)


def changed_house_standards(warehouse: Warehouse, standards: Iterable[Standard]) -> list[str]:
    """Name the standards that are new, gone, or defined otherwise than the stored ones."""
    wanted = {(standard.name, standard.definition) for standard in standards if standard.like}
    return sorted({name for name, _ in wanted ^ set(warehouse.run(SQL.house_definitions).fetchall())})


def _add(warehouse: Warehouse, standards: Iterable[Standard], revision: int) -> None:
    for standard in standards:
        names = {"definition": standard.definition, "standard": standard.name}
        terms = json.dumps({"conventions": asdict(standard.conventions), "risk": asdict(standard.risk)})
        place = {"rank": standard.rank, "is_default": standard.is_default, "revision": revision}
        warehouse.run(SQL.add_standard, **names, **place, terms=terms)
        warehouse.run(SQL.add_prescribed, **names, figures=json.dumps(_prescribed(standard)))


def _prescribed(standard: Standard) -> list[Row]:
    conventions = standard.conventions
    return [
        period._asdict()
        | {
            "subject": subject,
            "metric": metric,
            "family": METRICS[metric].family.name,
            "model": METRICS[metric].model,
            "annualised": conventions.since_inception if period.name == "SI" else conventions.annualised,
            "inside_months": conventions.inside_months and METRICS[metric].family.name == "return",
            "for_closed": (subject, metric) != ("fund", "return_pa") or not standard.closed_rate,
        }
        for subject, metric, period in standard.figures
    ]
