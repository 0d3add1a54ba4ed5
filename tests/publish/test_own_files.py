"""A company's logo and templates are stopped at their limits."""

import base64
import io
import struct
import zlib

import pytest
from PIL import Image

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.publish.formats import confinement
from fundperf_pipeline.publish.formats.branding import read_brandings
from fundperf_pipeline.publish.formats.confinement import Unusable, confined
from fundperf_pipeline.publish.formats.engines import OWN, own_page, own_pdf

FOR_EVER = "{% for a in range(99999) %}{% for b in range(99999) %}TEXT{% endfor %}{% endfor %}"


def picture(kind, size=(8, 8), mode="RGB"):
    Image.new(mode, size).save(file := io.BytesIO(), kind)
    return file.getvalue()


def claiming(side):
    """A PNG whose header has this width and height."""
    small = picture("PNG")
    header = b"IHDR" + struct.pack(">II", side, side) + small[24:29]
    return small[:12] + header + struct.pack(">I", zlib.crc32(header)) + small[33:]


def svg(inner):
    return f'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">{inner}</svg>'.encode()


def holding(png):
    return svg(f'<image width="9" height="9" href="data:image/png;base64,{base64.b64encode(png).decode()}"/>')


def logo_of(company, name, content):
    (company.root / name).write_bytes(content)
    company.configure(f"[publish]\nlogo = '{name}'")
    return read_brandings(company.workspace)[""].logo


LOGOS = {
    "wide.png": (lambda: claiming(20_000), "20,000 × 20,000 pixels"),
    "wide.jpg": (lambda: picture("JPEG").replace(b"\x08\0\x08\0\x08", b"\x08\xea\x60\xea\x60"), "60,000 × 60,000"),
    "long.png": (lambda: picture("PNG") + bytes(10**7), "limit of 10 MB"),
    "cut.png": (lambda: picture("PNG")[:45], "Check that the logo is a whole PNG"),
    "picture.svg": (lambda: holding(claiming(20_000)), "600 MB of memory"),
}


@pytest.mark.parametrize("name", LOGOS)
def test_a_logo_past_a_limit_is_named(company, name):
    make, cause = LOGOS[name]
    with pytest.raises(FundperfError, match=f"the logo {name} .*{cause}"):
        logo_of(company, name, make())


def test_a_sound_logo_keeps_its_bytes(company):
    for name, content in {"a.png": picture("PNG"), "a.JPG": picture("JPEG"), "a.svg": holding(picture("PNG"))}.items():
        assert logo_of(company, name, content).content == content


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (FOR_EVER.replace("TEXT", ""), "stopped"),
        ("{{ 9 ** (9 ** 9) }}", "stopped"),
        (FOR_EVER.replace("TEXT", "text" * 100), "output is past the limit of 20 MB"),
        ("{{ {}['x' * 10 ** 7] }}", "^.{1,600}$"),
    ],
    ids=["no end", "a huge number", "endless output", "a huge message"],
)
def test_a_page_is_stopped_and_the_next_is_written(monkeypatch, source, cause):
    monkeypatch.setattr(confinement, "MOST_SECONDS", 0.3)
    with pytest.raises(Unusable, match=cause):
        confined(own_page, source, {})
    monkeypatch.undo()
    assert confined(own_page, "{{ name }}", {"name": "<ä>"}) == "&lt;ä&gt;"


def test_a_pdf_that_never_ends_is_stopped(monkeypatch, tmp_path):
    monkeypatch.setattr(confinement, "MOST_SECONDS", 0.3)
    (tmp_path / OWN).write_text("#for a in range(99999) { for b in range(99999) { } }")
    with pytest.raises(Unusable, match="stopped"):
        confined(own_pdf, str(tmp_path), {})
