"""What every registered method must do, on the cases in its problem's `contract_cases.py`."""

import importlib
import json
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import engine
from engine.core import driver, registry
from engine.core.record import Record
from engine.core.run import Run

STEPS = 90


def cases_of(problem):
    return importlib.import_module(f"tests.{problem}.contract_cases")


every_method = pytest.mark.parametrize(
    ("method", "instance", "params"),
    [
        pytest.param(method, instance, params, id=f"{problem}-{method.name}-{case}")
        for problem in registry.problem_names()
        for method in registry.problem(problem).methods
        for case, (instance, params) in cases_of(problem).CASES.items()
    ],
)


def start(method, instance, params, seed=5):
    length = {method.schedule: STEPS} if method.schedule else {}
    return Run(instance, method, params | length, seed)


def state(run):
    stepper = run.stepper
    return {
        "steps": run.steps,
        "done": run.done,
        "solution": stepper.solution(),
        "readings": stepper.readings(),
        "frame": stepper.frame(),
        "bound": stepper.bound(),
    }


def other_live_values(stepper):
    """A new value for each parameter that can change mid-run."""
    values = {}
    for parameter in stepper.declared(stepper.instance):
        if not parameter.live:
            continue
        present = stepper.params[parameter.name]
        if parameter.kind is str:
            values[parameter.name] = next(c for c in parameter.choices if c != present)
        elif parameter.kind is bool:
            values[parameter.name] = not present
        else:
            low, high = parameter.slider_span(stepper.instance, stepper.params)
            far = low if present - low > high - present else high
            values[parameter.name] = parameter.kind(present + (far - present) / 5)
    return values


def assert_sound(result, instance, params):
    expected = cases_of(instance.problem).independent_objective(instance, params, result.solution)
    assert result.objective == (expected if isinstance(expected, int) else pytest.approx(expected))
    if result.bound is not None:
        excess = result.objective - result.bound
        assert (excess if instance.maximise else -excess) <= 1e-9 * abs(result.bound)
    json.dumps(result.to_dict(), allow_nan=False)


@every_method
def test_the_solution_is_feasible_and_rightly_costed_at_any_step(method, instance, params):
    run = start(method, instance, params)
    keys = run.stepper.readings().keys()
    for count in (0, 1, 7, STEPS):
        run.advance(count)
        result, readings = run.result(), run.stepper.readings()
        assert_sound(result, instance, params)
        assert readings.keys() == keys
        assert all(math.isfinite(value) for value in readings.values())
        assert readings["best"] == pytest.approx(result.objective)


@every_method
def test_chunks_threads_and_onlookers_change_nothing(method, instance, params):
    whole = start(method, instance, params)
    whole.advance(STEPS)
    pieces = start(method, instance, params)
    for count in (1, 2, 30, 1, 17, STEPS - 51):
        with ThreadPoolExecutor(1) as fresh_thread:
            fresh_thread.submit(pieces.advance, count).result()
        state(pieces), pieces.result(), pieces.stepper.warnings()
    np.testing.assert_equal(state(pieces), state(whole))


@every_method
def test_a_copy_goes_on_identically_and_independently(method, instance, params):
    run = start(method, instance, params)
    run.advance(11)
    twin, seen = run.copy(), state(run)
    run.advance(40)
    np.testing.assert_equal(state(twin), seen)
    twin.advance(40)
    np.testing.assert_equal(state(twin), state(run))


@every_method
def test_a_record_with_mid_run_changes_replays(method, instance, params):
    run = start(method, instance, params)
    for name, value in other_live_values(run.stepper).items():
        run.advance(4)
        run.change({name: value})
    run.advance(40)
    record = Record.from_json(run.record().to_json(), "run.json")

    again = Run(record.instance, method, record.params, record.seed, record.changes)
    again.advance(record.steps)
    np.testing.assert_equal(state(again), state(run))
    replayed = driver.replay(record)
    assert replayed.solution == run.result().solution
    assert "matches" in replayed.notes[0]


@pytest.mark.parametrize(
    ("instance", "params"),
    [
        pytest.param(instance, params, id=f"{problem}-{case}")
        for problem in registry.problem_names()
        for case, (instance, params) in cases_of(problem).CASES.items()
    ],
)
def test_auto_under_a_time_limit_is_sound_and_replays(instance, params, tmp_path):
    result = engine.solve(instance, seconds=0.05, seed=2, **params)
    assert_sound(result, instance, params)
    result.save(tmp_path / "run.json")
    record = Record.from_json((tmp_path / "run.json").read_text("utf-8"), "run.json")
    assert driver.replay(record).solution == result.solution


@pytest.mark.parametrize("problem", registry.problem_names())
def test_no_parameter_hides_an_argument_of_solve_or_a_key_of_the_url(problem):
    reserved = {
        "instance",
        "method",
        "seconds",
        "steps",
        "seed",
        "threads",
        "problem",
        "preset",
        "v",
    }
    described = registry.problem(problem)
    for method in described.methods:
        names = [parameter.name for parameter in method.declared(described.instance_type)]
        assert len(set(names)) == len(names)
        assert not reserved & set(names)
