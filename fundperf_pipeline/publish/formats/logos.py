"""Trying a logo once, in a confined process, before every PDF draws it."""

import io
from pathlib import Path

from PIL import Image, UnidentifiedImageError

from fundperf_pipeline.publish.formats.confinement import Unusable
from fundperf_pipeline.publish.formats.engines import typeset
from fundperf_pipeline.publish.formats.svg import drawing_only

MOST_PIXELS = 25_000_000


def checked_logo(content: bytes, suffix: str, folder: str) -> bytes:
    """Return the bytes to publish. Only drawing it shows what an SVG's pictures, filters and copies take."""
    try:
        if suffix == ".svg":
            content = drawing_only(content)
        else:
            _check_pixels(content)
    except UnidentifiedImageError:
        raise Unusable("it is no picture") from None
    except (ValueError, OSError) as error:
        raise Unusable(str(error)) from None
    Path(folder, f"logo{suffix}").write_bytes(content)
    Path(folder, "trial.typ").write_text(f'#image("logo{suffix}", width: 50mm)', encoding="utf-8")
    typeset(folder, "trial.typ", {})
    return content


def _check_pixels(content: bytes) -> None:
    """Only the header is read, so Pillow's own limit is not needed."""
    Image.MAX_IMAGE_PIXELS = None
    width, height = Image.open(io.BytesIO(content), formats=("PNG", "JPEG")).size
    if width * height > MOST_PIXELS:
        raise Unusable(f"its {width:,} × {height:,} pixels are past the limit of {MOST_PIXELS:,}")
