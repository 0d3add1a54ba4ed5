"""The audit workbook: a class's inputs, and live formulas that recompute its figures beside ours."""

import datetime

from fundperf_pipeline.calculation.batch import Scope, open_batch
from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.errors import FundperfError, UsageError
from fundperf_pipeline.registry import hooks
from fundperf_pipeline.standards.catalogue import METRICS, SUBJECTS
from fundperf_pipeline.standards.periods import period_named
from fundperf_pipeline.standards.stored import stored_standards
from fundperf_pipeline.tracing.audit.adjustment import Adjustment
from fundperf_pipeline.tracing.audit.conversions import Conversions
from fundperf_pipeline.tracing.audit.sheets import Column, Formula, Sheet, workbook_bytes
from fundperf_pipeline.tracing.audit.valuations import Valuations
from fundperf_pipeline.tracing.explain.absence import why_absent
from fundperf_pipeline.tracing.explain.calculation import Calculation, hook_of
from fundperf_pipeline.tracing.explain.derivation import key_of, stored_figures
from fundperf_pipeline.tracing.explain.explanation import OPERAND, FigureKey
from fundperf_pipeline.tracing.explain.request import profile_of
from fundperf_pipeline.tracing.explain.returns import RETURN_METRICS, period_of
from fundperf_pipeline.tracing.explain.risk import DRAWDOWNS, RISK_METRICS, window_of
from fundperf_pipeline.tracing.explain.working import NotComputed
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

_FIGURE_COLUMNS = {
    "standard": Column("Standard", width=10),
    "subject": Column("Subject", width=10),
    "currency": Column("Currency", width=10),
    "metric": Column("Figure", width=30),
    "period": Column("Period", width=10),
    "unit": Column("Unit", width=7),
    "ours": Column("Ours", "number", 14),
    "recomputed": Column("Recomputed", "number", 14),
    "difference": Column("Difference", "tiny", 12),
    "check": Column("Check", width=15),
    "rule": Column("Rule", width=30),
    "reason": Column("Why there is none", width=24),
}
_TOLERANCE = 1e-6


def audit_workbook(warehouse: Warehouse, share_class: str, as_of: datetime.date) -> bytes:
    profile = profile_of(warehouse, share_class, as_of)
    if profile["share_class"] is None:
        raise UsageError(f"{share_class} is not in share_classes. `fundperf explain` also traces an index's figures.")
    if as_of >= stale_classes(warehouse).get(share_class, datetime.date.max):
        if warehouse.value(SQL.known_since):
            raise FundperfError(f"The figures of {share_class} were stale then. Name a time after the next run.")
        raise FundperfError(f"The figures of {share_class} are stale. Call `fundperf run` first.")
    figures = [row for row in stored_figures(warehouse, [share_class], as_of) if row["subject"] != "index"]
    if not figures:
        raise UsageError(f"{share_class} has no figures as of {as_of}. {_why_none(warehouse, profile, as_of)}")
    figures += warehouse.rows(SQL.calendar_years, share_class=share_class, as_of=as_of)
    figures = [figure for figure in figures if figure["as_of"] >= (profile["relaunched_on"] or datetime.date.min)]
    first = min(figure["as_of"] for figure in figures)
    scope = Scope(share_class, first.replace(day=1), as_of.replace(day=1))
    with open_batch(warehouse, [scope]) as batch:
        try:
            return workbook_bytes(_sheets(Calculation(batch, in_full=True), profile, as_of, figures))
        except NotComputed:
            raise FundperfError(
                f"Another version of fundperf wrote the figures of {share_class}. Call `fundperf run` first."
            ) from None


def _why_none(warehouse: Warehouse, profile: Row, as_of: datetime.date) -> str:
    """Say why the class lacks the figure that asks least of its data."""
    standards = [each for name, each in stored_standards(warehouse).items() if name in profile["standards"]]
    keys = [
        FigureKey(profile["share_class"], as_of, standard.name, subject, profile["currency"], metric, period.name)
        for standard in sorted(standards, key=lambda each: not each.conventions.inside_months)
        for subject, metric, period in standard.figures
    ]
    if not keys:
        return "It lists no standard that exists."
    key = max(keys, key=lambda key: (key.subject == "fund", key.metric == "return", key.period == "SI"))
    return why_absent(warehouse, [key])[key]


