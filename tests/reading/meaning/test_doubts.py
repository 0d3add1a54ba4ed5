"""Where a file itself shows that a reading may be wrong."""

import pytest

BY_TICKER = "Price,Adj Close,Adj Close,Close,Close\nTicker,X,Y,X,Y\nDate,,,,\n2024-03-13,50,{},50,20\n"
INDEX = {"feed": "index_levels", "name": "X.csv", "currency": "USD"}


@pytest.mark.parametrize(
    "heading", ["payment_date", "Payable Date", "Zahltag", "Date de paiement", "Valuta", "Valutadatum"]
)
def test_an_ex_date_after_its_payment_date_is_not_known(read, heading):
    lines = ["A,2025-01-07,income,2,,,2024-12-18", "A,2024-06-03,income,2,,,2024-06-03", "A,2024-03-04,income,2,,,"]
    lines += ["A,2024-06-10,split,,1,10,2024-06-07"]
    text = f"share_class,ex_date,type,amount,old_units,new_units,{heading}\n" + "\n".join(lines) + "\n"
    found = read(text, "corporate_actions")
    [problem] = found.problems
    assert found.column("line") == [3, 4, 5]
    assert "2025-01-07 lies after the payment date" in problem.message
    assert (problem.cells["share_class"], problem.cells.get("ex_date")) == ("A", None)


def test_valuta_is_a_day_or_a_currency_by_its_cells(read):
    def paid(headings, cells):
        return read(f"share_class,ex_date,type,amount,{headings}\nA,2024-06-03,income,2,{cells}\n", "corporate_actions")

    assert paid("Valuta", "CHF").column("currency") == ["CHF"]
    assert "after the payment date" in paid("Währung,Valuta", "CHF,2024-05-31").problems[0].message


@pytest.mark.parametrize(
    ("close", "adjusted"),
    [
        ("Close", "Adj Close"),
        ("close", "adjusted_close"),
        ("Schlusskurs", "Bereinigter Schlusskurs"),
        ("X.Close", "X.Adjusted"),
        ("Close_X", "Adj Close_X"),
    ],
)
def test_an_index_whose_adjusted_close_differs_asks_which_is_meant(read, refusal, close, adjusted):
    text = f"Date,{close},{adjusted}\n" + "2024-03-14,50.00,49.999998\n" * 400
    assert set(read(text, **INDEX).table("index", "level")) == {("X", 50)}
    text += "2024-03-13,50.00,49.80\n"
    for heading, level in ((close, 50), (adjusted, 49.8)):
        assert f'columns = {{ level = "{heading}" }}' in refusal(text, **INDEX)
        assert read(text, columns={"level": heading}, **INDEX).table("index", "level")[-1] == ("X", level)
        assert read(text, column=heading, **INDEX).table("index", "level")[-1] == ("X", level)
    assert read(text, ignore=[adjusted], **INDEX).column("level")[-1] == 50


def test_each_index_of_a_table_is_compared_with_its_own_adjusted_close(read, refusal):
    assert read(BY_TICKER.format(20), **INDEX).table("index", "level") == [("X", 50), ("Y", 20)]
    assert "Adj Close" in refusal(BY_TICKER.format(19), **INDEX)
    assert read(BY_TICKER.format(19), column="X", **INDEX).table("index", "level") == [("X", 50)]
    mended = read(BY_TICKER.format(19), columns={"level": "Adj Close"}, **INDEX)
    assert mended.table("index", "level") == [("X", 50), ("Y", 19)]
