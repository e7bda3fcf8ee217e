"""Tours: TSPLIB's `.tour` files, Concorde's `.sol` (n, then cities from 0), or a bare list."""

import re

import numpy as np

from engine.core.arrays import Ints
from engine.formats.solutions import SolutionFormat
from engine.formats.source import Source
from engine.formats.tsplib import TOUR_MARK, Document
from engine.tsp.instance import TspInstance


def _listed(source: Source) -> list[float]:
    if TOUR_MARK.search(source.text):
        rows = Document(source).rows("TOUR_SECTION")
    else:
        rows = list(enumerate(source.text.split("\n"), 1))
    return [
        value
        for number, text in rows
        for value in source.numbers(
            re.findall(r"[^\s,;]+", text.partition("#")[0]), number
        ).tolist()
    ]


def _read(source: Source, instance: TspInstance) -> tuple[Ints, list[str]]:
    n, cities, notes = instance.n, _listed(source), []
    if -1 in cities:
        end = cities.index(-1)
        if set(cities[end:]) != {-1}:
            notes.append("The file holds several tours; the first was used.")
        cities = cities[:end]
    if len(cities) == n + 1 and cities[0] == cities[-1]:
        cities = cities[:-1]
    elif len(cities) == n + 1 and cities[0] == n:
        cities = cities[1:]
    if len(cities) != n:
        raise source.error(
            None,
            f"the tour lists {len(cities)} cities, but {instance.name} has {n}."
            " Check that the two files belong together.",
        )
    base = 0 if min(cities) == 0 else 1
    missing = np.setdiff1d(np.arange(n) + base, cities)
    if not missing.size:
        notes += [] if base else ["The file numbers its cities from 0."]
        return np.array(cities, np.int64) - base, notes
    labels = [f"{city:.15g}" for city in cities]
    index = {name: city for city, name in enumerate(instance.cities)}
    if len(index) == n and index.keys() == set(labels):
        return np.array([index[label] for label in labels], np.int64), notes
    raise source.error(
        None, f"each city from {base} to {n - 1 + base} must appear once; {missing[0]} is missing."
    )


def _write(instance: TspInstance, solution: Ints) -> str:
    header = [
        f"NAME : {' '.join(instance.name.split())}.tour",
        f"COMMENT : length {instance.objective(solution)}",
        "TYPE : TOUR",
        f"DIMENSION : {instance.n}",
        "TOUR_SECTION",
    ]
    return "\n".join([*header, *(str(city + 1) for city in solution), "-1", "EOF", ""])


SOLUTION_FORMAT = SolutionFormat(problems=("tsp",), extension=".tour", read=_read, write=_write)
