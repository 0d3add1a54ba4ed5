"""What marketing material must say, each sentence with its rule of gate/marketing.toml."""

from collections.abc import Iterator, Sequence

from fundperf_pipeline.publish.documents.composer import Composer, Entry
from fundperf_pipeline.publish.documents.document import Statement
from fundperf_pipeline.publish.gate.marketing import MARKETING

_LOADED_PERIODS = ("1Y", "3Y", "5Y", "10Y")


def stated(rule: str, *texts: str, leads: bool = False) -> list[Statement]:
    return [Statement(text, MARKETING[rule]["rule"], leads) for text in texts]


def warnings(composer: Composer, currencies: list[str]) -> list[str]:
    """Warn of past performance, and in the EU of figures in these currencies if one is not the euro."""
    words, foreign = composer.words, [code for code in currencies if code != "EUR"]
    applies = composer.audience.is_in_eu and foreign and not composer.is_hidden
    return [*words.disclaimers, *[words("currency_risk", currency=", ".join(foreign))] * bool(applies)]


def on_documents(composer: Composer) -> list[Statement]:
    """Say where investors get the binding documents, and in the EU their rights."""
    words, settings = composer.words, composer.content.settings
    if settings.documents_at:
        where = words("at_address", place=settings.documents_at)
    else:
        where = words("from_company", name=settings.company) if settings.company else composer.term("from_manager")
    found = stated("documents", composer.term("documents", where=where.removesuffix(".")))
    return found + (stated("rights", words("rights"), words("may_end")) if composer.audience.is_in_eu else [])


def on_source(composer: Composer) -> list[Statement]:
    if not composer.audience.is_in_eu or composer.is_hidden:
        return []
    company, words = composer.content.settings.company, composer.words
    return stated("source", words("source", name=company.removesuffix(".")) if company else words("own_source"))


def on_front_load(composer: Composer) -> list[Statement]:
    """Set the return after the front load beside the one before it."""
    words, rate = composer.words, composer.profile["front_load_pct"]
    if not rate or not composer.audience.is_told_the_load or composer.is_hidden:
        return []
    load = words.percent(rate, 2 if round(rate, 2) == rate else None)
    if effects := list(_load_effects(composer, _LOADED_PERIODS)) or list(_load_effects(composer, ["SI"])):
        return stated("front_load", words("load_lowers", load=load, effects=words("semicolon").join(effects)))
    return stated("front_load", words("load_charged", load=load))


def _load_effects(composer: Composer, periods: Sequence[str]) -> Iterator[str]:
    """Take the figure after the load where the standard has one, and else apply the BVI's formula for it."""
    words, price = composer.words, composer.profile["issue_price"]
    for column in map(composer.column, periods):
        before, after = (
            (composer.find(composer.leading, Entry("", metric), column) or {}).get("value")
            for metric in ("return", "return_after_load")
        )
        if before is not None:
            after = (100 + before) / price - 100 if after is None else after
            values = {"before": words.value(before, "return"), "after": words.value(after, "return")}
            yield words("load_effect", period=column.heading.text, **values)
