"""The stages in which the views of findings and cautions are read. Each view comes after those that it reads."""

_SUSPECTS = ("shared_moves", "merger_ratios", "misnamed_rates", "waiting_rows", "suspects", "suspect_reach")

CAUTIONS = (*_SUSPECTS, "cautions")
HOLDS = (*_SUSPECTS, "holds")
FINDINGS = (
    "classes",
    *HOLDS,
    *("undatable_changes", "account_findings", "holdings_findings", "priips_findings", "finding_details"),
)
