"""From the moments that the ESAs and an issuer published, our queries give the results that they published."""

import csv

import duckdb
import pyarrow as pa
from pytest import approx

from fundperf_pipeline.warehouse.models import models


def test_published_moments_give_the_published_vevs_classes_and_stress_returns(reference_data):
    with (reference_data / "priips" / "moments.csv").open(encoding="utf-8") as stream:
        cases = [
            {name: float(cell) if cell else None for name, cell in list(row.items())[1:]}
            for row in csv.DictReader(stream)
        ]
    terms = {"purpose": "risk", "pricing": "daily", "is_stressed": True}
    inputs = ("n", "sigma", "skew", "excess_kurtosis", "stressed_volatility")
    rows = [
        {name: case[name] for name in inputs} | terms | dict.fromkeys(("months", "holding_months"), 12 * case["years"])
        for case in cases
    ]
    with duckdb.connect() as db:
        db.register("published", pa.Table.from_pylist(rows))
        db.execute("create table priips_horizons as select *, null as withheld from published")
        risks, stresses = (
            db.sql(models()[name].text).to_arrow_table().to_pylist() for name in ("priips_market_risk", "priips_stress")
        )
    assert (len(cases), sum(case["stress_pa"] is not None for case in cases)) == (28, 23)
    for case, risk, stress in zip(cases, risks, stresses, strict=True):
        assert risk["vev"] / 100 == approx(case["vev"], abs=case["tolerance"])
        assert risk["market_risk_class"] == case["market_risk_class"]
        if case["stress_pa"] is not None:
            assert stress["growth"] ** (1 / case["years"]) - 1 == approx(case["stress_pa"], abs=case["tolerance"])
