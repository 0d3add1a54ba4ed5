"""A class's figures in FundsXML's own places, and among its custom attributes."""

from collections.abc import Iterator

from lxml import etree

from fundperf_pipeline.publish.content import ReleaseContent
from fundperf_pipeline.publish.documents.footnotes import starts_at_launch
from fundperf_pipeline.publish.formats.tables import printable, published
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.publication import label_of
from fundperf_pipeline.warehouse.connection import Row

Element = etree._Element

_PERIODS = {"1M": "1 Month", "3M": "3 Months", "6M": "6 Months", "YTD": "YTD", "1Y": "1 Year"}
_PERIODS |= {f"{years}Y": f"{years} Years" for years in (3, 5, 10)}
_TIME_WEIGHTED = ("return", "return_pa")
_TOTAL_RETURNS = (*_TIME_WEIGHTED, "irr", "savings_plan_value", "savings_plan_return_pa")
# Each metric's kind of code, its code, and whether it is annualised.
_RISK_CODES = {
    "volatility": ("ListedCode", "VOLATILITY OF RETURNS", True),
    "sharpe": ("ListedCode", "SHARPE RATIO", True),
    "tracking_error": ("ListedCode", "TRACKING ERROR", True),
    "information_ratio": ("ListedCode", "INFORMATION RATIO", True),
    "beta": ("ListedCode", "BETA FACTOR", False),
    "jensen_alpha": ("ListedCode", "JENSEN ALPHA", True),
    "modified_duration": ("ListedCode", "MODIFIED DURATION", False),
    "macaulay_duration": ("ListedCode", "DURATION", False),
    "vev": ("ListedCode", "VAR EQUIVALENT VOLATILITY", True),
    "tracking_error_ex_ante": ("UnlistedCode", "TRACKING ERROR EX ANTE", True),
    "max_drawdown": ("UnlistedCode", "MAXIMUM DRAWDOWN", False),
    "sortino": ("UnlistedCode", "SORTINO RATIO", True),
    "sri": ("UnlistedCode", "SRI", False),
    "srri": ("UnlistedCode", "SRRI", False),
}
_COST_TYPES = {"ter": "Ongoing Charges", "performance_fee": "Performance Fee", "ttc": "Transaction Costs"}


def add(parent: Element, tag: str, text: object = None, longest: int | None = None) -> Element:
    element = etree.SubElement(parent, tag)
    if text is not None:
        element.text = printable(str(text))[:longest]
    return element


class ClassFigures:
    """Of those that have a value, rounded as published."""

    def __init__(self, content: ReleaseContent, profile: Row, savings_payment: float) -> None:
        self._content, self._profile, self._payment = content, profile, savings_payment
        self._figures = [
            figure | {"value": f"{published(figure['value'], figure['metric'], content.settings.decimals):f}"}
            for figure in content.figures_of(profile["share_class"])
            if figure["value"] is not None
        ]
        self._own = [each for each in self._figures if each["subject"] == "fund" and not each["converted_from"]]

    def values(self, notes: list[str]) -> Iterator[Element]:
        """Its `TotalReturn`, `Performance` and `Attribute` elements."""
        for figure in self._figures:
            if figure["subject"] == "fund" and figure["metric"] in _TOTAL_RETURNS:
                yield self._total_return(figure)
            if figure["subject"] == "fund" and not figure["converted_from"] and figure["metric"] in _TIME_WEIGHTED:
                yield self._performance(figure)
            else:
                standard = "twr" if self._is_unprescribed(figure) else figure["standard"]
                key = (figure[part] for part in ("subject", "currency", "metric", "period", "as_of"))
                yield attribute("/".join([standard, *map(str, key)]), "N", figure["value"])
        yield from (attribute(f"note/{number}", "T", note) for number, note in enumerate(notes, 1))

    def risk_codes(self) -> Iterator[Element]:
        for figure in (figure for figure in self._own if figure["metric"] in _RISK_CODES):
            kind, name, is_annualised = _RISK_CODES[figure["metric"]]
            code = etree.Element("RiskCode")
            add(code, kind, name)
            add(code, "Value", figure["value"])
            if figure["start_date"]:
                add(code, "DateFrom", figure["start_date"])
            add(code, "DateTo", figure["end_date"] or figure["as_of"])
            add(code, "Annualization", str(is_annualised).lower())
            unit = ", in percent" * (METRICS[figure["metric"]].unit == "pct")
            add(code, "Description", f"{label_of(figure['standard'])}, {figure['period']}{unit}")
            yield code

    def costs(self) -> dict[str, tuple[object, ...]]:
        """The latest year's of each cost type: its last day and its percentage."""
        yearly = (each for each in self._own if each["metric"] in _COST_TYPES and each["period"] == "1Y")
        latest = sorted(yearly, key=lambda figure: figure["as_of"])
        return {_COST_TYPES[figure["metric"]]: (figure["as_of"], figure["value"]) for figure in latest}

    def _is_unprescribed(self, figure: Row) -> bool:
        """A closed group's figure is its IRR, in place of the time-weighted return (OAK 3)."""
        has_irr = self._profile["closed"] and "irr" in self._content.standards[figure["standard"]].metrics
        return bool(has_irr and figure["subject"] == "fund" and figure["metric"] in _TIME_WEIGHTED)

    def _method(self, figure: Row) -> str:
        label = label_of(figure["standard"]) + ", internal rate of return" * (figure["metric"] == "irr")
        return "Time-weighted return" if self._is_unprescribed(figure) else label

    def _period(self, figure: Row) -> str:
        is_since_launch = figure["period"] == "SI" and starts_at_launch(self._profile)
        return "Since launch" if is_since_launch else _PERIODS.get(figure["period"], "Specific")

    def _performance(self, figure: Row) -> Element:
        element = etree.Element("Performance")
        add(element, "ValidityDate", figure["as_of"])
        add(element, "CalculationPeriod", self._period(figure))
        add(element, "PercentageValue", figure["value"])
        add(element, "AnnualizedFlag", str(figure["metric"] == "return_pa").lower())
        add(element, "CalculationMethod", self._method(figure))
        add(element, "StartCalculationDate", figure["start_date"])
        return element

    def _total_return(self, figure: Row) -> Element:
        element, metric = etree.Element("TotalReturn"), figure["metric"]
        add(element, "Currency", figure["currency"])
        is_amount = METRICS[metric].unit == "amount"
        add(add(element, "Value"), "AbsoluteValue" if is_amount else "PercentageValue", figure["value"])
        add(element, "ValidityDate", figure["as_of"])
        add(element, "CalculationPeriod", self._period(figure))
        add(element, "AnnualizedFlag", str(metric.endswith("_pa") or metric == "irr").lower())
        add(element, "CalculationMethod", self._method(figure))
        if METRICS[metric].family.name == "savings_plan":
            investment = add(element, "Investment")
            add(add(investment, "SavingsPlanInvestment"), "Amount", f"{self._payment:.2f}").set(
                "ccy", figure["currency"]
            )
            add(investment, "SavingsPlanFrequency", "MNTH")
        add(element, "StartCalculationDate", figure["start_date"])
        return element


def attribute(name: str, kind: str, value: str) -> Element:
    element = etree.Element("Attribute")
    add(element, "Name", name)
    add(element, "Type", kind)
    add(element, "ValueNumber" if kind == "N" else "ValueText", value)
    return element
