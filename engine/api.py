"""The public functions."""

import os
from pathlib import Path
from typing import Any

from engine.core import driver, registry
from engine.core.blas import one_blas_thread
from engine.core.errors import InputError, did_you_mean
from engine.core.graph import GraphData, is_networkx
from engine.core.instance import Instance
from engine.core.result import Result
from engine.formats import public
from engine.formats.detect import instance_from_graph, read_instance
from engine.formats.instance_json import read_run
from engine.formats.samples import samples
from engine.formats.source import Source


def read(source: Any, problem: str | None = None, **answers: str) -> Instance:
    """An instance from a path, a sample's name, NumPy arrays or a NetworkX graph.

    `problem` ("qap", "maxcut", "tsp" or "partition") settles input that could be several.
    `answers` settle an ambiguous file, as `--read` does on the command line: comma="decimal".
    Raises InputError, naming the place and the cure, if the input cannot be used.
    """
    if isinstance(source, str | os.PathLike):
        return _read_file(source, problem, answers)
    if is_networkx(source):
        return instance_from_graph(GraphData.from_networkx(source), problem)
    if isinstance(source, Instance):
        return _of_problem(source, problem)
    for name in [problem] if problem else registry.problem_names():
        build = registry.problem(name).from_arrays
        if build and (instance := build(source)):
            return instance
    raise InputError(
        f"Cannot make {f'a {problem}' if problem else 'an'} instance of this"
        f" {type(source).__name__}. Give a path, a pair of matrices (A, B), a table of"
        " coordinates or a NetworkX graph, and name the problem if it could be several."
    )


def _read_file(
    path: str | os.PathLike[str], problem: str | None, answers: dict[str, str]
) -> Instance:
    name = os.fspath(path)
    if not Path(path).is_file():
        if name in samples():
            return _of_problem(samples()[name].load(), problem)
        if name in public.catalogue():
            return _of_problem(public.catalogue()[name].load(), problem)
    if not Path(path).exists() and (hint := did_you_mean(name, samples())):
        raise InputError(f"There is no file or sample {name!r}.{hint}")
    return read_instance(Source.from_path(path, answers), problem)


def _of_problem(instance: Instance, problem: str | None) -> Instance:
    if problem not in (None, instance.problem):
        raise InputError(f"{instance.name} is a {instance.problem} instance, not a {problem} one.")
    return instance


def solve(
    instance: Any,
    method: str = "auto",
    *,
    seconds: float | None = None,
    steps: int | None = None,
    seed: int = 0,
    threads: int = 1,
    problem: str | None = None,
    **params: Any,
) -> Result:
    """Run a method on an instance, or on anything that `read` accepts.

    The budget is `seconds` of solving or a number of `steps`. With neither, a method runs its own
    schedule to the end, or for a few seconds if it has none. `params` are the method's parameters,
    which `optiscope methods` lists.
    """
    budget = driver.Budget(seconds, steps)
    return driver.solve(read(instance, problem), method, params, seed, budget, threads)


def replay(path: str | os.PathLike[str]) -> Result:
    """Repeat a saved run, mid-run changes included. The first note says whether it matched."""
    return driver.replay(read_run(path))


def survey(
    instance: Any, *, seed: int = 0, problem: str | None = None, **params: Any
) -> dict[str, Any]:
    """Forecast where local search will end, and check it, as `optiscope landscape --json` does."""
    from engine.landscape.survey import Survey  # it loads SciPy's special functions

    with one_blas_thread():
        stepper = Survey(read(instance, problem), params, seed)
        while not stepper.done:
            stepper.advance(1)
        return stepper.report()
