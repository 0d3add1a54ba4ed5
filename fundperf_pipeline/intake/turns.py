"""The order in which a run takes in the inbox's files, and the fetched versions that wait to replace them."""

from collections.abc import Iterator
from itertools import groupby

from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.intake.inbox import Survey, WaitingFile, record_survey, survey_inbox
from fundperf_pipeline.warehouse.connection import Warehouse


def in_turns(warehouse: Warehouse, survey: Survey, feed: str | None) -> Iterator[tuple[str, list[WaitingFile]]]:
    """Yield a feed's name with some of its files, for one feed or all. Take them in before asking for the next."""
    for name in filter(lambda name: feed in (None, name), FEED_NAMES):
        for files in filter(None, _turns(warehouse, survey, name)):
            yield name, files


def _turns(warehouse: Warehouse, survey: Survey, feed: str) -> Iterator[list[WaitingFile]]:
    """The last fetch applies together with the files that came by hand, in the order of their paths."""
    fetches = [fetch for fetch in survey.fetches if fetch.feed == feed]
    folders = tuple({f"{fetch.folder}/" for fetch in fetches})
    for _, together in groupby(fetches, lambda fetch: fetch.number):
        yield [one for one in survey.waiting if one.feed == feed and (one.supersedes or one.file.startswith(folders))]
        for fetch in together:
            fetch.move_in(warehouse.workspace)
        survey = survey_inbox(warehouse)
        record_survey(warehouse, survey)
    yield [one for one in survey.waiting if one.feed == feed]
