"""A team's own code location, with two workspaces and an asset of its own."""

import os

import dagster as dg

import fundperf

SWISS, AUSTRIAN = os.environ["SWISS_FUNDS"], os.environ["AUSTRIAN_FUNDS"]


@dg.asset(deps=[["ch", "figures"]])
def website():
    figures = fundperf.Workspace(SWISS).figures(share_class="C", standard="oekb", period="1M", metric="return")
    return dg.MaterializeResult(metadata={"return": float(figures["value"].iloc[-1])})


refresh_website = dg.define_asset_job("refresh_website", [website])


@dg.asset_sensor(
    dg.AssetKey(["ch", "restatements"]), job=refresh_website, default_status=dg.DefaultSensorStatus.RUNNING
)
def after_a_restatement(context, event):
    if event.asset_materialization.metadata["dagster/row_count"].value:
        yield dg.RunRequest()


defs = dg.Definitions.merge(
    fundperf.build_definitions(SWISS, prefix="ch"),
    fundperf.build_definitions(AUSTRIAN, prefix="at"),
    dg.Definitions([website], sensors=[after_a_restatement], executor=dg.multiprocess_executor),
)
