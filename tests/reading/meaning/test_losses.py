"""Nothing is dropped or added without a word."""

import io

import openpyxl
import pytest


def page(*tables):
    rows = ("".join(f"<tr><td>{row.replace(';', '<td>')}" for row in table.splitlines()) for table in tables)
    return "<html>" + "".join(f"<table>{table}</table>" for table in rows)


def test_a_formula_saved_without_its_result_refuses_its_row(read):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in (["Ex-Date", "Income", "Capital gain"], ["2024-06-13", "=1+1", 0.5], ["2024-06-14", 0.25, None]):
        book.active.append(row)
    book.save(saved)
    found = read(saved.getvalue(), "corporate_actions")
    assert (found.column("amount"), list(found.refused)) == ([0.5, 0.25], [2])


def test_a_cells_parts_are_not_run_together(read):
    hidden, two = "<span style='display: none'>0010</span>10.5", "<div>10</div><div>11</div>"
    found = read(page(f"Date;NAV\n13.06.2024;{hidden}\n14.06.2024;{two}"))
    assert (found.column("nav"), list(found.refused)) == ([10.5], [3])


def test_a_table_that_goes_on_without_its_header_is_warned_of(read):
    assert '"table 2"' in read(page("Date;NAV\n13.06.2024;10.5", "14.06.2024;10.6")).warnings


def test_a_price_column_with_no_values_is_warned_of(read):
    assert "No row has a value" in read("Date;NAV;Price\n13.06.2024;;10.5").warnings
    assert not read("Date;NAV\n").problems


@pytest.mark.parametrize("counter", ["No.", "Year"])
def test_a_counter_is_no_class(read, counter):
    assert read(f"{counter};Date;Alpha\n2024;13.06.2024;10.5").table("share_class", "nav") == [("Alpha", 10.5)]


def test_an_indexs_total_return_is_not_passed_over(read):
    text = "Date;Price;Total Return\n13.06.2024;100.5;190.5"
    assert '"Total Return"' in read(text, "index_levels", currency="CHF").warnings


def test_points_are_no_currency(read):
    found = read("Datum;Schluss;Währung\n13.06.2024;100,5;Pkt.", "index_levels", currency="EUR")
    assert found.table("level", "currency") == [(100.5, "EUR")]


def test_a_picked_column_settles_the_sheet(read):
    book = page("Date;NAV;Benchmark series\n13.06.2024;10.5;400.5", "Date;Income\n13.06.2024;0.5")
    assert read(book, "index_levels", currency="USD", column="Benchmark series").column("level") == [400.5]


def test_a_redemption_without_its_sign_is_no_payment_in(read, refusal):
    text = "Date;Type;Amount\n13.06.2024;Subscription;1000\n14.06.2024;Redemption;{}"
    assert "payment in" in refusal(text.format(400), "cash_flows")
    assert read(text.format(-400), "cash_flows").column("amount") == [1000, -400]


def test_rows_in_one_cell_are_refused_as_such(refusal):
    assert "Text to Columns" in refusal('"Date,NAV"\n"2024-06-13,10.5"')


def test_a_heading_between_classes_is_no_class(read):
    found = read("share_class;currency\nA;CHF\nForeign classes\nB;EUR", "share_classes")
    assert (found.column("share_class"), found.problems) == (["A", "B"], [])


def test_a_total_in_the_first_column_is_the_amount_beside_a_type(read):
    found = read("Gross;Income;Type;Ex-Date\n0.75;0.5;income;13.06.2024", "corporate_actions")
    assert found.column("amount") == [0.75]
    assert '"Income"' in found.warnings
