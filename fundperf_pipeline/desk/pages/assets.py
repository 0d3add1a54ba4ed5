"""The styles, the script and the typeface. The desk loads nothing from elsewhere."""

from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.responses import FileResponse, Response

from fundperf_pipeline.desk.visit import Visit
from fundperf_pipeline.publish.formats.branding import legible
from fundperf_pipeline.publish.formats.engines import FONT_FOLDER, FONTS, TEMPLATES

_OWN = Path(__file__).parents[1] / "assets"
_FILES = {
    path.name: path
    for path in (TEMPLATES / "page.css", _OWN / "desk.css", _OWN / "desk.js", *(FONT_FOLDER / font for font in FONTS))
}
_KEPT = {"Cache-Control": "max-age=600"}


def send(visit: Visit) -> Response:
    if (name := visit.asked("name")) == "colours.css":
        colour = visit.desk.settings.publish.colour
        return Response(f":root {{ --colour: {colour}; --ink: {legible(colour)} }}", 200, _KEPT, "text/css")
    if name not in _FILES:
        raise HTTPException(404, "There is no such file.")
    return FileResponse(_FILES[name], headers=_KEPT)
