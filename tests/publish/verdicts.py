"""What the publication rules say of a month end, without a release."""

import datetime

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.publish.gate.rules import judge, states_of
from tests.publish.releases import AS_OF


def verdict(company, as_of=AS_OF):
    with open_warehouse(company.workspace) as warehouse:
        warehouse.cache_views("open_cases", "figures")
        return judge(warehouse, states_of(warehouse, as_of, []), as_of, as_of + datetime.timedelta(10))


def held(company, as_of=AS_OF):
    return {each.share_class for each in verdict(company, as_of).held_back}
