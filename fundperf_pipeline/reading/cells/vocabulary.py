"""The words that files use for our columns, in English, German, French and Italian.

Each entry lists a role's headings, the surest first. Headings that are joined by `=` are equally sure, so a file
with two of them is ambiguous. A role is a feed's column, or something that columns are made from, such as `pair`.
"""

import re
from functools import cache
from typing import NamedTuple

from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.reading.cells.headings import SCALES, folded, heading

_CLASS = (
    "share_class, share class id, class id, OFST020000, share class isin, isin, isin code, code isin, codice isin, "
    "fund isin, isin nr, anteilsklasse, anteilklasse, anteilscheinklasse, classe de parts, classe d'actions, "
    "classe di quote, classe di azioni, class, klasse, classe, tranche, anlagegruppe, valor, valorennummer, "
    "valoren nr, "
    "wkn, fund id, fund code, scheme code, fund number, fondsnummer, fonds nr, portfolio code, ticker, symbol, "
    "fund ticker, cusip, identifier, id, code, share class name, fund, fonds, fondo, comparto, fund name, fondsname, "
    "nom du fonds, nome fondo"
)
# Identifiers that yield to a rule's `id` where the file has only one value in them.
OUTSIDE_NAMES = frozenset(map(folded, ("ticker", "symbol", "fund ticker", "cusip", "fund name", "fund", "name", "key")))
_DAY = (
    "date, datum, data, as of, as of date, as at, stichtag, observation date, time period, day, tag, jour, giorno, "
    "trade date, trading date, handelstag, reference date, effective date, report date, business date, value date, "
    "period end, month end, datetime, timestamp, month, monat, mois, mese, period, periode, periodo, zeitraum, "
    "unix time, unix timestamp, timestamp ms"
)
_NAV_DAY = (
    "OFDY000036, valuation nav date, date=nav date=valuation date=bewertungsdatum=bewertungstag=nav datum, "
    "bewertungsstichtag, price date, pricing date, kursdatum, preisdatum, date vl, date de la vl, date de vl, "
    "date vni, nav as of, price as of, kurs per, nav per, "
    f"date de valorisation, date d'évaluation, data nav, data di valutazione, data quota, {_DAY}, per, au, al"
)
_BOOKING_DAY = (
    f"{_DAY}, booking date, posting date, buchungsdatum, buchungstag, date comptable, date de comptabilisation, "
    "data contabile"
)
_CURRENCY = "currency, ccy, cur, curr, currency code, währung, whg, devise, monnaie, divisa, valuta, moneta"
_CLOSE = (
    "close, closing price, close price, closing, close last, last price, last, px last, schlusskurs, schluss, "
    "schlussstand, letzter, zuletzt, clôture, clot, cours de clôture, dernier, chiusura, "
    "prezzo di chiusura, ultimo, zamkniecie, clôture dernier, schluss letzter, schluss zuletzt, chiusura ultimo"
)
_VALUE = "obs value, value, wert, valeur, valore"
_SERIES = "series, series key, series id, key, bbk id, d0, symbol, ticker, zeitreihe, série"
_INDEX = "index, index id, index code, indice, benchmark, vergleichsindex, index name, indexname"
_TYPE = "type, typ, art, tipo, kind, event, event type, ereignis"
_AMOUNT = "amount, betrag, montant, importo, ammontare"
_NAME = "name, bezeichnung, nom, nome, libellé, denominazione"

