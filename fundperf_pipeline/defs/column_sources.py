"""Which columns each column of a query is calculated from, read off sqlglot's syntax tree.

sqlglot's own `lineage` pairs the columns of `union all by name` by position, which would name the wrong ones.
"""

from collections.abc import Callable
from typing import Any

import sqlglot
from sqlglot import exp

# Each column of a relation, in order, with what it comes from. The caller decides what an origin is.
Sources = dict[str, frozenset[Any]]
Lookup = Callable[[str], Sources]


def column_sources(sql: str, lookup: Lookup) -> Sources:
    """Trace a query's columns, with `lookup` for each table or view that it names. Filters and joins do not count."""
    return _query(sqlglot.parse_one(sql, dialect="duckdb"), lookup, {})


def _query(query: exp.Expr, lookup: Lookup, outer: dict[str, Sources]) -> Sources:
    ctes: dict[str, Sources] = {}

    def find(name: str) -> Sources:
        return ctes[name] if name in ctes else lookup(name)

    for cte in query.ctes if isinstance(query, exp.Query) else ():
        if cte.parent and cte.parent.args.get("recursive") and isinstance(cte.this, exp.Union):
            ctes[cte.alias] = _renamed(_query(cte.this.left, find, outer), cte)
        ctes[cte.alias] = _renamed(_query(cte.this, find, outer), cte)
    if isinstance(query, exp.Subquery):
        return _query(query.this, find, outer)
    if isinstance(query, exp.SetOperation):
        left, right = _query(query.left, find, outer), _query(query.right, find, outer)
        return _merged(left, right if query.args.get("by_name") else dict(zip(left, right.values(), strict=False)))
    return _select(query, find, outer) if isinstance(query, exp.Select) else {}


def _select(select: exp.Select, lookup: Lookup, outer: dict[str, Sources]) -> Sources:
    tables: dict[str, Sources] = {}
    for clause in [*filter(None, [select.args.get("from_")]), *select.args.get("joins", ())]:
        if not (isinstance(clause, exp.Join) and clause.is_semi_or_anti_join):
            tables[clause.this.alias_or_name] = _table(clause.this, lookup, outer | tables)
    columns: Sources = {}

    def of(expression: exp.Expr) -> frozenset[Any]:
        return _expression(expression, lookup, outer | tables, columns)

    for position, projection in enumerate(select.expressions):
        star = projection.this if isinstance(projection, exp.Column) else projection
        if isinstance(star, exp.Star):
            chosen = [tables[projection.table]] if isinstance(projection, exp.Column) else tables.values()
            excluded = {column.name for column in star.args.get("except_") or ()}
            replaced = {column.alias: of(column) for column in star.args.get("replace") or ()}
            columns |= {name: found for name, found in (_merged(*chosen) | replaced).items() if name not in excluded}
        else:
            name = projection.alias if isinstance(projection, exp.Alias) else ""
            columns[name or (projection.name if isinstance(projection, exp.Column | exp.Dot) else f"#{position}")] = of(
                projection
            )
    return columns


def _table(table: exp.Expr, lookup: Lookup, beside: dict[str, Sources]) -> Sources:
    if isinstance(table, exp.Table) and isinstance(table.this, exp.Identifier):
        return _renamed(lookup(".".join(part.name for part in table.parts)), table)
    if isinstance(table, exp.Subquery | exp.Lateral) and isinstance(table.this, exp.Query):
        return _renamed(_query(table.this, lookup, beside), table)
    # Rows that a function or a list of values makes.
    return dict.fromkeys(table.alias_column_names, _expression(table, lookup, beside, {}))


def _expression(expression: exp.Expr, lookup: Lookup, tables: dict[str, Sources], earlier: Sources) -> frozenset[Any]:
    found: set[Any] = set()
    for node in expression.walk(prune=lambda node: isinstance(node, exp.Query | exp.Column)):
        if isinstance(node, exp.Query):
            found.update(*_query(node, lookup, tables).values())
        elif isinstance(node, exp.Column):
            found.update(_column([part.name for part in node.parts], tables, earlier))
    return frozenset(found)


def _column(path: list[str], tables: dict[str, Sources], earlier: Sources) -> frozenset[Any]:
    """Resolve a name as DuckDB does: a table's column, a column or its field, an earlier column, a whole row."""
    if len(path) > 1 and path[1] in tables.get(path[0], {}):
        return tables[path[0]][path[1]]
    if holders := [table[path[0]] for table in tables.values() if path[0] in table]:
        return frozenset().union(*holders)
    return earlier[path[0]] if path[0] in earlier else frozenset().union(*tables.get(path[0], {}).values())


def _renamed(columns: Sources, aliased: exp.Expr) -> Sources:
    names = aliased.alias_column_names
    if not names:
        return columns
    return dict(zip([*names, *list(columns)[len(names) :]], columns.values(), strict=False))


def _merged(*relations: Sources) -> Sources:
    merged: Sources = {}
    for relation in relations:
        for name, found in relation.items():
            merged[name] = merged.get(name, frozenset()) | found
    return merged
