"""A refused file is taken to reach back as far as its dates can mean, and without end where they do not say."""

import pytest

from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.reading.earliest_day import earliest_day
from fundperf_pipeline.settings.files import FileRule


@pytest.mark.parametrize(
    ("path", "text", "expected"),
    [
        ("nav/a.csv", "who,when\nA,2025-02-03\nA,2025-01-31", "2025-01-01"),
        ("nav/a.csv", "who,date\nA,03/02/2025", "2025-02-01"),
        ("nav/a.csv", "who,date\nA,2025-01-01T00:30Z", "2024-12-01"),
        ("nav/a.csv", "who,day,sent\nA,2024-12-31,2025-01-02", "2024-12-01"),
        ("nav/20241231.csv", "who,sent\nA,2025-01-02", "2024-12-01"),
        ("nav/a.csv", "sent,2024-12-31\n2025-01-02,101", "2024-12-01"),
        ("nav/a.csv", "who,when\nA,2025-01-02\nA,soon", None),
        ("nav/a.csv", "who,when\nA,2025-01-02\nA,", None),
        ("nav/a.csv", "what,is,this\n1,2,3", None),
        ("nav/a.csv", "%PDF-1.7", None),
        ("corporate_actions/a.csv", "who,ex_date\nA,2025-01-15", "2025-01-01"),
        ("corporate_actions/a.csv", "who,payment_date\nA,2025-01-15", None),
        ("fund_events/a.csv", "who,date\nA,2025-01-15", None),
    ],
)
def test_the_earliest_month_of_a_file(tmp_path, path, text, expected):
    (file := tmp_path / "file").write_text(text + "\n", encoding="utf-8")
    day = earliest_day(file, path, FEEDS[path.split("/")[0]], FileRule(pattern="*"))
    assert (day and str(day)) == expected
