"""The stages in which the views are read. Each view comes after those that it reads."""

# These grow only with the classes, and nearly every model mentions some of them.
MASTER_DATA = (
    *("first_class_rows", "classes", "class_terms", "standards", "class_standards"),
    *("merger_chains", "mergers", "track_records", "former_currencies"),
    *("benchmark_legs", "benchmark_money_markets", "used_indices", "conversions", "fx_users"),
)

_SUSPECTS = ("shared_moves", "merger_ratios", "misnamed_rates", "waiting_rows", "suspects", "suspect_reach")

DEPENDANTS = ("classes", "class_partitions", "fx_users")
CAUTIONS = (*_SUSPECTS, "cautions")
HOLDS = (*_SUSPECTS, "holds")
FINDINGS = (
    "classes",
    *HOLDS,
    *("undatable_changes", "account_findings", "holdings_findings", "priips_findings", "finding_details"),
)
