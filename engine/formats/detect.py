"""Finds the format of a file by its content, with the extension as a hint, and reads it."""

import dataclasses
import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from engine.core import registry
from engine.core.errors import InputError
from engine.core.graph import GraphData
from engine.core.instance import Instance
from engine.formats.source import Source

# How sure a format's `sniff` is. An extension counts for more than LIKELY and less than CERTAIN.
NO, LAST_RESORT, POSSIBLE, LIKELY, VERY_LIKELY, CERTAIN = 0, 0.5, 1, 2, 3, 5
_EXTENSION = 2


@dataclass(frozen=True, kw_only=True)
class Format:
    title: str
    problems: tuple[str, ...]
    extensions: tuple[str, ...]  # only those that point to this format, so not ".txt"
    # Quick, and never raises. A damaged file should still be claimed, to get a precise message.
    sniff: Callable[[Source], float]
    read: Callable[[Source], Instance | GraphData]
    spans_sheets: bool = False  # may take several sheets of a workbook


def declared_in_modules(attribute: str) -> list[Any]:
    package = importlib.import_module("engine.formats")
    modules = (
        importlib.import_module(f"engine.formats.{found.name}")
        for found in pkgutil.iter_modules(package.__path__)
    )
    return [getattr(module, attribute) for module in modules if hasattr(module, attribute)]


@cache
def formats(problem: str | None = None) -> tuple[Format, ...]:
    found: list[Format] = declared_in_modules("FORMAT")
    return tuple(format for format in found if problem is None or problem in format.problems)


def read_instance(source: Source, problem: str | None = None) -> Instance:
    if problem is not None:
        registry.package_of(problem)
        # For the formats that serve several problems.
        source = dataclasses.replace(source, answers={**source.answers, "problem": problem})
    if len(source.sheets) > 1 and not any(
        format.spans_sheets and format.sniff(source) > LIKELY for format in formats(problem)
    ):
        source = source.one_sheet()
    format = _detect(source, problem)
    try:
        content = format.read(source)
        if isinstance(content, GraphData):
            content = instance_from_graph(content, problem)
    except InputError as error:
        if str(error).startswith(source.filename):
            raise
        raise source.error(None, str(error)) from None
    if problem not in (None, content.problem):
        raise source.error(None, f"this is a {content.problem} instance, not a {problem} one.")
    return content.noting(source.notes)


def _detect(source: Source, problem: str | None) -> Format:
    def score(format: Format) -> float:
        return format.sniff(source) + _EXTENSION * (source.extension in format.extensions)

    scores = {format: score(format) for format in formats()}
    overall = max(formats(), key=scores.__getitem__)
    best = max(formats(problem), key=scores.__getitem__)
    if scores[overall] > (VERY_LIKELY if scores[best] else POSSIBLE) and scores[best] <= POSSIBLE:
        raise source.error(
            None,
            f"this looks like {overall.title}, which is for {' or '.join(overall.problems)},"
            f" not for {problem}.",
        )
    if scores[best] == NO:
        titles = ", ".join(format.title for format in formats(problem))
        raise source.error(None, f"the format was not recognised. Use one of: {titles}.")
    return best


def instance_from_graph(graph: GraphData, problem: str | None) -> Instance:
    """Without a stated problem, a directed graph is partitioned and any other is cut."""
    if problem is None:
        # Only a graph to partition has a use for vertex weights or a capacity.
        weighted = graph.directed is None and graph.vertex_weights is not None
        weighted |= "capacity" in graph.settings
        problem = "partition" if graph.directed or weighted else "maxcut"
        if graph.directed is None:
            note = f"Read as a {problem} instance; --problem chooses another."
            graph = dataclasses.replace(graph, notes=(*graph.notes, note))
    build = registry.problem(problem).from_graph
    if build is None:
        raise InputError(f"A graph is not a {problem} instance. Use maxcut or partition.")
    instance = build(graph)
    stated = {
        p.name: graph.settings[p.name] for p in instance.parameters if p.name in graph.settings
    }
    listing = ", ".join(f"{name} = {value}" for name, value in stated.items())
    return instance.under(stated).noting((f"The file sets {listing}.",)) if stated else instance
