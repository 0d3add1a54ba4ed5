import re

import pytest

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.feeds.templates import write_settings, write_templates
from fundperf_pipeline.settings import Settings, load_settings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[method]\n\nfx_age_day = 3", "line 3: there is no setting method.fx_age_day. Did you mean fx_age_days?"),
        ("fx_age_days = 3", "It belongs under [method]."),
        ("[methods]", "Did you mean method?"),
        ("[method]\nfx_age_days = -1", "line 2: method.fx_age_days = -1: Input should be greater than or equal to 0"),
        ("[method]\nfx_age_days =", "is not valid TOML"),
    ],
)
def test_a_wrong_setting_is_named_with_its_line(tmp_path, text, message):
    (tmp_path / "fundperf.toml").write_text(text)
    with pytest.raises(FundperfError, match=re.escape(message)):
        load_settings(tmp_path / "fundperf.toml")


def test_the_commented_settings_are_the_defaults(tmp_path):
    path = tmp_path / "fundperf.toml"
    write_settings(path)
    assert load_settings(path) == Settings()
    method = path.read_text(encoding="utf-8").partition("[operation]")[0]
    path.write_text(re.sub(r"(?m)^# (\w+ = )", r"\1", method), encoding="utf-8")
    assert "step_factor" in load_settings(path).method.model_fields_set
    no_default = {"method": {"priips_days_per_year"}}
    assert load_settings(path).model_dump(exclude=no_default) == Settings().model_dump(exclude=no_default)


def test_every_feed_has_a_template_that_is_read_without_an_error(company):
    assert tuple(FEEDS) == FEED_NAMES
    write_templates(company.root / "templates")
    for feed in FEED_NAMES:
        company.send(feed, (company.root / "templates" / f"{feed}.csv").read_text())
    assert company.run().findings("error") == []