_EVERY_FEED = {
    "share_class": _CLASS,
    "date": _DAY,
    "currency": _CURRENCY,
    "deleted": "deleted, gelöscht, storniert, supprimé, cancellato, eliminato",
    "confirmed": "confirmed, bestätigt, confirmé, confermato",
    "type": _TYPE,
    "amount": _AMOUNT,
    "name": _NAME,
    "index": _INDEX,
    "source": "source, quelle, fonte",
    "weight": "weight, weighting, gewicht, gewichtung, poids, pondération, peso",
}
_BY_FEED = {
    "share_classes": {
        "share_class": _CLASS.partition(", share class name")[0],
        "isin": "isin, OFST020000, share class isin, isin code, code isin, codice isin",
        "currency": f"OFST020540, share class currency, anteilsklassenwährung, {_CURRENCY}",
        "name": f"OFST020060, full share class name, share class name, {_NAME}",
        "fund": "fund, OFST010020, legal fund name including umbrella, OFST010110, legal fund name only, fund name, "
        "fonds, fondsname, fondo, subfund, teilfonds, compartiment, comparto",
        "valor": "valor, OFST020010, valorennummer, valoren nr, numéro de valeur, numero di valore",
        "wkn": "wkn, OFST020015, wertpapierkennnummer",
        "umbrella": "umbrella, OFST005010",
        "company": "company, OFST001020, manco, management company, fondsleitung, kvg, société de gestion",
        "launch_date": "OFST020560, share class launch date, launch date, inception date, inception, launch, "
        "auflagedatum, auflegungsdatum, lancierungsdatum, fondsbeginn, date de lancement, data di lancio",
        "termination_date": "OFST020566, termination date, liquidation date, liquidationsdatum, date de liquidation",
        "financial_year_end": "financial year end, fiscal year end, geschäftsjahresende, fin d'exercice, "
        "fine esercizio",
        "pricing": "pricing, pricing frequency, valuation frequency, nav frequency, bewertungsintervall",
        "category": "category, kategorie, catégorie, categoria, peer group",
        "asset_class": "asset class, anlageklasse, classe d'actifs",
        "management_fee_pct": "management_fee_pct, management fee, verwaltungskommission, verwaltungsvergütung, "
        "commission de gestion, commissione di gestione",
        "hurdle": "hurdle, OFST451100, hurdle rate",
        "high_water_mark": "high water mark, OFST451155, has high water mark",
        "front_load_pct": "front_load_pct, OFST451320, front load, ausgabeaufschlag, ausgabekommission, "
        "droits d'entrée, commissione di sottoscrizione",
    },
    "nav": {
        "date": _NAV_DAY,
        # Beside a value per unit, a plain "NAV" is the fund's total.
        "nav": "OFDY000035, valuation nav, nav per share=nav per unit=nav ps="
        "nav share=nav unit=net asset value per share="
        "net asset value per unit=nav pro anteil=nav je anteil=niw pro anteil=nettoinventarwert pro anteil="
        "nettoinventarwert je anteil=inventarwert pro anteil=vni par part=nav par part=nav per quota, anteilwert, "
        "anteilswert, nav, net asset value, nav price, fund net asset val, niw, nettoinventarwert, inventarwert, "
        "errechneter wert, rechenwert, valeur liquidative, vl, vni, valeur nette d'inventaire, valore quota, "
        "valore della quota, valore netto d'inventario, unit price, share price, anteilspreis, anteilpreis, "
        "fondspreis, "
        f"price, preis, kurs, prix, cours, prezzo, {_VALUE}",
        "redemption_price": "rücknahmepreis, rücknahmekurs, redemption price, repurchase price, bid price, "
        "prix de rachat, prezzo di riscatto",
        "market_price": "market price, börsenkurs, marktpreis, cours de bourse, prix de marché, prezzo di mercato",
        "close": _CLOSE,
        "currency": f"OFDY000010, price currency, nav currency, {_CURRENCY}, OFST020540, share class currency, "
        "class currency, anteilsklassenwährung, währung der anteilsklasse",
        "net_assets": "net assets, OFDY000070, aum share class, share class net assets, total net assets, tna, "
        "total nav, nav total, "
        "nettovermögen, nettofondsvermögen, fondsvermögen, actif net, actifs nets, actif net total, "
        "patrimonio netto, patrimonio netto totale",
        "assets_date": "OFDY000071, aum share class date",
    },
    "corporate_actions": {
        "ex_date": "ex_date, OFDY005010, dividend ex date, ex dividend date, ex div date, ex distribution date, "
        "ex eff date, xd date, ex dividend reinvest date, reinvestment ex date, ex tag, ex datum, ex day, date ex, "
        "date ex dividende, date de détachement, data ex, data di stacco, data stacco, data di godimento, "
        "date, datum, data, as of, timestamp",
        "type": f"{_TYPE}, distribution type, dividend type, action, ausschüttungsart",
        "amount": f"{_AMOUNT}, per share, share, rate per share, cash amount",
        "currency": f"OFDY005000, dividend currency, {_CURRENCY}",
        "payment_date": "payment date, OFDY005015, dividend payment date, pay date, payable date, date payable, "
        "date paid, zahltag, zahlungsdatum, zahlbar am, auszahlungsdatum, date de paiement, date de mise en paiement, "
        "data di pagamento, data del pagamento, data pagamento, valutadatum, valutatag, value date, date de valeur, "
        "date valeur, data valuta",
        "reinvestment_nav": "reinvestment nav, wiederanlagepreis",
        "old_units": "old units, old shares, units before, anteile alt, alte anteile",
        "new_units": "new units, new shares, units after, anteile neu, neue anteile",
        "total": "OFDY005020, dividend gross, gross dividend, gross distribution, gross amount, gross, brutto, "
        "bruttoausschüttung, bruttobetrag, montant brut, importo lordo, total distribution, total distributions, "
        "gesamtausschüttung, distribution total, distribution totale, distribuzione totale, total, distribution, "
        "distributions, distribution amount, ausschüttung, ausschüttungen, distribuzione, ex dividends, "
        "ex dividend, div cash, distrib",
        "income": "income, ordinary income, dividend income, income dividend, income dividends, investment income, "
        "net investment income, income distribution, dividend, dividends, dividend amount, ertrag, erträge, "
        "ertragsausschüttung, dividende, dividenden, revenu, revenus, dividendo, reddito, proventi, cedola",
        "capital_gain": "capital gain, capital gains, cap gain, cap gains, capital gain distribution, "
        "capital gains distribution, total capital gains, kapitalgewinn, kursgewinn, "
        "kapitalgewinnausschüttung, gain en capital, plus value, plus values, plusvalenza, utile di capitale",
        "short_term": "short term capital gain, short term capital gains, st cap gain, st cap gains, short term, "
        "short term cap gain, short term cap gains, st capital gain, st capital gains, short term gains, stcg",
        "long_term": "long term capital gain, long term capital gains, lt cap gain, lt cap gains, long term, "
        "long term cap gain, long term cap gains, lt capital gain, lt capital gains, long term gains, ltcg",
        "return_of_capital": "return of capital, kapitalrückzahlung, remboursement de capital, rimborso di capitale",
        "withholding_tax": "OFDY005025, tax deducted reinvested amount, withholding tax",
        "tax_date": "OFDY005026, tax deducted reinvested amount reference date",
        "split_date": "OFDY005060, split reference date, split date",
        "split_ratio": "OFDY005062, split ratio, stock splits, split factor, split coefficient, ratio, "
        "splitverhältnis, verhältnis",
        "final": "OFDY005030, is dividend final",
    },
    "fx": {
        "base": "base, base cur, base currency, base ccy, from, from currency, basiswährung, basis, von, "
        "devise de base, valuta base, currency denom, bbk erx partner currency",
        "quote": "quote, quote cur, quote currency, quote ccy, to, to currency, counter currency, kurswährung, "
        "gegenwährung, nach, "
        "devise de cotation, valuta quotata, bbk std currency",
        "pair": f"pair, currency pair, währungspaar, paire, coppia, d1, {_CURRENCY}, {_SERIES}",
        "rate": "rate, fx rate, exchange rate, spot rate, spot, mid, mid rate, kurs, wechselkurs, devisenkurs, "
        "mittelkurs, "
        f"taux, taux de change, cours, tasso, tasso di cambio, cambio, {_CLOSE}, price, {_VALUE}",
        "multiplier": "unit mult",
        "partner": "bbk erx partner currency",
        "units": "units, unit, per, einheit, einheiten, unité, unità, nominal, amount, quantity, "
        "anzahl, menge, faktor, factor, quantité, quantità",
    },
    "rates": {
        "rate_pct": "rate_pct, rate, interest rate, zinssatz, zins, satz, taux, taux d'intérêt, tasso, "
        f"tasso d'interesse, {_CLOSE}, fixing, yield, {_VALUE}",
        "series": f"{_SERIES}, tenor, maturity, laufzeit",
    },
    "index_levels": {
        "index": f"{_INDEX}, {_SERIES}, isin, name",
        "level": "level, index level, index value, closing level, indexstand, indexwert, stand, niveau, livello, "
        f"{_CLOSE}, price, kurs, cours, prezzo, {_VALUE}",
    },
    "benchmarks": {
        "valid_from": "valid from, gültig ab, valable dès, valable du, valido dal, from, start date, date, datum"
    },
    "costs": {
        "date": _BOOKING_DAY,
        "type": f"{_TYPE}, cost type, kostenart",
        "operating": "operating, operating costs, operating expenses, betriebsaufwand, charges d'exploitation",
        "performance_fee": "performance fee, performance fees, performancegebühr, commission de performance",
        "transaction": "transaction, transaction costs, transaktionskosten, frais de transaction, costi di transazione",
    },
    "cash_flows": {"date": _BOOKING_DAY, "amount": f"{_AMOUNT}, cash flow, zahlung, flux, flusso"},
    "holdings": {
        "share_class": "share_class, OFST020000, share class isin, anteilsklasse, anlagegruppe, fund isin, fund, fonds",
        "date": f"OFPH000010, {_DAY}",
        "position": "position, position id, security id, instrument id, isin, OFPH000100, valor, cusip, sedol, name",
        "isin": "isin, OFPH000100",
        "name": f"{_NAME}, OFPH000200, security name, security, description",
        "quantity": "quantity, nominal, par value, shares, units, anzahl, bestand, quantité, quantità",
        "market_value": "market value, marktwert, kurswert, verkehrswert, valeur de marché, valore di mercato",
        "accrued_interest": "accrued interest, marchzins, marchzinsen, stückzinsen, intérêts courus, rateo",
        "maturity": "maturity, maturity date, fälligkeit, verfall, échéance, scadenza",
        "coupon_pct": "coupon_pct, coupon, kupon, cedola",
        "yield_pct": "yield_pct, yield, ytm, yield to maturity, rendite auf verfall, rendement",
    },
}

