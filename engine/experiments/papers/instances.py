"""The instances that the papers use, each with the name by which a lab's link opens it."""

from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

from engine.core import registry
from engine.core.errors import InputError
from engine.core.instance import Instance
from engine.core.known import best_known, gap
from engine.core.parameters import Params
from engine.core.registry import Method
from engine.core.run import Run
from engine.experiments.papers.work import Work, finish
from engine.formats.detect import read_instance
from engine.formats.library import library
from engine.formats.public import catalogue
from engine.formats.samples import samples
from engine.formats.source import Source

# The other public instances are recognised through their best known values.
_FINGERPRINTS = {
    "mcp124-1": "8f15daefee54878c6af6",
    "mcp124-2": "2e50108f97db6a8d37a6",
    "mcp124-3": "40f901081e10fcd7481c",
    "mcp124-4": "71d5e2df9c08a491aee6",
    "mcp250-1": "5f60c745b605daad5e5d",
    "mcp250-2": "a2ebc767e917860427d3",
    "mcp250-3": "3c2f3bc9a4ca2b1c768b",
    "mcp250-4": "a94f0a622879ea2e3bc1",
}


@dataclass(frozen=True)
class Subject:
    instance: Any
    reference: str

    def gap(self, cost: float, best: float | None = None) -> float:
        """In percent of `best`, which by default is the best known cost."""
        known = best_known(self.instance)
        assert known is not None
        return gap(self.instance, cost, best or known.value) or 0.0


@dataclass(frozen=True)
class Setting:
    """One run, which a link repeats in a lab."""

    subject: Subject
    method: Method
    params: Params = field(default_factory=dict)
    seed: int = 0

    def start(self) -> Run:
        return Run(self.subject.instance, self.method, self.params, self.seed)

    def run(self, steps: int | None = None) -> Work[Run]:
        return (yield from finish(self.start(), steps))

    def link(self, lab: str) -> str:
        fixed = {"v": 1, "instance": self.subject.reference, "method": self.method.name}
        return f"{lab}?{urlencode({**fixed, 'seed': self.seed, **self.params}, safe=':,/')}"


def sample(name: str) -> Subject:
    return Subject(samples()[name].load(), name)


def generated(problem: str, generator: str, **settings: int) -> Subject:
    instance = registry.problem(problem).generator(generator).generate(**settings)
    pairs = ",".join(f"{name}={value}" for name, value in settings.items())
    return Subject(instance, f"{problem}.{generator}:{pairs}")


def public(name: str) -> Subject:
    """From `--data`, else from the cache or a generator. Never from the network.

    A file must have both the name and the content, or its results would pass for the paper's.
    """
    entry, fault = catalogue()[name], ""
    for relative, path in library(entry.problem).items():
        if path.name.partition(".")[0].lower() == name.lower():
            try:
                instance = read_instance(Source.from_path(path), entry.problem)
                return Subject(_verified(instance, name), f"library:{relative}")
            except InputError as error:
                fault = f"{relative} was passed over: {error}"
    if entry.address and not entry.path.is_file():
        raise InputError(fault)
    try:
        return Subject(_verified(entry.load(), name), f"public:{name}")
    except InputError as error:
        raise InputError(f"The cached {name} was passed over: {error}") from None


def _verified(instance: Instance, name: str) -> Instance:
    known = best_known(instance)
    if (known and known.name == name) or instance.fingerprint == _FINGERPRINTS.get(name):
        return instance
    raise InputError(f"Its content is not that of {name}.")
