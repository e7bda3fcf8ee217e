import itertools
import textwrap
from typing import Annotated

import typer

from engine.core.errors import InputError, did_you_mean, shorten
from engine.formats.public import PublicInstance, catalogue


def fetch(
    names: Annotated[
        list[str] | None,
        typer.Argument(help="For example nug30, G1 or eil101. Without any, all are listed."),
    ] = None,
) -> None:
    """Download public instances and print their paths. Their names then serve as FILE."""
    for entry in [_named(name) for name in names or []]:
        print(entry.fetch())
    if not names:
        for collection, entries in itertools.groupby(catalogue().values(), lambda e: e.collection):
            listing = f"{collection}: {' '.join(entry.name for entry in entries)}"
            print(textwrap.fill(listing, 100, subsequent_indent="  ", break_on_hyphens=False))


def _named(name: str) -> PublicInstance:
    """Whatever its letter case, and with or without its extension."""
    entries = {key.lower(): entry for key, entry in catalogue().items()}
    if entry := entries.get(name.lower()) or entries.get(name.lower().rpartition(".")[0]):
        return entry
    hint = did_you_mean(name, catalogue())
    raise InputError(
        f"No public instance is called {shorten(name)!r}.{hint} `optiscope fetch` lists all."
    )