# Columns that exports carry and that no feed needs. They pass without a warning, and are never taken as a series.
_UNUSED = re.compile(
    r"open|high|low|vol|turnover|umsatz|stucke|erster|eroffnung|hoch|tief|ouverture|haut|bas|apertura|massimo|minimo"
    r"|otwarcie|najwyzszy|najnizszy|wolumen|openint|time|per|freq|bid|ask|geld|brief|spread|chartprice|decimals|title"
    r"|titlecompl|collection|unit|unitmult|timeformat|sharesoutstanding|(issu|subscription|offer)price|ausgabepreis"
    r"|(record|pay|payable|payment|declaration|reinvest)date|zahltag|unnamed\d+|indexlevel\d|ccy\w+"
    r"|obs(status|conf|com|prebreak)|exr(type|suffix)|bbk[a-z]+|securitiesinissu|umlaufendeanteile|\w+returnseries"
    r"|offer|ausgabe|(sale|reinvest)price|frequncy|falligkeitsdatum|stichtag|name|bezeichnung|eroffn"
    r"|ouv|ouvert|plushaut|plusbas|ausgabekurs|date(denregistrement|depaiement)|data(diregistrazione|d(i|el)pagamento)"
    r"|parts(emises|encirculation)|azioniincircolazione|refarea|dataflow|assetclass|\w+fm(id)?"
    r"|(open|opening|high|low)price|(eroffnungs|hochst|tiefst)kurs|\w*(volumen?|flags)|exdividends|of[a-z]{2}\d{6}"
)
_NOT_A_LEVEL = re.compile(
    r"(?<!climate)change|perf(?!ormanceindex)|ytd|diff|veranderung|variation|variazione|premium|discount"
    r"|volume(?!weighted)|spread"
)
ADJUSTED = re.compile(
    r"(?<!un)(?<!non)(?:adj|bereinigt|ajust|rettificat|aggiustat)|reinvest|wiederangelegt|rebased|indexed"
)
_COUNTER = re.compile(r"no|nr|row|rowno|zeile|line|year|jahr|annee|anno|quarter|quartal|week|woche|kw|weekday")
_NOT_A_PRICE = re.compile(
    r"return|rendite|rendement|rendimento|wertentwicklung|growthof|benchmark|outstanding|assets|vermogen|umlauf"
    r"|estimat|previous|prior|vortag|swing|swung|million|^attivi|^actifs?(net|gere|sous)|^encours|^patrimonio"
    r"|^(aum|tr|navtr|trnav|index|shares|units|anteile|yield|bvi\w*)$"
)
PER_UNIT = r"(?:pershare|perunit|(?:je|pro)anteil|parpart|perquota|perazione)"
# Words that leave a heading's meaning as it is.
_QUALIFIERS = {
    "nav": re.compile(r"official|officiel(le)?|offizielle[rs]?|ufficiale"),
    "corporate_actions": re.compile(rf"{PER_UNIT}$|^(gross|brutto)|(gross|brut(to)?|lordo)$"),
}
# "NAV (%)" is a return and "Distribution (%)" a yield, so these roles never take a heading with a percent sign.
_MONEY = re.compile(
    r"nav|\w+_price|close|net_assets|level|amount|total|income|capital_gain|\w+_term|return_of_capital|withholding_tax"
    r"|operating|performance_fee|transaction|market_value|accrued_interest|unswung_nav"
)


