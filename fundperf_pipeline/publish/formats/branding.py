"""The publisher's logo and the typeface."""

from importlib.resources import files
from pathlib import Path

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.publish.content import Logo
from fundperf_pipeline.publish.formats.svg import drawing_only
from fundperf_pipeline.warehouse.workspace import Workspace

TEMPLATES = Path(__file__).with_name("templates")
FONT_FOLDER = Path(str(files("font_source_sans_pro") / "files"))
FONTS = ("SourceSansPro-Regular.otf", "SourceSansPro-Semibold.otf")


def read_logo(workspace: Workspace) -> Logo | None:
    if not (setting := workspace.settings.publish.logo):
        return None
    path = workspace.root / setting
    if path.suffix.lower() not in (".png", ".jpg", ".jpeg", ".svg"):
        raise FundperfError(f"fundperf.toml: the logo {setting} is no PNG, JPEG or SVG file. Name one that is.")
    try:
        content = path.read_bytes()
        return Logo(f"logo{path.suffix.lower()}", drawing_only(content) if path.suffix.lower() == ".svg" else content)
    except ValueError as error:
        raise FundperfError(
            f"fundperf.toml: the logo {setting} cannot be read: {error}. Check that the logo is a whole SVG file."
        ) from None
    except OSError as error:
        raise FundperfError(
            f"fundperf.toml: the logo {path} cannot be opened: {error.strerror}. Correct logo under [publish]."
        ) from None


def legible(colour: str) -> str:
    """The colour, darkened until text in it has a contrast of 4.5 against white (WCAG 2, criterion 1.4.3)."""
    channels = [float(channel) for channel in bytes.fromhex(colour[1:])]
    while sum(w * (c / 255) ** 2.2 for w, c in zip((0.2126, 0.7152, 0.0722), channels, strict=True)) > 0.18:
        channels = [channel * 0.95 for channel in channels]
    return "#" + bytes(map(round, channels)).hex()
