"""Times as spreadsheets and pandas write them, such as 1:10:00 or "0 days 00:05:00"."""

import re
from datetime import timedelta

from rgather.formats.base.column_names import squash
from rgather.formats.base.content import FileTable
from rgather.model.cells import is_missing

_DURATION = re.compile(r"(?:(-?\d{1,9}) days?,? \+?)?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
# Columns whose times are read off a clock.
_CLOCK = re.compile(r".*(?:start|begin|end|depart|arriv|open|clos|stamp|date|creat|clock|schedul).*")
_SECONDS_IN = (86_400, 3_600, 60, 1)
_SAMPLE = 500


def seconds(value: object) -> float | None:
    """The seconds in days, hours, minutes and seconds, or None if the value is no such text."""
    found = _DURATION.fullmatch(value) if isinstance(value, str) else None
    if not found:
        return None
    return sum(float(count or 0) * size for count, size in zip(found.groups(), _SECONDS_IN, strict=True))


def are_durations(table: FileTable, name: str) -> bool:
    """Whether most of a column's first values are times, and by its name no times of the day."""
    values = [row.get(name) for row in table.rows[:_SAMPLE]]
    filled = [value for value in values if not is_missing(value)]
    times = sum(seconds(value) is not None for value in filled)
    return 2 * times > len(filled) and not _CLOCK.fullmatch(squash(name))


def as_duration(time: timedelta) -> str:
    """The text that `seconds` reads."""
    return str(timedelta(seconds=time.total_seconds()))
