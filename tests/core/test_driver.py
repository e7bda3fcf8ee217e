"""Budgets, on a clock that the test controls."""

from typing import ClassVar

import numpy as np
import pytest

import engine
from engine.core import clock, driver
from engine.core.parameters import Parameter
from engine.core.run import Run
from engine.core.stepper import Stepper
from engine.qap.generators import uniform

INSTANCE = uniform(0, 20)


class Ticking(Stepper):
    """Its steps take a millisecond at first, and a tenth of that at the end of the schedule."""

    name, schedule = "ticking", "length"
    parameters = (Parameter(name="length", label="", help="", kind=int, default=50, low=1),)
    time: ClassVar[float] = 0.0

    def start(self):
        self.longest_call = 0.0

    def take_steps(self, count):
        progress = (self.steps + count / 2) / self.params["length"]
        spent = count * 1e-3 * (1 - 0.9 * progress)
        Ticking.time += spent
        self.longest_call = max(self.longest_call, spent)
        return count

    def solution(self):
        return np.arange(20)

    def readings(self):
        return {"best": 0.0}


@pytest.fixture
def complete(monkeypatch):
    monkeypatch.setattr(clock, "now", lambda: Ticking.time)
    return lambda params=None, **budget: driver._complete_all(
        INSTANCE, Ticking, params or {}, [0], driver.Budget(**budget), None
    )[0]


@pytest.mark.parametrize("seconds", [0.2, 10, 600])
def test_a_schedule_is_stretched_to_end_just_inside_the_time_limit(complete, seconds):
    run = complete(seconds=seconds)
    assert run.done
    assert 0.93 * seconds < run.seconds <= seconds
    assert run.stepper.longest_call < 0.03


def test_time_left_over_by_a_misled_pilot_is_used(complete, monkeypatch):
    monkeypatch.setattr(driver, "_calibrate", lambda *_: 100)
    run = complete(seconds=10)
    assert run.done
    assert 9.3 < run.seconds <= 10


def test_a_given_schedule_is_cut_off_by_the_time_limit(complete):
    run = complete({"length": 10**6}, seconds=1)
    assert not run.done
    assert run.seconds == pytest.approx(1, abs=0.01)


def test_a_step_budget_is_the_schedule_and_without_one_the_default_is(complete):
    assert complete(steps=1234).stepper.params["length"] == 1234
    assert complete().steps == 50


def test_slices_grow_even_when_they_are_short(complete):
    run = Run(INSTANCE, Ticking, {"length": 10**6})
    for _ in range(10):
        run.advance_briefly(seconds=0.004)
    assert run.stepper.longest_call == pytest.approx(0.004, rel=0.01)


def test_a_solver_that_cannot_be_interrupted_is_given_the_time_limit():
    assert engine.solve("eight-steps", "milp", seconds=7).params["time_limit"] == 7


def test_the_clock_stands_still_while_paused(monkeypatch):
    readings = iter([1.0, 2.0, 7.0, 8.0])
    monkeypatch.setattr(clock, "_pauses", clock._Pauses())
    monkeypatch.setattr(clock, "time", type("Time", (), {"perf_counter": lambda: next(readings)}))
    before = clock.now()
    with clock.paused(), clock.paused():
        pass
    assert clock.now() - before == 2


def test_threads_give_the_best_of_independent_runs_under_its_own_seed():
    best = engine.solve(INSTANCE, "tabu", steps=12, threads=4)
    singles = [engine.solve(INSTANCE, "tabu", steps=12, seed=seed) for seed in driver._seeds(0, 4)]
    assert len({single.objective for single in singles}) == 4
    assert best.objective == min(single.objective for single in singles)
    assert "4 independent runs of 48 steps in all" in best.notes[0]
    assert engine.solve(INSTANCE, "tabu", steps=12, seed=best.seed).solution == best.solution


def test_a_refused_change_leaves_no_trace():
    run = Run(INSTANCE, engine.core.registry.problem("qap").method("oscillator"))
    before = dict(run.stepper.params)
    for changes in ({"dt": 0.5, "alpha0": -1}, {"gamma": 3}):
        with pytest.raises(engine.InputError):
            run.change(changes)
    assert (run.stepper.params, run.past_changes) == (before, [])
