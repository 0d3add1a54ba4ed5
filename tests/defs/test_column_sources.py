import pytest

from fundperf_pipeline.defs.column_sources import column_sources

TABLES = {"a": ("k", "x"), "b": ("k", "y")}


@pytest.mark.parametrize(
    ("sql", "expected"),
    [
        ("select x + y as z, z * 2 as twice from a join b using (k)", {"z": "a.x b.y", "twice": "a.x b.y"}),
        ("select k, x from a union all select y, k from b", {"k": "a.k b.y", "x": "a.x b.k"}),
        ("select k, x from a union all by name select y, k from b", {"k": "a.k b.k", "x": "a.x", "y": "b.y"}),
        ("select a.* exclude (k) replace (x * y as x) from a, b", {"x": "a.x b.y"}),
        ("select * from a semi join b using (k) where x > 0", {"k": "a.k", "x": "a.x"}),
        ("with c (n) as (select y from b) select (select max(n) from c) + x as m from a", {"m": "a.x b.y"}),
        ("select any_value(a) as whole from a", {"whole": "a.k a.x"}),
    ],
)
def test_a_column_comes_from_those_in_its_expression(sql, expected):
    found = column_sources(sql, lambda table: {name: frozenset([f"{table}.{name}"]) for name in TABLES[table]})
    assert {name: " ".join(sorted(sources)) for name, sources in found.items()} == expected
