"""The entry point: assembles the commands and turns bad input into one message and exit code 2."""

import importlib
import pkgutil
import sys

import typer

from engine.cli import commands
from engine.core.errors import InputError


def build() -> typer.Typer:
    """Each module of `engine.cli.commands` defines the command of its own name."""
    app = typer.Typer(
        help="Watch optimisation algorithms work. With no command, starts the dashboard.",
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for found in pkgutil.iter_modules(commands.__path__):
        module = importlib.import_module(f"{commands.__name__}.{found.name}")
        app.command()(getattr(module, found.name))
    return app


def with_command(arguments: list[str]) -> list[str]:
    """`serve` may be left out."""
    named = arguments and (not arguments[0].startswith("--") or arguments[0] == "--help")
    return arguments if named else ["serve", *arguments]


def main(arguments: list[str] | None = None) -> None:
    arguments = with_command(sys.argv[1:] if arguments is None else arguments)
    # Redirected output on Windows has a code page without α or ×.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        build()(arguments, prog_name="optiscope")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
