"""A small company with every feed: four years of history, December 2026's deliveries, and January's first days."""

import csv
import datetime
import io
import random
from collections import defaultdict

from tests.company import month_ends

LAUNCH, FIRST_DAY = datetime.date(2022, 11, 30), datetime.date(2026, 12, 1)
AS_OF, LAST_DAY = datetime.date(2026, 12, 31), datetime.date(2027, 1, 6)
MERGED_ON = datetime.date(2026, 12, 18)
SETTINGS = """
[operation]
first_month = "2026-11"
[publish]
company = "Rigi Funds"
documents_at = "www.example.org/documents"
languages = ["en"]
ter_concept = "Rigi TER concept"
"""

_EVERY_DAY = (LAUNCH + datetime.timedelta(days) for days in range((LAST_DAY - LAUNCH).days + 1))
DAYS = [day for day in _EVERY_DAY if day.weekday() < 5 and (day.month, day.day) not in ((1, 1), (12, 25))]
CLOSINGS = {end: max(day for day in DAYS if day <= end) for end in month_ends("2022-11", 50)}

# The currency and daily volatility of each index.
INDICES = {"Swiss Equity": ("CHF", 0.008), "Swiss Bonds": ("CHF", 0.002), "Euro Bonds": ("EUR", 0.002)}
EQUITIES = {"standards": "sfama", "category": "Swiss equities", "category_source": "Rigi", "asset_class": "equities"}
PEER = EQUITIES | {"no_benchmark_reason": "It follows no index."}
GROUP = {"standards": "oak", "high_water_mark": "true", "hurdle": "false"}
KID = {"holding_period_years": 1, "liquidity_risk": "low"}
CLASSES = {
    "EQUITY-A": EQUITIES | {"fund": "EQUITY", "standards": "sfama bvi", "other_currencies": "EUR", "front_load_pct": 3},
    "EQUITY-I": EQUITIES | {"fund": "EQUITY"},
    "DIVIDEND": PEER,
    "GROWTH": PEER | {"pricing": "monthly"},
    "SMALL": PEER | {"pricing": "monthly"},
    "VALUE": PEER,
    "CLASSIC": PEER,
    "BALANCED": {"currency": "EUR", "standards": "sfama oekb priips"} | KID,
    "BONDS": GROUP | {"asset_class": "bonds"},
    "PROPERTY": GROUP | {"kind": "real_estate", "pricing": "monthly"},
    "INFRA": GROUP | {"closed": "true", "pricing": "monthly"},
}
EXPOSURES = {
    "BALANCED": {"Swiss Equity": 0.4, "Euro Bonds": 0.6},
    "BONDS": {"Swiss Bonds": 1},
    "PROPERTY": {},
    "INFRA": {},
}
# Each pays 2 % of its price on these days. One class has a sister and a rhythm, one only a rhythm, and one neither.
_MID_DECEMBERS = [min(day for day in DAYS if day >= datetime.date(year, 12, 15)) for year in range(2022, 2027)]
EX_DATES = {"EQUITY-A": _MID_DECEMBERS, "DIVIDEND": _MID_DECEMBERS, "GROWTH": [datetime.date(2026, 12, 31)]}
FLOWS = {datetime.date(2024, 3, 15): 20e6, datetime.date(2026, 12, 10): 8e6, datetime.date(2026, 12, 21): -3e6}
# The share of the portfolio, the year of maturity and the coupon.
BONDS = ((0.3, 2029, 1.25), (0.25, 2031, 0.5), (0.2, 2034, 1.5), (0.15, 2037, 2.0), (0.1, 2044, 1.75))
ACCOUNTS = {
    "target_net_rent": 0.052, "vacancy_losses": 0.0014, "collection_losses": 0.0002, "net_rental_income": 0.0504,
    "operating_profit": 0.0365, "operating_expenses": 0.006, "interest_expense": 0.0035, "net_income": 0.031,
    "total_result": 0.05, "debt": 0.24, "property_value": 1.29, "mean_total_assets": 1.3, "mean_net_assets": 1,
    "opening_net_assets": 0.97, "total_distribution": 0.027,
}  # fmt: skip


