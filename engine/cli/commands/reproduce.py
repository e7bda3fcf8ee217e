import textwrap
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from engine.cli import options
from engine.cli.output import print_fields, print_json, progress_bar
from engine.core.blas import one_blas_thread
from engine.formats import library

if TYPE_CHECKING:
    from engine.experiments.papers.item import Outcome

_WIDTH = 89
_INDENT = " " * 11


def reproduce(
    ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ID]...", help="A paper, or one of its items. Default: all."),
    ] = None,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A folder that holds the instances.")
    ] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Reduce each to seconds.")] = False,
    listing: Annotated[bool, typer.Option("--list", help="Name the items, and stop.")] = False,
    as_json: options.AsJson = False,
) -> None:
    """Compute the papers' figures and tables afresh, and say which of them reproduce."""
    # Imported here, so that the other commands start without all five labs.
    from engine.experiments.papers import catalogue
    from engine.experiments.papers import item as papers

    items = catalogue.select(ids or catalogue.PAPERS)
    if data is not None:
        library.offer(data)
    if listing and as_json:
        print_json({"items": [{"id": item.id, "title": item.title} for item in items]})
        return
    if listing:
        print_fields({item.id: item.title for item in items})
        return

    outcomes: list[Outcome] = []
    for item in items:
        with one_blas_thread(), progress_bar() as bar:
            task = bar.add_task(f"{item.id} ({len(outcomes) + 1} of {len(items)})", total=1)
            for progress, outcome in papers.reproduce(item, quick):
                bar.update(task, completed=progress)
                outcomes += [outcome] if outcome else []
        if not as_json:
            _print_outcome(outcomes[-1])
    counts = Counter(outcome.verdict.value for outcome in outcomes)
    missing = list(dict.fromkeys(name for outcome in outcomes for name in outcome.missing))
    fetch = papers.fetch_command(missing) if missing else None
    if as_json:
        reports = [outcome.to_dict() for outcome in outcomes]
        print_json({"quick": quick, "counts": counts, "fetch": fetch, "items": reports})
    elif len(outcomes) > 1:
        print_fields({outcome.item.id: outcome.verdict for outcome in outcomes})
        print("\n" + ", ".join(f"{count} {verdict}" for verdict, count in counts.items()) + ".")
        if fetch:
            print(f"To get what is missing: {fetch}")


def _print_outcome(outcome: "Outcome") -> None:
    from engine.experiments.papers.checks import HEADINGS

    def say(label: str, words: str) -> None:
        lines = textwrap.wrap(words, _WIDTH, break_on_hyphens=False)
        print(f"  {label:<9}" + f"\n{_INDENT}".join(lines))

    item = outcome.item
    print(f"{item.id}  {item.title}")
    say("paper", item.published["claim"])
    if outcome.checks:
        say("here", f"{item.procedure(outcome.quick)} {item.reduction * outcome.quick}")
        rows = [HEADINGS, *(check.cells() for check in outcome.checks)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            print(_INDENT + "  ".join(map(str.ljust, row, widths)).rstrip())
    say("verdict", f"{outcome.verdict.upper()}. {outcome.reason}")
    if outcome.link:
        print(f"  lab      /{outcome.link}")
    print(flush=True)
