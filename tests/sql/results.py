"""Reading a workspace's figures and findings with little planning."""

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.warehouse.connection import as_rows
from tests.company import Company


def read_ahead(company):
    """Let it remember its figures and findings, through one connection, as they rest on the same views."""
    with open_warehouse(company.workspace):
        company.findings()
        company.figures(share_class="")
    return company


class WithoutCautions(Company):
    """Its figures are those of `bare_figures`, which takes far less planning."""

    def figures(self, **filters):
        conditions = " and ".join(f"cast({column} as varchar) = ?" for column in filters) or "true"
        query = f"from bare_figures where {conditions} order by all"
        return as_rows(self._remembered("bare_figures").execute(query, list(map(str, filters.values()))))


def without_cautions(company):
    """The same workspace."""
    other = WithoutCautions(company.root)
    other.numbers = company.numbers
    return other
