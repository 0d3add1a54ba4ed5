import pytest

ROWS = [f"A,2024-03-{day},1{day}.25" for day in range(11, 19)]
WHOLE = "share_class,date,nav\n" + "\n".join(ROWS)


@pytest.mark.parametrize("lost", range(1, len(ROWS[-1])))
def test_a_last_line_cut_anywhere_is_not_read_and_is_named(read, lost):
    found = read(WHOLE[:-lost])
    assert len(found.rows) == 7
    assert {problem.line for problem in found.problems} == {9}


def test_a_last_date_that_is_cut_is_refused(read):
    text = "nav,date\n" + "".join(f"5,2024-03-{day}\n" for day in range(11, 18)) + "5,2024-03-1"
    assert list(read(text).refused) == [9]


@pytest.mark.parametrize("end", ["", "\nSource: our accounts", "\nA,2024-03-19,99.75", "\nA,2024-03-19,119.5\n"])
def test_a_whole_file_needs_no_line_break_at_its_end(read, end):
    assert read(WHOLE + end).problems == []


@pytest.mark.parametrize(("above", "last"), [("101.25", "101.5"), ("111", "11")])
def test_too_few_rows_to_be_sure_give_a_warning(read, above, last):
    found = read(f"date,nav\n2024-03-11,{above}\n2024-03-12,{last}")
    assert found.column("nav")[-1] == float(last)
    assert "may be cut off" in found.warnings
