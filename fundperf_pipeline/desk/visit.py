"""One request, as a page's function sees it."""

import datetime
import re
from collections.abc import Callable, Hashable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar
from urllib.parse import parse_qsl, urlsplit

from starlette.datastructures import FormData
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.desk.access import Access
from fundperf_pipeline.desk.accounts import Account
from fundperf_pipeline.desk.jobs import Job, Jobs, Result
from fundperf_pipeline.desk.memory import Memory
from fundperf_pipeline.desk.rendering import link, templates
from fundperf_pipeline.desk.roles import Role
from fundperf_pipeline.reports.queries import parse_day
from fundperf_pipeline.settings import Settings
from fundperf_pipeline.warehouse.addresses import address_of
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.workspace import Workspace

Value = TypeVar("Value")

FORM_TOKEN = "form_token"
ROWS_OF_A_PAGE = 50


@dataclass
class Desk:
    """`settings` are those at its start, for its address and its look. All else reads them anew."""

    root: Path
    settings: Settings
    access: Access
    jobs: Jobs = field(default_factory=Jobs)
    memory: Memory = field(default_factory=Memory)


@dataclass(frozen=True)
class Paged(Generic[Value]):
    """The `rows` of one page, of `count` in all. `name` is the page number's in the address."""

    rows: Sequence[Value]
    count: int
    number: int
    last: int
    name: str


@dataclass
class Visit:
    desk: Desk
    request: Request
    account: Account | None = None
    form: FormData = field(default_factory=FormData)

    @cached_property
    def workspace(self) -> Workspace:
        return Workspace(self.desk.root)

    @property
    def user(self) -> str:
        return self.account.name if self.account else ""

    @property
    def has_warehouse(self) -> bool:
        return self.workspace.warehouse.is_file()

    @cached_property
    def is_read_only(self) -> bool:
        return self.has_warehouse and not self.workspace.is_writable

    def reading(self) -> AbstractContextManager[Warehouse]:
        if not self.has_warehouse:
            raise HTTPException(404, "Nothing has been delivered yet.")
        return open_warehouse(self.workspace)

    def recall(self, key: Hashable, read: Callable[[], Value]) -> Value:
        return self.desk.memory.recall(self.workspace, key, read)

    def asked(self, name: str) -> str:
        """Return a part of the address, or a parameter after it."""
        return str(self.request.path_params.get(name) or self.request.query_params.get(name, ""))

    def asked_day(self, name: str) -> datetime.date | None:
        return parse_day(text) if (text := self.asked(name)) else None

    def asked_number(self, name: str) -> int:
        text = self.asked(name)
        return int(text) if text.isdecimal() and len(text) < 10 else 0

    @cached_property
    def typed(self) -> dict[str, str]:
        return {name: each for name, each in self.form.items() if isinstance(each, str) and name != FORM_TOKEN}

    def paged(self, rows: Sequence[Value], name: str = "page", size: int = ROWS_OF_A_PAGE) -> Paged[Value]:
        last = max(-(-len(rows) // size), 1)
        number = min(self.asked_number(name) or 1, last)
        return Paged(rows[(number - 1) * size : number * size], len(rows), number, last, name)

    def here(self, **changes: object) -> str:
        """Return this page's address, with other parameters."""
        return link(self.request.url.path, **{**self.request.query_params, "failed": None, **changes})

    def may(self, role: str) -> bool:
        return bool(self.account and (Role.reader if self.is_read_only else self.account.role).includes(role))

    @property
    def came_from(self) -> str:
        """Return the address of the page that a form was sent from."""
        page = urlsplit(self.request.headers.get("referer", ""))
        return own_address(link(page.path, **dict(parse_qsl(page.query)) | {"failed": None}))

    def with_unsent(self, address: str, typed: dict[str, str]) -> str:
        """Return the address at which a form that was not taken stands again, with what was typed."""
        if not (typed.get("reason") and self.may(Role.preparer)):
            return address
        job = replace(self.new_job("A form that was not taken", address), typed=typed)
        self.desk.jobs.refuse(job, "Your session had ended. Check what you typed, and send it again.")
        return link(address, failed=job.name)

    def own_job(self, name: str) -> Job | None:
        job = self.desk.jobs.get(name)
        return job if job and job.user == self.user else None

    def new_job(self, title: str, back: str) -> Job:
        return Job(title, self.user, back, self.typed, self.desk.jobs.new_folder())

    def start(self, job: Job, work: Callable[[Job], Result]) -> Response:
        self.desk.jobs.start(job, work)
        return go_to(f"/jobs/{job.name}")

    def page(self, template: str, status: int = 200, **terms: Any) -> Response:
        shared = {
            "visit": self,
            "company": self.desk.settings.publish.company,
            "dagster": address_of(self.workspace, "dagster"),
            "failed": self.own_job(self.asked("failed")),
            "form_token": self.request.session.get(FORM_TOKEN, ""),
        }
        return HTMLResponse(templates().get_template(f"{template}.html").render(shared | terms), status)


def own_address(address: str) -> str:
    """Take only a path of our own: a browser takes one that begins with two slashes for another site."""
    is_ours = re.fullmatch(r"/(\w[!-\[\]-~]*|\?[!-~]*)?", address) and not address.startswith("/sign-")
    return address if is_ours else "/"


def go_to(address: str) -> Response:
    return RedirectResponse(address, 303)