def _sheets(calculation: Calculation, master: Row, as_of: datetime.date, figures: list[Row]) -> list[Sheet]:
    name = master["share_class"]
    conversions, lives = Conversions(calculation, name), calculation.where("series", subject="fund")
    all_series = [series for series in lives if series["life_from"] <= as_of <= series["life_until"]]
    # A listed class whose standards all take the market price has no series of NAVs, but may reinvest at them.
    adjustments = {"nav": Adjustment(conversions, {"share_class": name, "basis": "nav"}, as_of)}
    for series in all_series:
        if series["basis"] not in adjustments:
            adjustments[series["basis"]] = Adjustment(conversions, series, as_of, adjustments["nav"])
    all_series = sorted(all_series, key=lambda series: (series["converted_from"] is not None, series["series"]))
    valuations = {series["series"]: Valuations(adjustments[series["basis"]], series, as_of) for series in all_series}
    terms = _terms(conversions, as_of)
    title = f"{master['name']} ({name})" if master["name"] != name else name
    then = calculation.batch.warehouse.value(SQL.known_since)
    known = f", as known on {then:%Y-%m-%d at %H:%M:%S} UTC" if then else ""
    sheet = Sheet("Figures", f"{title}: figures as of {as_of}{known}", [], _FIGURE_COLUMNS)
    # A capability's sheets fill as its figures ask for them.
    audits = {(basis, audit): audit(each) for basis, each in adjustments.items() for audit in hooks("audit", "Audit")}
    formulas = []
    for figure in sorted(figures, key=lambda row: _in_order(row, calculation.standards[row["standard"]].rank)):
        key, formula = key_of(figure), None
        audit = None if METRICS[key.metric].spreadsheet else hook_of(key, "audit", "Audit")
        if figure["value"] is not None and audit:
            is_own = "own" in adjustments and calculation.standards[key.standard].conventions.price == "own"
            formula = audits["own" if is_own else "nav", audit].formula(key)
        elif figure["value"] is not None:
            series_valuations = valuations[calculation.series_of(key)["series"]]
            formula = formula_of(key, series_valuations, terms.at("value", 0), terms.at("value", 1))
        formulas.append((figure, formula))
    for figure, formula in sorted(formulas, key=lambda each: each[1] is None):
        rule = calculation.standards[figure["standard"]].rule(figure["metric"], figure["subject"])
        _add_figure(sheet, figure | {"rule": rule and rule.paragraph}, formula, terms.at("value", 2))
    checks = sheet.whole("check")
    sheet.notes = [
        Formula(f'COUNTIF({checks},"agrees")&" figures agree, and "&COUNTIF({checks},"DIFFERS")&" differ."'),
        "Blue numbers are inputs or ours; black ones are formulas. If those are empty, enable editing.",
    ]
    if any(figure["value"] is not None and formula is None for figure, formula in formulas):
        sheet.notes.append("The figures at the end are not recomputed here. The command fundperf explain traces them.")
    return [
        sheet,
        *(each for series in valuations.values() for each in (series.sheet, series.benchmark.sheet)),
        *(series.benchmark.cash.sheet for series in valuations.values()),
        *(each for kind in adjustments.values() for each in (kind.prices, kind.events, kind.set_aside)),
        *(each for audit in audits.values() for each in audit.sheets),
        conversions.quotes,
        conversions.links,
        terms,
    ]


def _terms(conversions: Conversions, as_of: datetime.date) -> Sheet:
    columns = {"term": Column("Term", width=44), "value": Column("Value", "input"), "source": Column("From", width=60)}
    terms = Sheet("Terms", "Master data and settings", [], columns)
    load = conversions.calculation.term_on(conversions.share_class, "front_load_pct", as_of)
    payment = conversions.calculation.setting("savings_plan_payment")
    basis = conversions.calculation.term_on(conversions.share_class, "front_load_basis", as_of)
    on_nav = Formula(f"100*{terms.at('value', 3)}/(100-{terms.at('value', 3)})")
    terms.add(
        term="Front load in %", value=on_nav if basis.value == "payment" else load.value or 0, source=load.place()
    )
    terms.add(term="Savings plan: monthly payment", value=payment, source="savings_plan_payment, under [method]")
    terms.add(term="Largest difference that counts as agreeing", value=_TOLERANCE, source="yours to change")
    if basis.value == "payment":
        terms.add(term="Front load in % of the payment", value=load.value or 0, source=basis.place())
    return terms


