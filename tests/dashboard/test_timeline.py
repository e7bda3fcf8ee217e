import numpy as np
import pytest

from dashboard.live import timeline as limits
from dashboard.live.timeline import Timeline
from engine.core import driver
from engine.core.run import Run
from engine.qap.generators import uniform
from engine.qap.tabu import Tabu

INSTANCE = uniform(0, 12)


def go(timeline, step):
    timeline.rewind(step)
    while timeline.run.steps < step:
        timeline.advance(step)
    return timeline.run.stepper.frame()


@pytest.fixture
def timeline():
    """At step 5,000, with changes at 64 (where a checkpoint lies) and 1,001."""
    timeline = Timeline(Run(INSTANCE, Tabu))
    for step, length in ((64, 3), (1001, 30)):
        go(timeline, step)
        timeline.change({"tabu_length": length})
    go(timeline, 5000)
    return timeline


@pytest.mark.parametrize("step", [0, 63, 64, 65, 1000, 1001, 3333, 5000])
def test_scrubbing_finds_the_state_of_a_straight_run(timeline, step):
    straight = Run(INSTANCE, Tabu, changes=timeline.changes)
    straight.advance(step)
    go(timeline, 7)
    np.testing.assert_equal(go(timeline, step), straight.stepper.frame())
    assert timeline.run.stepper.params == straight.stepper.params
    assert (timeline.head, timeline.so_far()["step"][-1]) == (5000, step)


def test_playing_on_after_a_scrub_repeats_the_curves(timeline):
    before = timeline.whole()
    go(timeline, 100)
    np.testing.assert_equal(timeline.whole()["cost"], before["cost"])
    go(timeline, 5000)
    np.testing.assert_equal(timeline.so_far()["cost"], before["cost"])
    assert timeline.ghost is None


def test_a_change_in_the_past_branches_and_the_branch_replays(timeline):
    old = timeline.whole()
    go(timeline, 500)
    timeline.change({"jitter": 1.0})
    assert (timeline.head, [step for step, _ in timeline.changes]) == (500, [64, 500])
    np.testing.assert_equal(timeline.ghost["cost"], old["cost"])
    end = go(timeline, 2000)
    go(timeline, 600)
    np.testing.assert_equal(go(timeline, 2000), end)
    assert timeline.run.stepper.params["tabu_length"] == 3
    assert "matches" in driver.replay(timeline.run.record()).notes[0]


def test_history_stays_bounded_and_evenly_covers_the_run(timeline):
    go(timeline, 300_000)
    steps = timeline.so_far()["step"]
    assert limits.MAX_SAMPLES / 2 <= len(steps) <= limits.MAX_SAMPLES + 1
    assert (steps[0], len(set(np.diff(steps[:-1])))) == (0, 1)
    assert 16 <= len(timeline._checkpoints) <= limits.MAX_CHECKPOINTS


def test_large_states_get_fewer_checkpoints(monkeypatch):
    run = Run(INSTANCE, Tabu)
    memory = run.stepper.memory
    assert limits._state_bytes(run) > memory.free_at.nbytes + memory.changes.nbytes
    monkeypatch.setattr(limits, "CHECKPOINT_BYTES", 3.5 * limits._state_bytes(run))
    go(timeline := Timeline(run), 1000)
    assert len(timeline._checkpoints) <= 3


def test_planned_changes_outlast_a_branch_until_the_viewer_sets_their_parameter():
    plan = [(100, {"tabu_length": 3, "jitter": 0.5}), (200, {"jitter": 1.0})]
    timeline = Timeline(Run(INSTANCE, Tabu, changes=plan))
    go(timeline, 300)
    go(timeline, 50)
    timeline.branch()
    assert (timeline.changes, timeline.chosen()) == (plan, {})
    timeline.change({"jitter": 0.25})
    go(timeline, 300)
    assert timeline.run.past_changes == [(50, {"jitter": 0.25}), (100, {"tabu_length": 3})]
    assert timeline.chosen() == {"jitter": 0.25}