class Meaning(NamedTuple):
    role: str
    rank: int


@cache
def _words(feed: str) -> dict[str, list[Meaning]]:
    columns = FEEDS[feed].columns
    roles = {name: _EVERY_FEED.get(name, name) for name in columns} | _BY_FEED.get(feed, {})
    words: dict[str, list[Meaning]] = {}
    for role, listed in roles.items():
        for rank, equals in enumerate(listed.split(", ")):
            for word in equals.split("="):
                if role not in (known.role for known in words.get(folded(word), ())):
                    words.setdefault(folded(word), []).append(Meaning(role, rank))
    return words


def meanings(cell: str, feed: str) -> list[Meaning]:
    """List the roles that a heading can have. `ISIN` in share_classes is both the identifier and the ISIN."""
    found, words = heading(cell), _words(feed)
    plain = _QUALIFIERS[feed].sub("", found.bare) if feed in _QUALIFIERS else found.bare
    known = words.get(found.key) or words.get(found.bare) or words.get(plain, [])
    # OFDY000035_USD is a conversion, and yields to the plain field, which is in the class's own currency.
    converted = found.is_openfunds and found.currency is not None
    return [Meaning(role, rank + converted) for role, rank in known if not (found.percent and _MONEY.fullmatch(role))]


def is_unused(cell: str) -> bool:
    return bool(_UNUSED.fullmatch(heading(cell).bare))


