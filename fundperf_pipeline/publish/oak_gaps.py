"""What OAK asks of a group, and its optional feeds do not give."""

from collections.abc import Collection

from fundperf_pipeline.warehouse.connection import Row

# For each metric: what the publisher is told where it is lacking.
GAPS = {
    "ter": "OAK 2 asks for the TER, and no costs were delivered",
    "irr": "OAK 3 asks for a closed group's IRR; deliver its net assets and cash_flows",
    "tracking_error_ex_ante": "OAK 4 asks for the ex-ante tracking error; deliver this month's holdings or"
    " supplied_figures",
    "modified_duration": "OAK 4 asks for the modified duration; deliver this month's holdings or supplied_figures",
    "rent_loss_rate": "OAK 5.1 asks for the real-estate ratios; deliver the year's property_accounts",
}


def oak_gaps(profile: Row, present: Collection[str]) -> list[str]:
    """`present` are the metrics of the group's OAK figures."""
    wanted = {
        "ter": "ter_isa_nav" not in present,
        # Below a year nothing is annualised, so there is no IRR.
        "irr": profile["closed"] and (profile["price_date"] - profile["first_date"]).days >= 365,
        "tracking_error_ex_ante": profile["benchmarks"],
        "modified_duration": profile["asset_class"] in ("bonds", "money_market") or profile["holds_bonds"],
        "rent_loss_rate": profile["kind"] == "real_estate",
    }
    return [metric for metric in GAPS if wanted[metric] and metric not in present]
