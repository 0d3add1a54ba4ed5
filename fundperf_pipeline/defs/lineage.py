"""Each computed asset's columns, and the columns of other assets that they are calculated from."""

import json
from functools import cache
from importlib.metadata import version
from itertools import groupby
from pathlib import Path
from typing import Any

import dagster as dg

from fundperf_pipeline.calculation.computed import COMPUTED
from fundperf_pipeline.calculation.installation import warehouse_in_memory
from fundperf_pipeline.defs.graph import OWNERS, RELATIONS, stored_as
from fundperf_pipeline.defs.mount import Mount
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.warehouse.models import SINGLE_FIGURES, models
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.warehouse.workspace import Workspace
from fundperf_pipeline.whole_files import write_whole

SQL = Statements(__file__)

# Per asset and column: its "type", and the pairs of asset and column that it comes "from".
Lineage = dict[str, dict[str, dict[str, Any]]]


def lineage_metadata(mount: Mount) -> dict[str, dict[str, Any]]:
    """Read the file of `save_lineage`, or else parse the SQL. Nothing is written."""
    file = _saved_file(mount.workspace())
    lineage = json.loads(file.read_text(encoding="utf-8")) if file.is_file() else derive_lineage()
    return {asset: _metadata(mount, columns) for asset, columns in lineage.items()}


def save_lineage(workspace: Workspace) -> None:
    """Save it until the SQL changes. Parsing takes seconds, which each process of each run would spend again."""
    if not (file := _saved_file(workspace)).is_file():
        workspace.make_folder(file.parent)
        write_whole(file, json.dumps(derive_lineage()))


def _saved_file(workspace: Workspace) -> Path:
    digest = sha256([version("fundperf"), *(model.text for model in models().values())])
    # `Workspace.state` would make the folder.
    return workspace.state_to_read / f"lineage-{digest[:16]}.json"


@cache
def derive_lineage() -> Lineage:
    types = _stored_types()
    lineage: Lineage = {}

    def is_known(owner: str, column: str) -> bool:
        """Say whether an asset has a column. Upstream assets come first; single figures may lack stored columns."""
        return column != "newest_issue" if owner in FEED_NAMES else column in lineage.get(owner, ())

    for asset in (asset for asset in RELATIONS if asset not in FEED_NAMES):
        sources_of = _tracer(asset, types)
        lineage[asset] = {
            _label(relation, column): {
                "type": _table_of(relation, types)[column].lower(),
                "from": sorted(source for source in sources if is_known(*source)),
            }
            for relation in RELATIONS[asset]
            for column, sources in sources_of(relation).items()
            # A model of long figures may also return its working, which is not stored.
            if column in _table_of(relation, types)
        }
    return lineage


def _tracer(asset: str, types: dict[str, dict[str, str]]) -> Any:
    """Follow a relation's columns through views and the batch's tables, as far as those of other assets."""
    from fundperf_pipeline.defs.column_sources import Sources, column_sources

    @cache
    def sources_of(name: str) -> Sources:
        relations = stored_as(name)
        if name != name.rpartition(".")[2] or OWNERS.get(name, asset) != asset:
            return {
                column: frozenset(origin for relation in relations for origin in stored_origins(relation, column))
                for column in types.get(name) or _table_of(name, types)
            }
        if name in COMPUTED:
            inputs = {column: found for read in COMPUTED[name].reads for column, found in sources_of(read).items()}
            declared = [column.split()[0] for column in COMPUTED[name].declared.split(", ")]
            return {column: inputs.get(column, frozenset().union(*inputs.values())) for column in declared}
        if name in models():
            return column_sources(models()[name].text, sources_of)
        return dict.fromkeys(types.get(name, ("share_class", "from_month", "to_month")), frozenset())

    def stored_origins(relation: str, column: str) -> frozenset[Any]:
        if column in ("written_in", "replaced_in") or (column == "source" and relation not in FEED_NAMES):
            return frozenset()
        if OWNERS[relation] != asset:
            return frozenset([(OWNERS[relation], _label(relation, column))])
        if relation in tracing:
            return frozenset()
        tracing.add(relation)
        found = sources_of(relation).get(column, frozenset())
        tracing.remove(relation)
        return found

    tracing: set[str] = set()
    return sources_of


def _label(relation: str, column: str) -> str:
    """Name a column, with its table if the asset has several."""
    asset = OWNERS[relation]
    return column if relation == asset or len(RELATIONS[asset]) == 1 else f"{relation}.{column}"


def _table_of(relation: str, types: dict[str, dict[str, str]]) -> dict[str, str]:
    return types.get(relation) or types.get(f"history.{relation}") or types[f"history.{SINGLE_FIGURES}"]


def _stored_types() -> dict[str, dict[str, str]]:
    """Read the columns of every table and view from an empty warehouse."""
    types: dict[str, dict[str, str]] = {}
    with warehouse_in_memory() as warehouse:
        for relation, column, kind in warehouse.run(SQL.columns).fetchall():
            types.setdefault(relation, {})[column] = kind
    return types


def _metadata(mount: Mount, columns: dict[str, dict[str, Any]]) -> dict[str, Any]:
    """Give the lineage also as descriptions and as a table, since the open-source UI draws no graph of columns."""
    derived = {name: column["from"] for name, column in columns.items() if column["from"]}
    deps = {name: [dg.TableColumnDep(mount.key(a), c) for a, c in sources] for name, sources in derived.items()}
    spelled = {name: _spelled(sources) for name, sources in derived.items()}
    schema = [dg.TableColumn(name, column["type"], spelled.get(name)) for name, column in columns.items()]
    table = ["| Column | Source |", "| --- | --- |", *(f"| `{name}` | {text} |" for name, text in spelled.items())]
    return {
        "dagster/column_schema": dg.TableSchema(schema),
        "dagster/column_lineage": dg.TableColumnLineage(deps),
        "column lineage": dg.MetadataValue.md("\n".join(table)),
    }


def _spelled(sources: list[list[str]]) -> str:
    by_asset = groupby(sources, key=lambda source: source[0])
    return "From " + "; ".join(f"**{asset}**: {', '.join(column for _, column in pairs)}" for asset, pairs in by_asset)