def _add_figure(sheet: Sheet, figure: Row, formula: str | None, tolerance: str) -> None:
    key, number = key_of(figure), len(sheet.rows)
    cells = {name: figure[name] for name in ("standard", "subject", "currency", "period", "reason", "rule")}
    cells |= {"metric": METRICS[key.metric].labels["en"], "ours": figure["value"]}
    if key.period.endswith("CY"):
        cells["period"] = f"{key.as_of.year - int(key.period[:-2]) + 1}–{key.as_of.year}"
    cells["unit"] = {"pct": "%", "amount": key.currency}.get(figure["unit"], figure["unit"])
    if formula:
        difference = sheet.at("difference", number)
        cells["recomputed"] = Formula(formula)
        cells["difference"] = Formula(f"{sheet.at('recomputed', number)}-{sheet.at('ours', number)}")
        cells["check"] = Formula(f'IF(IFERROR(ABS({difference})<={tolerance},FALSE),"agrees","DIFFERS")')
    else:
        cells["check"] = "no figure" if figure["value"] is None else "not recomputed"
    sheet.add(**cells)


def _in_order(figure: Row, rank: int) -> tuple[object, ...]:
    return (
        figure["converted_from"] is not None,
        figure["currency"],
        rank,
        SUBJECTS.index(figure["subject"]),
        list(METRICS).index(figure["metric"]),
        period_named(figure["period"]).order,
        figure["period"],
    )


def formula_of(key: FigureKey, valuations: Valuations, load: str, payment: str) -> str | None:
    """Write a figure's formula, if the workbook recomputes it. `load` and `payment` are the cells of those terms."""
    if key.subject not in ("fund", "benchmark"):
        return None
    if key.metric in RISK_METRICS:
        return _risk(key, valuations)
    is_return = key.metric in RETURN_METRICS or METRICS[key.metric].spreadsheet
    return _return(key, valuations, load, payment) if is_return else None


def _return(key: FigureKey, valuations: Valuations, load: str, payment: str) -> str | None:
    calculation, at = valuations.calculation, valuations.sheet.at
    period, column = period_of(calculation, key), "benchmark" if key.subject == "benchmark" else "value"
    start, end = valuations.row_of[period["start_point"]], valuations.row_of[period["end_point"]]
    growth, months = f"{at(column, end)}/{at(column, start)}", period["months"]
    if key.metric == "return_pa":
        power = f"12/{months}" if calculation.is_by_root(key) else f"365/({at('date', end)}-{at('date', start)})"
        return f"100*(({growth})^({power})-1)"
    if key.metric.startswith("savings_plan"):
        if end - start != months:
            return None
        value = f"SUMPRODUCT({payment}/{at(column, start, end - 1)})/(1+{load}/100)*{at(column, end)}"
        if key.metric == "savings_plan_value":
            return value
        # RATE needs a start near the result, and is imprecise at zero.
        multiple = f"({value}/{payment}/{months})"
        rate = f"RATE({months},-1,0,{months}*{multiple},1,{multiple}^(2/{months + 1})-1)"
        return f"IF(ABS({multiple}-1)<1E-9,0,100*((1+{rate})^12-1))"
    return METRICS[key.metric].spreadsheet.format(growth=growth, load=load)


def _risk(key: FigureKey, valuations: Valuations) -> str | None:
    window, at = window_of(valuations.calculation, key), valuations.sheet.at
    sums, own = window.sums, "benchmark" if key.subject == "benchmark" else "value"
    start, end = (valuations.row_of[window.months[month]["point"]] for month in (0, -1))
    if key.metric in DRAWDOWNS:
        falls, dates = valuations.drawdowns(own, key.period, start, end), at("date", start, end)
        if key.metric == "max_drawdown":
            return f"100*MIN({falls})"
        # The first date that meets a condition: every other one is pushed a million days on.
        trough = f"SUMPRODUCT(MIN({dates}+1E6*({falls}>MIN({falls})+1E-12)))"
        cell = valuations.trough(own, key.period, end, trough)
        return f"SUMPRODUCT(MIN({dates}+1E6*(({dates}<{cell})+({falls}<-1E-12))))-{cell}"
    power = f"12/{sums['months']}" if sums["risk_by_root"] else f"365/({at('date', end)}-{at('date', start)})"
    constants = {"per_year": str(sums["per_year"]), "STDEV": "STDEVP" if sums["divisor"] == sums["n"] else "STDEV"}

    def operand(name: str) -> str:
        if name in METRICS:
            return f"({spelled(name)})"
        if name in ("R", "B"):
            column = own if name == "R" else "benchmark"
            return f"(({at(column, end)}/{at(column, start)})^({power})-1)"
        if name == "F":
            return f"(PRODUCT({at(valuations.earned(window, start), start + 1, end)})^({power})-1)"
        letter = "b" if (name, own) == ("r", "benchmark") else name
        return constants.get(name) or at(valuations.returns(letter, window, start), start + 1, end)

    def spelled(metric: str) -> str:
        return OPERAND.sub(lambda found: operand(found[1]), METRICS[metric].spreadsheet)

    return spelled(key.metric) or None
