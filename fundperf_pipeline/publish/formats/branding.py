"""Each publisher's logo and templates."""

from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.publish.content import Branding, Logo, ReleaseContent
from fundperf_pipeline.publish.formats.confinement import Unusable, confined
from fundperf_pipeline.publish.formats.file_names import file_stems
from fundperf_pipeline.publish.formats.logos import checked_logo
from fundperf_pipeline.warehouse.workspace import Workspace

MOST_FILE_MB = 10


def read_brandings(workspace: Workspace) -> dict[str, Branding]:
    """Read each company's files. The publisher's own are under the empty name."""
    brandings, settings = {}, workspace.settings.publish
    for company, stem in ({"": ""} | file_stems(list(settings.companies))).items():
        own, table = settings.of_company(company), f'[publish.companies."{company}"]' if company else "[publish]"
        logo = _logo(workspace, own.logo, f"logo-{stem}" if company else "logo", table) if own.logo else None
        templates = {"html_template": own.html_template, "pdf_template": own.pdf_template}
        brandings[company] = Branding(
            logo, *(file and _template(workspace, file, key, table) for key, file in templates.items())
        )
    return brandings


def brand_of(content: ReleaseContent) -> dict[str, object]:
    """Return what every template knows of the publisher."""
    settings, logo = content.settings, content.branding.logo
    return {
        "company": settings.company,
        "colour": settings.colour,
        "ink": legible(settings.colour),
        "logo": logo and logo.name,
        "day": content.on.timetuple()[:3],
    }


def _logo(workspace: Workspace, file: str, stem: str, table: str) -> Logo:
    if (suffix := Path(file).suffix.lower()) not in (".png", ".jpg", ".jpeg", ".svg"):
        raise FundperfError(f"fundperf.toml: the logo {file} is no PNG, JPEG or SVG file. Name one that is.")
    content = _read(workspace, file, "logo", table)
    try:
        return Logo(f"{stem}{suffix}", _tried(content, suffix))
    except Unusable as error:
        raise FundperfError(
            f"fundperf.toml: the logo {file} cannot be used: {error.cause}. Check that the logo is a whole"
            f" {suffix[1:].upper()} file, or save it as a PNG about 1,000 pixels wide."
        ) from None


@lru_cache(maxsize=32)
def _tried(content: bytes, suffix: str) -> bytes:
    with TemporaryDirectory(prefix="fundperf-") as folder:
        return confined(checked_logo, content, suffix, folder)


def _template(workspace: Workspace, file: str, key: str, table: str) -> str:
    try:
        return _read(workspace, file, key, table).decode("utf-8-sig")
    except UnicodeDecodeError:
        raise FundperfError(f"fundperf.toml: the {key} {file} is not in UTF-8. Save it in that encoding.") from None


def _read(workspace: Workspace, file: str, key: str, table: str) -> bytes:
    path = workspace.root / file
    try:
        with path.open("rb") as stream:
            content = stream.read(MOST_FILE_MB * 10**6 + 1)
    except OSError as error:
        raise FundperfError(
            f"fundperf.toml: the {key} {path} cannot be opened: {error.strerror}. Correct {key} under {table}."
        ) from None
    if len(content) > MOST_FILE_MB * 10**6:
        raise FundperfError(
            f"fundperf.toml: the {key} {file} is past the limit of {MOST_FILE_MB} MB. Use smaller pictures."
        )
    return content


def legible(colour: str) -> str:
    """Darken a colour until text in it has a contrast of 4.5 against white (WCAG 2, criterion 1.4.3)."""
    channels = [float(channel) for channel in bytes.fromhex(colour[1:])]
    while sum(w * (c / 255) ** 2.2 for w, c in zip((0.2126, 0.7152, 0.0722), channels, strict=True)) > 0.18:
        channels = [channel * 0.95 for channel in channels]
    return "#" + bytes(map(round, channels)).hex()
