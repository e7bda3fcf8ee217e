"""What a lesson says will be seen, as a range for one number of a run, and the check of it.

The numbers go by their keys in `solve --json` and `landscape --json`, which never change, so a
lesson outlives the release that it was written for.
"""

import math
import statistics
from collections.abc import Generator, Mapping
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, TypeVar

from engine.core import clock
from engine.core.errors import InputError, unknown
from engine.core.parameters import Params
from engine.core.run import Run
from engine.core.stepper import Stepper
from engine.experiments.replicator_studies import rivalry
from engine.experiments.teaching.recipe import Recipe
from engine.landscape.survey import Survey
from engine.qap.replicator.annealing import Replicator
from engine.qap.replicator.schedule import SMALL

MAX_RUNS = 50
LESSON_SECONDS = 120.0
QUANTIFIERS = ("always", "mostly", "sometimes", "on average")

Numbers = dict[str, float]
T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Claim:
    recipe: Recipe
    measure: str
    per: str = ""  # another measure, to divide by
    at_least: float = -math.inf
    at_most: float = math.inf
    holds: str = "always"
    runs: int = 1  # with consecutive seeds, from the recipe's
    settings: Params = field(default_factory=dict)  # what the student does with the knobs
    at: int = 0  # the step at which they do it
    until: int | None = None  # the step at which they look; by default the end

    def __post_init__(self) -> None:
        method = self.recipe.method
        if self.holds not in QUANTIFIERS:
            raise unknown("value of holds", self.holds, QUANTIFIERS)
        if not 1 <= self.runs <= MAX_RUNS:
            raise InputError(f"A claim takes from 1 to {MAX_RUNS} runs, not {self.runs}.")
        if math.isinf(self.at_least) and math.isinf(self.at_most):
            raise InputError("The claim says nothing. Give at_least, at_most or equals.")
        if not self.at_least <= self.at_most:
            raise InputError("No number is in the claim's range. Put at_least below at_most.")
        if min(self.at, self.until or 0) < 0:
            raise InputError("Steps count from 0. Correct at or until.")
        if method.endless and self.until is None:
            raise InputError(f"The method {method.name} never ends. Give a step as until.")
        method.prepare(self.recipe.instance, {**self.recipe.params, **self.settings})

    def recipes(self) -> list[Recipe]:
        recipe = self.recipe
        if self.at:
            changes = sorted([*recipe.changes, (self.at, dict(self.settings))], key=lambda c: c[0])
            recipe = replace(recipe, changes=tuple(changes))
        else:
            recipe = replace(recipe, params={**recipe.params, **self.settings})
        return [replace(recipe, seed=recipe.seed + k) for k in range(self.runs)]

    def value(self, numbers: Numbers) -> float:
        for name in filter(None, (self.measure, self.per)):
            if name not in numbers:
                raise unknown("measure", name, numbers)
        if self.per and numbers[self.per] == 0:
            raise InputError(f"{self.per} is 0 in this run. Divide by another measure.")
        return numbers[self.measure] / (numbers[self.per] if self.per else 1)

    def judge(self, values: list[float]) -> "Verdict":
        mean = statistics.fmean(values)
        inside = sum(self.at_least <= value <= self.at_most for value in values)
        held = {
            "always": inside == len(values),
            "mostly": 2 * inside > len(values),
            "sometimes": inside > 0,
            "on average": self.at_least <= mean <= self.at_most,
        }[self.holds]
        found = f"{mean:.6g}"
        if min(values) < max(values):
            found = (
                f"{min(values):.6g} to {max(values):.6g}, with a mean of {mean:.6g};"
                f" {inside} of {len(values)} runs are in the range"
            )
        return Verdict(held, f"Claimed: {self}. Found: {found}.")

    def __str__(self) -> str:
        low, high = self.at_least, self.at_most
        ends = {"at least": low, "at most": high} if low < high else {"exactly": low}
        within = " and ".join(f"{words} {v:.10g}" for words, v in ends.items() if math.isfinite(v))
        name = f"{self.measure} / {self.per}" if self.per else self.measure
        return f"{name} is {self.holds} {within}"


@dataclass(frozen=True)
class Verdict:
    held: bool
    words: str


class Checker:
    """Checks one lesson's claims. They share their runs, and one allowance of time."""

    def __init__(self, seconds: float = LESSON_SECONDS) -> None:
        self._allowed, self._spent = seconds, 0.0
        self._seen: dict[str, Numbers] = {}

    def check(self, claim: Claim, meanwhile: T) -> Generator[T, None, Verdict]:
        """Yields `meanwhile` every few milliseconds. A claim that cannot be checked fails."""
        work = self._values(claim)
        try:
            while self._spent < self._allowed:
                started = clock.now()
                next(work)
                self._spent += clock.now() - started
                yield meanwhile
        except StopIteration as finished:
            return claim.judge(finished.value)
        except InputError as error:
            return Verdict(False, str(error))
        return Verdict(
            False,
            f"Not checked: a lesson's claims get {self._allowed:g} s in all."
            " Use fewer runs or a smaller instance.",
        )

    def _values(self, claim: Claim) -> Generator[None, None, list[float]]:
        values = []
        exact = any(name.startswith("branch.") for name in (claim.measure, claim.per))
        for recipe in claim.recipes():
            inputs = (recipe.method, recipe.params, recipe.seed, recipe.changes, claim.until, exact)
            key = f"{recipe.instance.fingerprint} {inputs}"
            if key not in self._seen:
                run = recipe.start()
                yield from run.slices(claim.until)
                if run.future_changes:
                    raise InputError(
                        f"The run is over at step {run.steps}, before the change at step"
                        f" {run.future_changes[0][0]}. Make the change earlier."
                    )
                branch = (yield from _branch(run.stepper)) if exact else {}
                self._seen[key] = _numbers(_report(run) | {"branch": branch})
                yield
            values.append(claim.value(self._seen[key]))
        return values


def _report(run: Run) -> dict[str, Any]:
    if not isinstance(run.stepper, Survey):
        report = run.result().to_dict()
        return {key: value for key, value in report.items() if key not in ("solution", "seconds")}
    if not run.done:
        raise InputError("A survey reports only at its end. Remove until.")
    return run.stepper.report()


def _branch(stepper: Stepper[Any]) -> Generator[None, None, dict[str, Any]]:
    """What the bifurcation diagram shows: the path of an infinitely slow anneal."""
    instance, params = stepper.instance, stepper.params
    if not isinstance(stepper, Replicator) or instance.n > SMALL:
        raise InputError(f"The branch measures need the replicator lab, and n of {SMALL} at most.")
    for _, rivals in rivalry(instance, params["scale"], params["alpha1"]):  # noqa: B007
        yield
    if rivals is None or not rivals.annealed.stable:
        raise InputError("No branch is stable at this cost weight. Lower alpha1.")
    kinds = [event.kind for event in rivals.annealed.events]
    return {
        "objective": instance.objective(rivals.annealed.solution),
        "optimum": instance.objective(rivals.permutation),
        "deaths": kinds.count("leaves"),
        "returns": kinds.count("returns"),
        "jumps": kinds.count("jump"),
        "optimum_born": rivals.birth,
    }


def _numbers(report: Mapping[str, Any], prefix: str = "") -> Numbers:
    """Every number in a nested report, by its dotted path. True is 1 and false is 0."""
    numbers: Numbers = {}
    for key, value in report.items():
        if isinstance(value, Mapping):
            numbers |= _numbers(value, f"{prefix}{key}.")
        elif isinstance(value, Real):
            numbers[f"{prefix}{key}"] = float(value)
    return numbers