class Deliveries:
    """The text of each file, by its path in the inbox. It is of the `history`, of `december` or of `january`."""

    def __init__(self):
        self._rows = defaultdict(list)
        self._random = random.Random(23)
        self._net_assets = {}
        self._add_master_data()
        self._add_prices(self._add_markets())
        self._add_accounts()
        files = {path: _as_csv(rows) for path, rows in self._rows.items()}
        self.december = {path: files.pop(path) for path in list(files) if "2026-12" in path}
        self.january = {path: files.pop(path) for path in list(files) if "2027-01" in path}
        self.history = files

    def _add(self, file, day, /, **row):
        """The history comes in a file for each year."""
        month = min(day.replace(month=12), FIRST_DAY - datetime.timedelta(1)) if day < FIRST_DAY else day
        self._rows[f"{file}-{month:%Y-%m}.csv"].append(row)

    def _add_master_data(self):
        for name, terms in CLASSES.items():
            row = {"share_class": name, "name": f"Rigi {name.title()}", "currency": "CHF", "launch_date": LAUNCH}
            self._add("share_classes/classes", LAUNCH, **row | terms)
        for name, load in (("EQUITY-A", 2.5), ("BALANCED", 1.5)):
            row = {"share_class": name, "valid_from": FIRST_DAY, "currency": CLASSES[name].get("currency", "CHF")}
            self._add("share_classes/classes", FIRST_DAY, **row, front_load_pct=load)
        for name, day, weights in (
            ("EQUITY-A", LAUNCH, {"Swiss Equity": 1}),
            ("EQUITY-I", LAUNCH, {"Swiss Equity": 1}),
            ("BONDS", LAUNCH, {"Swiss Bonds": 0.9, "cash:CHF": 0.1}),
            ("BALANCED", LAUNCH, {"Swiss Equity": 0.4, "Euro Bonds": 0.6}),
            ("BALANCED", FIRST_DAY, {"Swiss Equity": 0.45, "Euro Bonds": 0.55}),
        ):
            for index, weight in weights.items():
                row = {"share_class": name, "valid_from": day, "index": index, "weight": weight}
                self._add("benchmarks/benchmarks", day, **row)
        event = {"share_class": "BALANCED", "date": FIRST_DAY, "type": "repositioning", "note": "More equities."}
        self._add("fund_events/events", FIRST_DAY, **event)
        link = {"language": "en", "kind": "performance_link", "text": "https://www.example.org/balanced"}
        self._add("texts/links", LAUNCH, share_class="BALANCED", **link)
        self._add("supplied_figures/kid", LAUNCH, share_class="BALANCED", date="2026-01-31", metric="sri", value=3)
        for day, text in ((LAUNCH, "It buys Swiss shares."), (FIRST_DAY, "It buys large Swiss shares.")):
            for name in ("EQUITY", "DIVIDEND"):
                row = {"share_class": name, "language": "en", "kind": "objective", "valid_from": day, "text": text}
                self._add("texts/texts", day, **row)

    def _add_markets(self):
        """Returns each index's daily returns."""
        moves, levels, rate = defaultdict(dict), dict.fromkeys(INDICES, 1000.0), 0.98
        for day in DAYS:
            for index, (currency, volatility) in INDICES.items():
                moves[index][day] = self._random.gauss(0.0002, volatility)
                levels[index] *= 1 + moves[index][day]
                row = {"index": index, "date": day, "currency": currency, "level": f"{levels[index]:.2f}"}
                self._add("index_levels/levels", day, **row)
            rate *= 1 + self._random.gauss(0, 0.002)
            self._add("fx/rates", day, date=day, base="EUR", quote="CHF", source="Rigi", rate=f"{rate:.4f}")
            for currency, usual in (("CHF", 1.2), ("EUR", 2.8)):
                percent = f"{self._random.gauss(usual, 0.02):.3f}"
                self._add("rates/rates", day, currency=currency, date=day, rate_pct=percent)
        return moves

    def _add_prices(self, moves):
        """The funds' file is in the order of the days, and the groups' in that of the classes."""
        prices, units, rows = dict.fromkeys(CLASSES, 100.0), dict.fromkeys(CLASSES, 1e6), []
        for day in DAYS:
            own = defaultdict(lambda: self._random.gauss(0.0001, 0.0008))
            for name, terms in CLASSES.items():
                if name == "CLASSIC" and day > MERGED_ON:
                    continue
                exposure = EXPOSURES.get(name, {"Swiss Equity": 1})
                market = sum(weight * moves[index][day] for index, weight in exposure.items())
                prices[name] *= 1 + market + own[terms.get("fund", name)]
                if day in EX_DATES.get(name, ()):
                    amount = round(prices[name] * 0.02, 2)
                    prices[name] -= amount
                    row = {"share_class": name, "ex_date": day, "type": "income", "amount": f"{amount:.2f}"}
                    self._add("corporate_actions/paid", day, **row)
                if name == "INFRA" and day in FLOWS:
                    units[name] += FLOWS[day] / prices[name]
                    self._add("cash_flows/flows", day, share_class=name, date=day, amount=round(FLOWS[day]))
                if "pricing" not in terms or day in CLOSINGS.values():
                    assets = self._net_assets[name, day] = round(prices[name] * units[name])
                    rows.append({"share_class": name, "date": day, "net_assets": assets, "nav": f"{prices[name]:.2f}"})
            if day == MERGED_ON:
                ratio = f"{prices['CLASSIC'] / prices['VALUE']:.4f}"
                row = {"share_class": "VALUE", "date": day, "type": "merger", "absorbed_class": "CLASSIC"}
                self._add("fund_events/events", day, **row, policy_unchanged="true", exchange_ratio=ratio)
        for row in rows:
            if CLASSES[row["share_class"]]["standards"] != "oak":
                self._add("nav/funds", row["date"], **row)
        for row in sorted(rows, key=lambda row: row["share_class"]):
            if CLASSES[row["share_class"]]["standards"] == "oak":
                self._add("nav/groups", row["date"], **row)

    def _add_accounts(self):
        for end, day in list(CLOSINGS.items())[1:]:
            for name in ("EQUITY-A", "BALANCED", "PROPERTY", "INFRA", "BONDS"):
                for kind, rate in (("operating", 0.0008), ("transaction", 0.0001)):
                    row = {"share_class": name, "date": end, "type": kind, "months": 1}
                    self._add("costs/costs", end, **row, amount=round(self._net_assets[name, day] * rate))
            if end.month == 12:
                row = {"share_class": "BONDS", "date": end, "type": "performance_fee", "months": 12}
                fee = self._random.randrange(100_000, 200_000)
                if end.year != 2024:
                    self._add("costs/costs", end, **row, amount=fee)
                accounts = {name: round(self._net_assets["PROPERTY", day] * part) for name, part in ACCOUNTS.items()}
                row = {"share_class": "PROPERTY", "date": end, **accounts, "distribution_per_unit": 2.75}
                self._add("property_accounts/accounts", end, **row)
            if end.year >= 2024:
                self._add_portfolios(end, day)

    def _add_portfolios(self, end, day):
        for share, year, coupon in BONDS:
            bond = {"position": f"Bond {year}", "maturity": f"{year}-06-15", "coupon_pct": coupon, "yield_pct": 1.1}
            value = round(self._net_assets["BONDS", day] * share)
            self._add("holdings/bonds", end, share_class="BONDS", date=day, **bond, market_value=value)
        for number, (share, *_) in enumerate(BONDS):
            row = {"share_class": "BALANCED", "date": day, "position": f"Fund {number}"}
            self._add("holdings/balanced", end, **row, market_value=round(self._net_assets["BALANCED", day] * share))
        for metric, usual in (("tracking_error_ex_ante", 1.3), ("modified_duration", 6.5)):
            row = {"share_class": "BONDS", "date": end, "metric": metric}
            self._add("supplied_figures/risk", end, **row, value=f"{self._random.gauss(usual, 0.05):.2f}")


def _as_csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
