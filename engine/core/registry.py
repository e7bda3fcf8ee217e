"""The problems and their methods, each loaded when first asked for."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from engine.core.errors import unknown
from engine.core.graph import GraphData
from engine.core.instance import Instance
from engine.core.parameters import Parameter, Params, resolve
from engine.core.stepper import Stepper, check_seed

Method = type[Stepper[Any]]

# Each is a package of the engine, whose module `problem` defines PROBLEM.
_PROBLEMS = ("qap", "maxcut", "tsp", "partition")


@dataclass(frozen=True)
class Choice:
    """What `auto` picked: a registered method, settings for it, and why."""

    method: Method
    reason: str
    params: Params = field(default_factory=dict)


@dataclass(frozen=True)
class Generator:
    """A family of random instances. `make` takes the seed, then the parameters by name."""

    name: str
    summary: str
    parameters: tuple[Parameter, ...]
    make: Callable[..., Instance]

    def generate(self, /, seed: int = 0, **given: Any) -> Instance:
        return self.make(check_seed(seed), **resolve(self.parameters, None, given))


@dataclass(frozen=True, kw_only=True)
class Problem:
    name: str
    title: str
    instance_type: type[Instance]
    methods: tuple[Method, ...]
    # (instance, the user's parameters, seconds available) -> the strongest method
    auto: Callable[[Any, Params, float], Choice]
    generators: tuple[Generator, ...] = ()
    # How NumPy arrays (None if they are not this problem's) and graphs become instances.
    from_arrays: Callable[[Any], Instance | None] | None = None
    from_graph: Callable[[GraphData], Instance] | None = None

    def method(self, name: str) -> Method:
        for method in self.methods:
            if method.name == name:
                return method
        raise unknown(f"{self.name} method", name, ["auto", *(m.name for m in self.methods)])

    def generator(self, name: str) -> Generator:
        for generator in self.generators:
            if generator.name == name:
                return generator
        raise unknown(f"{self.name} generator", name, (g.name for g in self.generators))


def problem_names() -> list[str]:
    return list(_PROBLEMS)


def package_of(name: str) -> str:
    if name not in problem_names():
        raise unknown("problem", name, problem_names())
    return f"engine.{name}"


def problem(name: str) -> Problem:
    found: Problem = importlib.import_module(f"{package_of(name)}.problem").PROBLEM
    return found
