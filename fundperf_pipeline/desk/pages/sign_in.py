"""Beginning and ending a session."""

import secrets
from urllib.parse import parse_qsl, urlencode

from starlette.responses import Response

from fundperf_pipeline.desk.visit import FORM_TOKEN, Visit, go_to, own_address
from fundperf_pipeline.errors import UsageError


def show(visit: Visit, status: int = 200, failure: str = "", then: str = "", unsent: str = "") -> Response:
    """`then` is the page to go on to, and `unsent` what was typed into its form."""
    visit.request.session.setdefault(FORM_TOKEN, secrets.token_urlsafe(32))
    needs_account = visit.desk.access.needs_account
    return visit.page("sign_in", status, needs_account=needs_account, failure=failure, then=then, unsent=unsent)


def ask_first(visit: Visit) -> Response:
    if visit.request.method == "GET":
        return show(visit, 401, then=visit.here(token=None))
    failure = "Your session has ended, so nothing was changed. Sign in to go on where you were."
    return show(visit, 401, failure, visit.came_from, urlencode(visit.typed))


def check(visit: Visit) -> Response:
    typed, client = visit.typed, visit.request.client
    then, unsent = typed.get("then", ""), typed.get("unsent", "")
    try:
        session = visit.desk.access.sign_in(
            typed.get("name", ""), typed.get("password", ""), client.host if client else ""
        )
    except UsageError as error:
        return show(visit, 401, str(error), then, unsent)
    return _begin(visit, session, then, unsent)


def by_link(visit: Visit) -> Response | None:
    """Begin a session if the address has the link's token, and take that out of the address bar."""
    session = visit.desk.access.enter_by_link(token) if (token := visit.asked("token")) else None
    return _begin(visit, session, visit.here(token=None)) if session else None


def leave(visit: Visit) -> Response:
    visit.desk.access.sign_out(visit.request.session["id"])
    visit.request.session.clear()
    return go_to("/sign-in")


def _begin(visit: Visit, session: str, then: str, unsent: str = "") -> Response:
    visit.request.session.update({"id": session, FORM_TOKEN: secrets.token_urlsafe(32)})
    visit.account = visit.desk.access.account_of(session)
    return go_to(visit.with_unsent(own_address(then), dict(parse_qsl(unsent))))
