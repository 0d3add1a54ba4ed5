from fundperf_pipeline.publish.arrow import table_of
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def tables(warehouse, verdict, as_of):
    classes = [share_class for share_class, _ in verdict.passed]
    return {"trades": table_of(warehouse, SQL.trades, classes=classes, as_of=as_of)}
