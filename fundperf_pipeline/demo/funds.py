"""The demo's classes: their master data, prices, events and benchmarks."""

import datetime
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from fundperf_pipeline.calculation.kernels import Floats
from fundperf_pipeline.demo.markets import DAYS_A_YEAR, Markets, shocks
from fundperf_pipeline.demo.timeline import Feeds, Timeline

PAYOUT_MONTH = 4
SPLIT = 5
DAY = datetime.timedelta(1)


@dataclass(frozen=True)
class Fund:
    """An entry of funds.toml. Times are months before the last month end, and rates are fractions a year."""

    share_class: str
    master: dict[str, Any]
    age: int
    own_risk: float
    own_growth: float = 0.008
    exposure: dict[str, float] = field(default_factory=dict)
    size: float = 150e6
    ter: float = 0.01
    fee_share: float = 0
    payout: float = 0
    payout_type: str = "income"
    split_ago: int | None = None
    ended_ago: int = 0
    # The class has no prices between the closing prices of these two months, and is then relaunched.
    dormant: tuple[int, int] | None = None
    hedged: bool = False
    earns_cash: bool = False
    absorbs: str | None = None
    indicative: str | None = None
    holds_bonds: bool = False
    lists_positions: bool = False
    # The risk indicator of its key information document.
    document_sri: int | None = None
    flows: dict[str, float] = field(default_factory=dict)
    benchmarks: list[dict[str, Any]] = field(default_factory=list)


def read_funds() -> list[Fund]:
    entries = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return [Fund(name, **entry) for name, entry in entries.items()]


