"""Rows for the feeds, gathered so that many classes share one delivery of each."""

import csv
from collections import defaultdict

from tests.company import Company


class FeedRows:
    """Takes rows as a `Company` does."""

    add_class, prices, levels = Company.add_class, Company.prices, Company.levels

    def __init__(self):
        self.feeds = defaultdict(list)

    def send(self, feed, rows):
        """CSV text, or a list of dicts."""
        self.feeds[feed] += csv.DictReader(map(str.strip, rows.strip().splitlines())) if isinstance(rows, str) else rows

    def deliver_to(self, company):
        """Drop one file for each feed."""
        for feed, rows in self.feeds.items():
            company.send(feed, rows)
        return company
