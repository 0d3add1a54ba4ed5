"""`fundperf audit`."""

from tests.traced_funds import DECEMBER


def test_the_file_lands_in_the_folder_whatever_the_class_is_called_and_is_not_overwritten(traced, tmp_path):
    (folder := tmp_path / "audits").mkdir()
    assert traced.cli("audit", "../x", "--as-of", DECEMBER, "--output", folder).returncode == 0
    [path] = tmp_path.rglob("*.xlsx")
    assert path.parent == folder
    again = traced.cli("audit", "../x", "--output", folder)
    assert (again.returncode, "exists already" in again.stderr) == (2, True)