class History:
    """A class's NAV and units on every day of the timeline. `months` are those in which it is priced, latest last."""

    def __init__(self, fund: Fund, markets: Markets) -> None:
        self.fund, self.timeline = fund, markets.timeline
        self.step = 3 if fund.master.get("pricing") == "quarterly" else 1
        lag = self.timeline.as_of.month % self.step
        self.months = range(fund.age + lag, fund.ended_ago - 1, -self.step)
        self.launch = self.timeline.closing(self.months[0])
        count = len(self.timeline.days)
        moves: Floats = (fund.own_growth - fund.ter) / DAYS_A_YEAR + fund.own_risk * shocks(
            fund.master.get("fund", fund.share_class), count
        )
        for index, weight in fund.exposure.items():
            moves += weight * (markets.hedged_moves if fund.hedged else markets.moves)(index, fund.master["currency"])
        if fund.earns_cash:
            moves += markets.interest(fund.master["currency"])
        self.growth = np.exp(np.cumsum(moves) - moves[: self.launch + 1].sum())
        self.nav = 100 * self.growth
        self.units = np.full(count, fund.size / 100)
        self.unpriced = range(0)
        if fund.dormant:
            last, first = map(self.timeline.closing, fund.dormant)
            self.unpriced = range(last + 1, first)
            self.nav[first:] *= 100 / self.nav[first]

    def deliver(self, feeds: Feeds) -> None:
        self._deliver_master_data(feeds)
        self._deliver_benchmarks(feeds)
        self._apply_events(feeds)
        self._deliver_prices(feeds)

    def net_assets(self, months_ago: int) -> float:
        closing = self.timeline.closing(months_ago)
        return round(float(self.nav[closing] * self.units[closing]), 2)

    def _deliver_master_data(self, feeds: Feeds) -> None:
        fund, launch = self.fund, self.timeline.days[self.launch]
        feeds.add(
            "share_classes/classes",
            share_class=fund.share_class,
            **fund.master,
            launch_date=launch,
            termination_date=self.timeline.month_end(fund.ended_ago) if fund.ended_ago else None,
            category_source="Edelgrat's own funds (fictional)" if "category" in fund.master else None,
        )
        if fund.dormant:
            day = self.timeline.days[self.unpriced.stop]
            feeds.add("fund_events/events", share_class=fund.share_class, date=day, type="relaunch")
        if fund.indicative:
            feeds.add(
                "fund_events/events",
                share_class=fund.share_class,
                date=datetime.date(launch.year - 5, 1, 1),
                type="indicative_history",
                index=fund.indicative,
                history_kind="market",
            )

    def _deliver_benchmarks(self, feeds: Feeds) -> None:
        for benchmark in self.fund.benchmarks:
            ago = benchmark.get("ago", self.months[0])
            start = self.timeline.month_end(ago) + DAY
            for index, weight in benchmark["weights"].items():
                feeds.add(
                    "benchmarks/benchmarks",
                    share_class=self.fund.share_class,
                    valid_from=start if "reason" in benchmark else self.timeline.days[self.timeline.closing(ago)],
                    index=index,
                    weight=weight,
                    spread_pct=benchmark.get("spread_pct"),
                    hedged=self.fund.hedged or None,
                    in_prospectus=True,
                    change_reason=benchmark.get("reason"),
                )

    def _apply_events(self, feeds: Feeds) -> None:
        """Deliver each event, and move the NAV or the units from its day on."""
        fund, timeline, name = self.fund, self.timeline, self.fund.share_class
        for ago in self.months[1:]:
            closing = timeline.closing(ago)
            # A class that is priced monthly goes ex on one of its price dates.
            ex = closing if "pricing" in fund.master else closing - 8
            action = {"share_class": name, "ex_date": timeline.days[ex]}
            if fund.payout and timeline.days[ex].month == PAYOUT_MONTH:
                amount = round(float(self.nav[ex] * fund.payout), 2)
                self.nav[ex:] *= 1 - amount / self.nav[ex]
                feeds.add("corporate_actions/actions", **action, type=fund.payout_type, amount=amount)
            if ago == fund.split_ago:
                ex += 2
                self.nav[ex:] /= SPLIT
                self.units[ex:] *= SPLIT
                action["ex_date"] = timeline.days[ex]
                feeds.add("corporate_actions/actions", **action, type="split", old_units=1, new_units=SPLIT)
            if millions := fund.flows.get(str(self.months[0] - ago)):
                self.units[closing:] += millions * 1e6 / self.nav[closing]
                feeds.add("cash_flows/flows", share_class=name, date=timeline.days[closing], amount=int(millions * 1e6))

    def _deliver_prices(self, feeds: Feeds) -> None:
        fund, timeline = self.fund, self.timeline
        last = timeline.closing(fund.ended_ago) if fund.ended_ago else timeline.past - 1
        priced = map(timeline.closing, self.months) if "pricing" in fund.master else range(self.launch, last + 1)
        premium = 1.18 * np.exp(np.cumsum(0.07 * shocks("premium", len(timeline.days))))
        for day in (day for day in priced if day not in self.unpriced):
            nav = float(self.nav[day])
            row = {"share_class": fund.share_class, "date": timeline.days[day], "nav": round(nav, 2)}
            if fund.master.get("basis") == "market":
                row["market_price"] = round(nav * float(premium[day]), 2)
            feeds.add(f"nav/{fund.share_class.lower()}", **row, net_assets=round(nav * float(self.units[day])))

    def absorb(self, absorbed: "History", feeds: Feeds) -> None:
        """Merge another fund into this one, whose larger history goes on. Call this before prices are delivered."""
        closing = self.timeline.closing(absorbed.fund.ended_ago)
        ratio = round(float(absorbed.nav[closing].round(2) / self.nav[closing].round(2)), 6)
        self.units[closing:] += absorbed.units[closing] * ratio
        feeds.add(
            "fund_events/events",
            share_class=self.fund.share_class,
            date=self.timeline.days[closing],
            type="merger",
            absorbed_class=absorbed.fund.share_class,
            exchange_ratio=ratio,
            track_record="absorbed",
            absorbed_was_larger=True,
            policy_unchanged=True,
        )


def deliver_funds(timeline: Timeline, feeds: Feeds) -> list[History]:
    markets = Markets(timeline)
    markets.deliver(feeds)
    histories = {fund.share_class: History(fund, markets) for fund in read_funds()}
    for history in histories.values():
        if history.fund.absorbs:
            history.absorb(histories[history.fund.absorbs], feeds)
        history.deliver(feeds)
    return list(histories.values())