def is_payment_day(cell: str) -> bool:
    """Say whether a heading names an ex-date, record date or payment date, which marks a table of distributions."""
    key = heading(cell).key
    is_ex_date = any(meaning.role == "ex_date" for meaning in meanings(cell, "corporate_actions"))
    return (is_ex_date and not meanings(cell, "nav")) or bool(re.fullmatch(r"(record|pay\w*)date|zahltag", key))


def is_derived(cell: str) -> bool:
    """Say whether a column is plainly computed from the prices, so that leaving it out needs no warning."""
    key = heading(cell).key
    return bool(ADJUSTED.search(key) or _NOT_A_LEVEL.match(key) or "totalreturn" in key)


def is_no_series(cell: str, feed: str) -> bool:
    """Say whether a column of numbers, by its heading, holds something else than the feed's values."""
    found = heading(cell)
    if is_unused(cell) or _NOT_A_LEVEL.search(found.key.replace("exchange", "")) or (found.percent and feed != "rates"):
        return True
    if _COUNTER.fullmatch(found.key):
        return True
    if feed == "rates" and SCALES["basis points"].search(found.text):
        return True
    if feed == "nav":
        is_payment = any(meaning.role != "share_class" for meaning in meanings(cell, "corporate_actions"))
        return bool(is_payment or ADJUSTED.search(found.key) or _NOT_A_PRICE.search(found.bare))
    return found.bare.startswith("adj") or found.bare in ("return", "returns", "rendite", "dividends", "stocksplits")
