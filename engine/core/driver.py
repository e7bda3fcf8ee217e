"""Drives runs to the end of a budget, for scripts and the command line."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np

from engine.core import clock, registry
from engine.core.blas import one_blas_thread
from engine.core.errors import InputError
from engine.core.instance import Instance
from engine.core.parameters import Params, find
from engine.core.record import Record
from engine.core.registry import Method
from engine.core.result import Result
from engine.core.run import Run
from engine.core.stepper import check_seed

DEFAULT_SECONDS = 3.0
MAX_THREADS = 256
_PILOT_SHARE = 0.012
# A schedule cut short loses its cold end, so aim a little inside the limit.
SCHEDULE_SHARE = 0.96
_RETRY_SHARE = 0.4

Watcher = Callable[[Run], None]


@dataclass(frozen=True)
class Budget:
    seconds: float | None = None
    steps: int | None = None

    def __post_init__(self) -> None:
        seconds, steps = self.seconds, self.steps
        if seconds is not None and steps is not None:
            raise InputError("Give a budget in seconds or in steps, not both.")
        if seconds is not None and not (isinstance(seconds, Real) and 0 < seconds < math.inf):
            raise InputError(f"The seconds must be a number above 0, not {seconds}.")
        if steps is not None and not (isinstance(steps, Integral) and 0 <= steps < 2**53):
            raise InputError(f"The steps must be a whole number from 0, not {steps}.")


def solve(
    instance: Instance,
    method: str,
    params: Params,
    seed: int,
    budget: Budget,
    threads: int = 1,
    watch: Watcher | None = None,
) -> Result:
    """The best of `threads` independent runs. `watch` sees the first of them now and then."""
    if not (isinstance(threads, int) and 1 <= threads <= MAX_THREADS):
        raise InputError(f"The threads must number from 1 to {MAX_THREADS}, not {threads}.")
    seed = check_seed(seed)
    problem = registry.problem(instance.problem)
    notes, choosing = [], 0.0
    with one_blas_thread():
        if method == "auto":
            if budget == Budget():
                budget = Budget(seconds=DEFAULT_SECONDS)
            started = clock.now()
            choice = problem.auto(instance, params, budget.seconds or DEFAULT_SECONDS)
            choosing = clock.now() - started
            if budget.seconds:
                budget = Budget(seconds=max(budget.seconds - choosing, budget.seconds / 2))
            chosen, params = choice.method, {**choice.params, **params}
            if foreign := params.keys() - {p.name for p in chosen.declared(instance)}:
                raise InputError(
                    f"auto chose {chosen.name}, which has no parameter {min(foreign)!r}."
                    " Name the method that you mean with --method."
                )
            notes.append(f"auto chose {chosen.name}: {choice.reason}")
        else:
            chosen = problem.method(method)
        runs = _complete_all(instance, chosen, params, _seeds(seed, threads), budget, watch)
        for run in runs:
            run.seconds += choosing
        if threads > 1:
            notes.append(
                f"The best of {threads} independent runs of {sum(run.steps for run in runs):,}"
                " steps in all; the seed and the steps shown are its own."
            )
        sign = -1 if instance.maximise else 1
        return min((run.result(notes) for run in runs), key=lambda result: sign * result.objective)


def _seeds(seed: int, count: int) -> list[int]:
    return [seed, *np.random.SeedSequence(seed).generate_state(count - 1).tolist()]


def _complete_all(
    instance: Instance,
    method: Method,
    params: Params,
    seeds: list[int],
    budget: Budget,
    watch: Watcher | None,
) -> list[Run]:
    abandoned = threading.Event()

    def finish(run: Run, seconds: float | None, watch: Watcher | None) -> None:
        for _ in run.slices(budget.steps, seconds):
            if abandoned.is_set():
                break
            if watch:
                watch(run)

    def complete(seed: int, watch: Watcher | None = None) -> Run:
        run, seconds = start(instance, method, params, seed, budget)
        before = run.seconds
        finish(run, seconds, watch)
        schedule = method.schedule
        fitted = schedule and schedule not in params and run.steps == run.stepper.params[schedule]
        if not (fitted and seconds and run.seconds < _RETRY_SHARE * seconds):
            return run
        # A hiccup misled the pilots, so this run serves as the pilot of a longer one.
        stretch = SCHEDULE_SHARE * (seconds - run.seconds) / max(run.seconds - before, 1e-4)
        longer = Run(
            instance, method, {**params, str(schedule): int(run.steps * stretch) + 1}, seed
        )
        longer.seconds += run.seconds
        finish(longer, seconds, watch)
        run.seconds = longer.seconds
        best = max if instance.maximise else min
        return best(longer, run, key=lambda one: one.stepper.readings()["best"])

    with ThreadPoolExecutor(len(seeds)) as pool:
        try:
            others = [pool.submit(complete, seed) for seed in seeds[1:]]
            return [complete(seeds[0], watch), *(other.result() for other in others)]
        finally:
            abandoned.set()  # so that Ctrl-C does not wait for the other threads' budgets


def start(
    instance: Instance, method: Method, params: Params, seed: int, budget: Budget
) -> tuple[Run, float | None]:
    """A run at step 0 whose schedule fits the budget, and its time limit."""
    started = clock.now()
    if method.schedule and method.schedule not in params:
        if budget.steps is not None:
            params = {**params, method.schedule: max(1, budget.steps)}
        elif budget.seconds is not None:
            length = _calibrate(instance, method, params, seed, budget.seconds)
            params = {**params, method.schedule: length}
    if method.deadline and budget.seconds is not None:
        low, high = find(method.parameters, method.deadline).limits(instance, params)
        params = {method.deadline: min(max(budget.seconds, low), high), **params}
    run = Run(instance, method, params, seed)
    run.seconds = clock.now() - started
    return run, DEFAULT_SECONDS if method.endless and budget == Budget() else budget.seconds


def _calibrate(instance: Instance, method: Method, params: Params, seed: int, limit: float) -> int:
    """The schedule length that fills the time left.

    Steps cost more at some temperatures than at others, so the pilots are whole short schedules.
    The shortest are all quench, so they grow until their cost a step has stopped falling.
    """
    started, wanted = clock.now(), min(_PILOT_SHARE * limit, 0.5)
    length, last_cost, first_spent = 2, math.inf, math.inf
    while True:
        pilot = Run(instance, method, {**params, str(method.schedule): length}, seed)
        setup = pilot.seconds
        pilot.advance(length)
        spent, elapsed = max(pilot.seconds - setup, 1e-7), clock.now() - started
        cost = spent / max(pilot.steps, 1)
        if spent > 3 * first_spent and pilot.steps > 2:  # without the cost of the call itself
            cost = (spent - first_spent) / (pilot.steps - 2)
        first_spent = spent if length == 2 else first_spent
        steady = spent >= wanted and cost > 0.8 * last_cost
        if steady or pilot.steps < length or elapsed + 2 * spent > 10 * _PILOT_SHARE * limit:
            return max(1, int(SCHEDULE_SHARE * (limit - elapsed - setup) / cost))
        length, last_cost = math.ceil(length * min(10, max(2, 1.3 * wanted / spent))), cost


def replay(record: Record, watch: Watcher | None = None) -> Result:
    method = registry.problem(record.instance.problem).method(record.method)
    with one_blas_thread():
        run = Run(record.instance, method, record.params, record.seed, record.changes)
        for _ in run.slices(record.steps):
            if watch:
                watch(run)
        outcome = run.record()
        if (outcome.solution, outcome.steps) == (record.solution, record.steps):
            return run.result(["The replay matches the saved run."])
        return run.result(
            [
                f"The replay differs from the saved run, which reached {record.objective} in"
                f" {record.steps} steps. Floating-point dynamics can drift between processors and"
                " versions; the result shown is the replay's."
            ]
        )
