from pathlib import Path
from typing import Annotated

import typer

from engine.cli import options
from engine.cli.output import print_fields, print_json
from engine.formats.solutions import read_solution
from engine.formats.source import Source


def evaluate(
    file: options.File,
    solution: Annotated[
        Path, typer.Argument(help="A solution file, a run file, or the output of `solve --json`.")
    ],
    problem: options.ProblemName = None,
    settings: options.Settings = None,
    capacity: options.Capacity = None,
    answers: options.Answers = None,
    as_json: options.AsJson = False,
) -> None:
    """Check a solution and compute its objective."""
    params = options.parse_settings(settings, capacity)
    instance = options.read_file(file, problem, answers, params).under(params)
    values, notes = read_solution(Source.from_path(solution), instance)
    fields = {
        "problem": instance.problem,
        "instance": instance.name,
        "n": instance.n,
        "objective": instance.objective(values),
    }
    if as_json:
        print_json(fields | {"notes": notes})
    else:
        print_fields(fields, notes)
