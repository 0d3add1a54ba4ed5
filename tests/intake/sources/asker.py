"""Asking a source for files in this process, which spares the start of another and a warehouse."""

import json
import tempfile
from pathlib import Path

from fundperf_pipeline.intake.sources.asking import arrivals, described
from fundperf_pipeline.intake.sources.order import Order
from fundperf_pipeline.settings.sources import Source


class Asker:
    """Remembers what has been fetched. `fault` is why the source was down the last time."""

    def __init__(self, url, **keys):
        self.keys, self.known, self.fault = {"feed": "nav", "url": url} | keys, {}, None

    def __call__(self, **changed_keys):
        """Returns the text of each file that has arrived, by its name."""
        self.keys |= changed_keys
        source, files, self.fault = Source(**self.keys), {}, None
        with tempfile.TemporaryDirectory() as drafts:
            try:
                for each in arrivals(Order(source, Path(), Path(drafts), dict(self.known), 60)):
                    self.known[each.key] = json.loads(json.dumps(each.memory))
                    files |= {each.file: Path(each.draft).read_text()} if each.file else {}
            except Exception as error:
                self.fault = described(error, source)
        return files


def fault_of(url, **keys):
    ask = Asker(url, **keys)
    assert ask() == {}
    return ask.fault
