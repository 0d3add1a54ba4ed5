"""FundsXML's and openfunds' ways of changing what was sent before."""

import pytest

from tests.intake.steps import assert_replay_agrees, causes, revoke_delivery, stored, take_in

pytestmark = pytest.mark.usefixtures("open_throughout")

DAY = "2024-06-28"


def document(name, operation="INITIAL", related="", body="", hour=7):
    return f"""<FundsXML4><ControlData><UniqueDocumentID>{name}</UniqueDocumentID>
    <DocumentGenerated>2024-07-01T{hour:02}:00:00.1234567+02:00</DocumentGenerated>
    <DataSupplier><Short>X</Short></DataSupplier><DataOperation>{operation}</DataOperation>
    <RelatedDocumentIDs><RelatedDocumentID>{related}</RelatedDocumentID></RelatedDocumentIDs></ControlData>
    <Funds><Fund><ShareClass><Identifiers><OtherID>A</OtherID></Identifiers><Currency>CHF</Currency>
    {body}</ShareClass></Fund></Funds></FundsXML4>"""


def price(nav, action="C", day=DAY):
    return f"""<Prices><Price><ActionCode>{action}</ActionCode><NavDate>{day}</NavDate>
    <PriceCurrency>CHF</PriceCurrency><NavPrice>{nav}</NavPrice></Price></Prices>"""


def paid(amount, on="2024-07-02", action="C", more=""):
    return f"""<Distributions><Distribution><ActionCode>{action}</ActionCode><ExDate>{DAY}</ExDate>
    <PaymentDate>{on}</PaymentDate><GrossDividendAmount><PerShare><Amount ccy="CHF">{amount}</Amount></PerShare>
    </GrossDividendAmount>{more}</Distribution></Distributions>"""


@pytest.mark.parametrize("order", ["abcd", "dcba"])
def test_documents_amend_and_delete_in_any_order(company, order):
    documents = {
        "a": document("a", body=price(1) + price(9, day="2024-06-27")),
        "b": document("b", "AMEND", "a", price(2, "M")),
        "c": document("c", "AMEND", "a", price(3, "M"), hour=9),
        "d": document("d", "DELETE", "c"),
    }
    for name in order:
        company.send("nav", documents[name])
    take_in(company)
    assert (stored(company, "nav", "nav"), causes(company)) == ([(2,), (9,)], [])
    revoke_delivery(company, order.index("d") + 1)
    assert stored(company, "nav", "nav") == [(3,), (9,)]
    assert_replay_agrees(company, "nav")


def test_the_entries_of_one_document_apply_in_their_order(company):
    part = "<PartialPaymentFlag>true</PartialPaymentFlag>"
    company.send("nav", document("a", body=price(1, "D") + price(2) + price(3, day="2024-06-27") * 2))
    company.send("corporate_actions", document("b", body=paid(9, action="D") + paid(1) + paid(2, "2024-08-02")))
    company.send("corporate_actions", document("c", body=paid(4, more=part)))
    company.send("corporate_actions", document("d", body=paid(4, "2024-10-02", more=part)))
    take_in(company)
    assert stored(company, "nav", "nav") == [(2,), (3,)]
    assert stored(company, "corporate_actions", "amount") == [(3,), (4,), (4,)]


def test_an_amendment_that_moves_an_ex_date_is_asked_about(company):
    company.send("corporate_actions", document("b", "AMEND", "a", paid(1, action="M").replace(DAY, "2024-06-27")))
    company.send("corporate_actions", document("a", body=paid(1)))
    take_in(company)
    assert stored(company, "open_problems", "cause", "day") == [("gone_row", DAY)]
    assert_replay_agrees(company, "corporate_actions")
    company.send("corporate_actions", f"share_class,ex_date,type,deleted\nA,{DAY},income,true")
    take_in(company)
    assert (stored(company, "corporate_actions", "ex_date"), causes(company)) == ([("2024-06-27",)], [])


def test_openfunds_keeps_what_is_ignored_or_left_out_and_deletes_what_is_empty(company):
    columns = "currency", "front_load_pct", "name", "hurdle", "umbrella"
    header = "OFST020000,OFST020540,OFST451320,OFST020060(de),OFST020060(en-GB),OFST451100"
    company.send("share_classes", f"{header},OFST005010\nUS0378331005,CHF,0.05,Aktien,Equities,SARON,U")
    company.send("share_classes", f"{header}\nUS0378331005,[IGNORE],[IGNORE],,,")
    take_in(company)
    assert (stored(company, "share_classes", *columns), causes(company)) == ([("CHF", 5, None, "false", "U")], [])
    assert_replay_agrees(company, "share_classes")
    revoke_delivery(company, 2)
    assert stored(company, "share_classes", *columns) == [("CHF", 5, "Equities", "SARON", "U")]


def test_openfunds_deletes_a_price_or_an_event_by_its_date_and_an_empty_value(company):
    header = "OFST020000,OFST020540,OFDY000036,OFDY000035,OFDY000070_EUR,OFDY000070_CHF"
    company.send("nav", f"{header}\nA,CHF,{DAY},1,10,11\nB,EUR,{DAY},2,20,22\nC,SEK,{DAY},3,30,33\nD,CHF,{DAY},4,,")
    company.send("nav", f"{header}\nA,CHF,{DAY},[IGNORE],,12\nB,EUR,[IGNORE],[IGNORE],,\nD,CHF,{DAY},,,")
    header = "OFST020000,OFDY005010,OFDY005020,OFDY005060,OFDY005062"
    company.send("corporate_actions", f"{header}\nA,{DAY},1,{DAY},0.5\nB,{DAY},2,{DAY},0.5")
    company.send("corporate_actions", f"{header}\nA,{DAY},,,\nB,{DAY},[IGNORE],{DAY},")
    take_in(company)
    assert stored(company, "nav", "nav", "net_assets") == [(1, 12), (2, 20), (3, None)]
    assert stored(company, "corporate_actions", "share_class", "type") == [("A", "split"), ("B", "income")]
    assert causes(company) == []
