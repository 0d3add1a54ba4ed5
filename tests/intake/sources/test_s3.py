"""Files from an S3 server."""

import os

import pytest

from tests.intake.servers import s3_server
from tests.intake.sources.asker import Asker, fault_of
from tests.intake.sources.steps import HEADER, down, fetch, prices, source

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def endpoint():
    """Every client is given its credentials, region and server, and looks nowhere else for them."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("AWS_")]:
            patch.delenv(name)
        patch.setenv("AWS_EC2_METADATA_DISABLED", "true")
        patch.setenv("AWS_DEFAULT_REGION", "eu-west-1")
        for name in ("AWS_CONFIG_FILE", "AWS_SHARED_CREDENTIALS_FILE", "BOTO_CONFIG"):
            patch.setenv(name, os.devnull)
        with s3_server() as address:
            yield address


@pytest.fixture
def options(endpoint):
    return {"key": "dummy", "secret": "dummy", "endpoint_url": endpoint, "client_kwargs": {"region_name": "eu-west-1"}}


@pytest.fixture
def s3(options):
    return pytest.importorskip("s3fs").S3FileSystem(**options, skip_instance_cache=True)


def test_a_prefix_is_filled_corrected_and_emptied(company, s3, endpoint):
    s3.mkdir("bank")
    options = f'options = {{ key = "dummy", secret = "dummy", endpoint_url = "{endpoint}" }}'
    company.configure(source(name="bank", url="s3://bank/out/**/*.csv") + options)
    for price in (100.5, 100.6):
        s3.pipe("bank/out/2024/nav.csv", f"{HEADER}A,2024-01-31,{price}\n".encode())
        assert (fetch(company), prices(company)) == (["nav/bank/2024/nav.csv"], {"2024-01-31": price})
    s3.rm_file("bank/out/2024/nav.csv")
    assert (fetch(company), down(company), prices(company)) == ([], {}, {"2024-01-31": 100.6})


def test_an_empty_prefix_is_not_down_but_a_missing_bucket_or_file_is(s3, options):
    s3.mkdir("empty")
    options |= {"skip_instance_cache": True}
    for path in ("", "/", "/out", "/out/", "/v1.0/", "/out/*.csv", "/out/2024/**"):
        assert fault_of(f"s3://empty{path}", options=options) is None, path
    for path in ("/out/", "/out/*.csv"):
        assert "bucket does not exist" in fault_of(f"s3://missing{path}", options=options)
    assert fault_of("s3://missing", options=options)
    assert fault_of("s3://empty/out/nav.csv", options=options) == "there is no empty/out/nav.csv"


def test_the_marker_of_a_folder_is_no_file(s3, options):
    s3.mkdir("marked")
    for key in ("out/", "out/a/", "out/b/", "out/a/nav.csv"):
        s3.call_s3("put_object", Bucket="marked", Key=key, Body=b"" if key.endswith("/") else HEADER)
    ask = Asker("s3://marked/out/**", options=options)
    assert (ask(), ask.fault) == ({"a/nav.csv": HEADER}, None)
