"""The desk without a server or a browser: requests in, pages out."""

from contextlib import contextmanager
from contextvars import ContextVar
from unittest.mock import patch

from lxml import html
from starlette.testclient import TestClient

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.desk.access import Access
from fundperf_pipeline.desk.app import application
from fundperf_pipeline.desk.serving import host_names
from fundperf_pipeline.desk.visit import Desk
from fundperf_pipeline.warehouse import connection
from fundperf_pipeline.warehouse.workspace import Workspace
from tests.desk.funds import PASSWORD
from tests.shortcuts import without_dagster, without_derivations, without_news, without_pdfs, without_workbook


@contextmanager
def open_desk(company):
    workspace = Workspace(company.root)
    desk = Desk(workspace.root, workspace.settings, Access(workspace))
    try:
        with without_dagster(), without_news(), without_pdfs(), without_derivations(), without_workbook():
            yield desk
    finally:
        desk.jobs.close()


@contextmanager
def shared_by_all_threads(company, *, write=True):
    """Pages, jobs and the test share one connection and its cached views. They must take turns."""
    with (
        open_warehouse(company.workspace, write=write) as warehouse,
        patch.object(connection, "_open", ContextVar("shared", default=warehouse)),
    ):
        yield warehouse


class Person(TestClient):
    def __init__(self, desk, name=None):
        super().__init__(application(desk, host_names(desk, "127.0.0.1")), "http://127.0.0.1")
        if name:
            assert self.sign_in(name, PASSWORD, "/upload" if name != "reader" else "/releases").status_code == 200
        elif desk.access.link_token:
            self.get("/releases", params={"token": desk.access.link_token})

    def sign_in(self, name, password, then="/releases"):
        return self.submit(self.get("/sign-in"), "sign-in", name=name, password=password, then=then)

    def submit(self, page, form, files=None, **typed):
        """Fill in a page's form, and wait for what comes of it."""
        [found] = html.fromstring(page.text).xpath("//form[@id=$name]", name=form)
        data = dict(found.form_values()) | typed
        answer = self.post(found.action, data=data, files=files, headers={"referer": str(page.url)})
        while 'id="progress"' in answer.text:
            answer = self.get(answer.url)
        return answer


ALERT = "//*[@role='alert']"


def text_of(page, path="//main"):
    return " ".join(" ".join(each.text_content() for each in html.fromstring(page.text).xpath(path)).split())


def found_in(page, path):
    return html.fromstring(page.text).xpath(path)


def ways_of(page):
    return found_in(page, "//details[@class='way']/summary/b/text()")
