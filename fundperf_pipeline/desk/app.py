"""The desk's routes, and what a request must bring before it reaches one."""

import secrets
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from typing import NamedTuple
from urllib.parse import urlsplit

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.sessions import SessionMiddleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from fundperf_pipeline.desk.access import SESSION_SECONDS, is_same_secret
from fundperf_pipeline.desk.pages import (
    assets,
    decisions,
    deliveries,
    entries,
    log,
    month,
    releases,
    runs,
    share_class,
    sign_in,
    uploads,
)
from fundperf_pipeline.desk.roles import Role
from fundperf_pipeline.desk.visit import FORM_TOKEN, Desk, Visit
from fundperf_pipeline.errors import FundperfError, UsageError
from fundperf_pipeline.hashes import sha256

_FORM_BYTES = 200_000
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self';"
    " img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Page(NamedTuple):
    """`role` is the least that may use it. One that needs none shows nothing of the workspace's data."""

    method: str
    path: str
    role: Role | None
    answer: Callable[[Visit], Response]
    takes_file: bool = False


def _nothing(_: Visit) -> Response:
    raise HTTPException(404, "There is no such page.")


PAGES = (
    Page("GET", "/assets/{name}", None, assets.send),
    Page("GET", "/sign-in", None, sign_in.show),
    Page("POST", "/sign-in", None, sign_in.check),
    Page("POST", "/sign-out", Role.reader, sign_in.leave),
    Page("GET", "/", Role.reader, month.show),
    Page("GET", "/findings", Role.reader, decisions.show_all),
    Page("GET", "/decisions/{finding}", Role.reader, decisions.show),
    Page("POST", "/decisions/{finding}", Role.preparer, decisions.decide),
    Page("GET", "/months/{month}/items/{item}", Role.reader, month.show_item),
    Page("GET", "/entries/{feed}", Role.preparer, entries.show),
    Page("POST", "/entries/{feed}", Role.preparer, entries.enter),
    Page("GET", "/deliveries", Role.reader, deliveries.show_all),
    Page("GET", "/deliveries/{number}", Role.reader, deliveries.show),
    Page("GET", "/deliveries/{number}/file", Role.reader, deliveries.download),
    Page("POST", "/deliveries/{number}/revoke", Role.preparer, deliveries.revoke),
    Page("GET", "/upload", Role.preparer, uploads.show),
    Page("POST", "/upload", Role.preparer, uploads.try_out, takes_file=True),
    Page("POST", "/jobs/{job}/take-in", Role.preparer, uploads.take_in),
    Page("POST", "/runs", Role.preparer, runs.start),
    Page("GET", "/jobs/{job}", Role.reader, runs.show),
    Page("GET", "/class", Role.reader, share_class.show),
    Page("GET", "/derivation", Role.reader, share_class.show_derivation),
    Page("GET", "/releases", Role.reader, releases.show_all),
    Page("POST", "/releases/{month}/prepare", Role.preparer, releases.prepare),
    Page("POST", "/releases/{month}/approve", Role.approver, releases.approve),
    Page("GET", "/releases/{month}/{release}", Role.reader, releases.show),
    Page("GET", "/releases/{month}/{release}/{file:path}", Role.reader, releases.send_file),
    Page("GET", "/log", Role.reader, log.show),
    Page("GET", "/{other:path}", Role.reader, _nothing),
)


def application(desk: Desk, hosts: list[str]) -> Starlette:
    """Build the desk. It answers only under these host names, so that no other site's name can be pointed at it."""

    @asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        yield
        await run_in_threadpool(desk.jobs.close)

    def route(page: Page) -> Route:
        most = _FORM_BYTES + page.takes_file * desk.settings.desk.upload_mb * 10**6
        return Route(page.path, _endpoint(desk, page), methods=[page.method], max_body_size=most)

    sessions = Middleware(
        SessionMiddleware,
        secret_key=secrets.token_urlsafe(32),
        # A browser shares a host's cookies among its ports, and so among the desks of several workspaces.
        session_cookie=f"fundperf_{sha256(str(desk.root))[:8]}",
        max_age=SESSION_SECONDS,
        https_only=not desk.access.link_token and (desk.settings.desk.url or "").startswith("https:"),
    )
    middleware = [Middleware(TrustedHostMiddleware, hosts, www_redirect=False), sessions]
    return Starlette(routes=list(map(route, PAGES)), middleware=middleware, lifespan=lifespan)


def _endpoint(desk: Desk, page: Page) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        visit = Visit(desk, request)
        try:
            response = await _answer(visit, page)
        except HTTPException as refusal:
            response = visit.page("problem", refusal.status_code, message=refusal.detail)
        except (FundperfError, OSError) as error:
            message = str(error) if visit.account else "The desk cannot read its accounts. Tell whoever runs it."
            response = visit.page("problem", 404 if isinstance(error, UsageError) else 500, message=message)
        finally:
            await request.close()
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    return endpoint


async def _answer(visit: Visit, page: Page) -> Response:
    request = visit.request
    visit.account = visit.desk.access.account_of(request.session.get("id", ""))
    if page.role and page.method == "GET" and (admitted := sign_in.by_link(visit)):
        return admitted
    if page.method == "POST":
        if _is_from_another_site(visit):
            raise HTTPException(403, "The form came from another site's page, so nothing was changed.")
        if not page.takes_file or visit.may(Role.preparer):
            visit.form = await request.form(max_files=int(page.takes_file), max_fields=200)
    if page.role and not visit.account:
        return sign_in.ask_first(visit)
    if page.role and not visit.may(page.role):
        role = f"This takes the role {page.role}, which your account does not have."
        raise HTTPException(403, "The desk may only read this workspace." if visit.is_read_only else role)
    if page.method == "POST" and not is_same_secret(visit.form.get(FORM_TOKEN), request.session.get(FORM_TOKEN)):
        back = visit.account and visit.with_unsent(visit.came_from, visit.typed)
        return visit.page("problem", 403, message="The form is out of date, so nothing was changed.", back=back)
    return await run_in_threadpool(page.answer, visit)


def _is_from_another_site(visit: Visit) -> bool:
    headers = visit.request.headers
    origin = headers.get("origin")
    is_own = origin in (None, visit.desk.settings.desk.url) or urlsplit(str(origin)).netloc == headers["host"]
    return not is_own or headers.get("sec-fetch-site", "none") not in ("same-origin", "none")
