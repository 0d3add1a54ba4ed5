from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.tracing.explain.working import Working, by_entry


def explain(calculation, key):
    row = calculation.result("turnover_figures", key)

    def cited(column):
        working = Working()
        working.symbols[column] = row[column]
        working.inputs.append(calculation.cite(row, "trades", column, key.share_class, row["date"], row[column]))
        return working

    return by_entry(METRICS[key.metric], row, cited)


def why_absent(calculation, key, profile):
    yield calculation.lack_of("trades", key)
