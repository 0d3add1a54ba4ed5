"""Beginning and ending a session."""

import re
import secrets

from starlette.responses import Response

from fundperf_pipeline.desk.visit import FORM_TOKEN, Visit, go_to
from fundperf_pipeline.errors import UsageError


def show(visit: Visit, status: int = 200, failure: str = "") -> Response:
    visit.request.session.setdefault(FORM_TOKEN, secrets.token_urlsafe(32))
    then = visit.typed.get("then") or (visit.here(token=None) if visit.request.method == "GET" else "")
    return visit.page("sign_in", status, needs_account=visit.desk.access.needs_account, failure=failure, then=then)


def check(visit: Visit) -> Response:
    typed, client = visit.typed, visit.request.client
    try:
        session = visit.desk.access.sign_in(
            typed.get("name", ""), typed.get("password", ""), client.host if client else ""
        )
    except UsageError as error:
        return show(visit, 401, str(error))
    return _begin(visit, session, typed.get("then", ""))


def by_link(visit: Visit) -> Response | None:
    """Begin a session if the address has the link's token, and take that out of the address bar."""
    session = visit.desk.access.enter_by_link(token) if (token := visit.asked("token")) else None
    return _begin(visit, session, visit.here(token=None)) if session else None


def leave(visit: Visit) -> Response:
    visit.desk.access.sign_out(visit.request.session["id"])
    visit.request.session.clear()
    return go_to("/sign-in")


def _begin(visit: Visit, session: str, then: str) -> Response:
    visit.request.session.update({"id": session, FORM_TOKEN: secrets.token_urlsafe(32)})
    # Only a path of our own: a browser takes one that begins with two slashes for another site.
    is_ours = re.fullmatch(r"/(\w[!-\[\]-~]*|\?[!-~]*)?", then) and not then.startswith("/sign-")
    return go_to(then if is_ours else "/")
