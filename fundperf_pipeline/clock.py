"""The one clock that the product reads the date from. Durations and the ages of files use the system's own."""

import datetime

# What the clock shows beyond the system's time. Only tests change it.
offset = datetime.timedelta()


def now() -> datetime.datetime:
    """Return the present moment, in UTC."""
    return datetime.datetime.now(datetime.UTC) + offset  # noqa: TID251


def today() -> datetime.date:
    """Return the present day in the machine's time zone."""
    return now().astimezone().date()
