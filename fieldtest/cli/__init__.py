"""The command line. Each module of `commands` is one command, with a function `command`."""

import atexit
import gc
import importlib
import os
import pkgutil
import sys
from typing import Any

import typer
from typer.core import TyperGroup

from fieldtest import __version__
from fieldtest.cli import commands
from fieldtest.errors import FieldtestError
from fieldtest.second_core import ONE_THREAD

# As a test proceeds. A command that is not named here joins the last group.
_GROUPS = {
    "Before the test": "demo new check plan",
    "On site": "devices record console",
    "Look at a recording": "info events modes import",
    "From the runs to a rating": "analyze process calibrate rate",
    "With the result": "predict permit compare export",
    "Laboratory, and many bridges": "stiffness draw-in ultimate screen study reprocess",
}


class _GroupedCommands(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        listed = " ".join(_GROUPS.values()).split()
        others = [name for name in self.commands if name not in listed]
        width = max(map(len, self.commands))
        for number, (title, names) in enumerate(_GROUPS.items(), 1):
            own = [*names.split(), *others * (number == len(_GROUPS))]
            with formatter.section(title):
                formatter.write_dl([(name.ljust(width), self.commands[name].short_help or "") for name in own])


def _print_version(wanted: bool) -> None:
    if wanted:
        print(__version__)
        raise typer.Exit


def _options(
    version: bool = typer.Option(False, "--version", callback=_print_version, is_eager=True, help="Print the version."),
) -> None:
    """Bridge load testing, from the sensors to a load rating. Start with: fieldtest demo"""


def build_app(asked_for: str = "") -> typer.Typer:
    """With every command, or only the one `asked_for` if there is such a one."""
    app = typer.Typer(
        cls=_GroupedCommands,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_options)
    modules = {name.rstrip("_").replace("_", "-"): name for _, name, _ in pkgutil.iter_modules(commands.__path__)}
    for name in [asked_for] if asked_for in modules else modules:
        module = importlib.import_module(f"{commands.__name__}.{modules[name]}")
        summary = module.command.__doc__.partition("\n\n")[0]
        app.command(name, short_help=" ".join(summary.split()))(module.command)
    return app


def main(arguments: list[str] | None = None) -> None:
    # The libraries make half a million lasting objects. Searching them for garbage, then and at exit, takes a second.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    # The matrices are small, and the threads that NumPy and SciPy would start for them only take the second core.
    for name, value in ONE_THREAD.items():
        os.environ.setdefault(name, value)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            # A Windows console may lack a Greek letter; that must not end a command.
            stream.reconfigure(errors="replace")
    try:
        build_app(*(sys.argv[1:] if arguments is None else arguments)[:1])(arguments, prog_name="fieldtest")
    except FieldtestError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
