"""Sharing one server: turns, frames, memory and studies."""

import threading
import time

import pytest

from dashboard.live import board as boards
from dashboard.live import load, timeline
from dashboard.live.board import MAIN_PANEL, Board, Setup
from dashboard.live.load import MEMORY, Crowd, array_bytes
from dashboard.live.pool import Pool
from dashboard.live.scene import Chart, Panel, View
from dashboard.views import papers
from dashboard.views.oscillator import TABU
from engine import InputError
from engine.core.run import Run
from engine.experiments.papers.catalogue import ITEMS
from engine.qap.generators import uniform
from tests.browser.driving import until


class Spinner:
    """Wants all the time there is, in turns of a given length."""

    def __init__(self, seconds):
        self.seconds, self.turns, self.wanted = seconds, 0, True

    def work(self):
        end = time.thread_time() + self.seconds
        while time.thread_time() < end:
            pass
        self.turns += 1
        return 0.0 if self.wanted else None


def test_long_turns_earn_no_more_time_than_short_ones():
    pool, short, long = Pool(1), Spinner(0.001), Spinner(0.01)
    for job in (short, long):
        pool.wake(job)
    until(lambda: long.turns >= 20)
    short.wanted = long.wanted = False
    assert short.turns > 3 * long.turns


def test_in_a_crowd_a_slightly_dearer_lab_gets_as_many_turns(monkeypatch):
    monkeypatch.setattr(Crowd, "size", 30)
    pool, cheap, dearer = Pool(1), Spinner(0.0002), Spinner(0.002)
    for job in (dearer, cheap):
        pool.wake(job)
    until(lambda: dearer.turns >= 50)
    cheap.wanted = dearer.wanted = False
    assert cheap.turns < 2 * dearer.turns


def test_a_restart_keeps_a_press_of_play_that_is_still_on_its_way():
    board = Board(Setup(instance=uniform(0, 8), reference="x", view=TABU))
    released = threading.Event()
    board.command(lambda _: released.wait())
    board.command(lambda player: player.play())
    board.restart(seed=1)
    released.set()
    until(lambda: board.snapshot.scene and board.snapshot.scene.seed == 1)
    assert board.snapshot.playing


def test_turns_that_cannot_be_interrupted_do_not_hold_up_the_others():
    class Stuck:
        def work(self):
            begun.append(self)
            released.wait()

    pool, begun, released, other = Pool(2), [], threading.Event(), Spinner(0)
    for _ in range(3):
        pool.wake(Stuck())
    until(lambda: len(begun) == 3)
    pool.wake(other)
    until(lambda: other.turns > 10)
    other.wanted = False
    released.set()


def test_frames_slow_down_with_the_crowd_and_only_dear_ones_below_five_a_second():
    crowd, intervals = Crowd(), []
    for viewer in range(30):
        crowd.note(viewer)
        intervals.append(crowd.frame_seconds(0.003))
    assert intervals == sorted(intervals)
    assert (intervals[0], intervals[1] < 1 / 30, 1 / 10 < intervals[-1] < 1 / 5) == (0, True, True)
    assert crowd.frame_seconds(0.1) > 1
    assert crowd.size * crowd.turn_seconds() < 1 / 5


def test_history_ghosts_and_checkpoints_stay_bounded_however_long_the_run():
    line, sizes = timeline.Timeline(Run(uniform(0, 8), TABU.method)), []
    for doubling in range(11, 20):
        while line.run.steps < 2**doubling:
            line.advance(2**doubling)
        line.change({"tabu_length": doubling})
        line.rewind(line.head - 1)
        line.branch()
        assert max(len(line.so_far()["step"]), len(line.ghost["step"])) <= timeline.MAX_SAMPLES + 1
        sizes.append(array_bytes(line))
    assert max(sizes) < 2 * sizes[0]


def test_a_run_takes_a_bounded_number_of_changes(monkeypatch):
    monkeypatch.setattr(boards, "MAX_CHANGES", 3)
    board = Board(Setup(instance=uniform(0, 8), reference="x", view=TABU, step=1))
    with board.watched(MAIN_PANEL, lambda: None):
        until(lambda: board.snapshot.scene and board.snapshot.scene.step)
        for length in (1, 2, 3):
            board.change({"tabu_length": length})
        until(lambda: len(board.snapshot.scene.changes) == 3)
        with pytest.raises(InputError, match="Reset"):
            board.change({"tabu_length": 4})
    assert board.params["tabu_length"] == 3


def test_a_full_server_refuses_and_ends_large_runs_but_not_small_ones(monkeypatch):
    def begin(n):
        board = Board(Setup(instance=uniform(0, n), reference="x", view=TABU, step=1))
        until(lambda: board.snapshot.scene or board.error)
        return board

    monkeypatch.setattr(MEMORY, "limited", True)
    monkeypatch.setattr(MEMORY, "resident", lambda: 0)
    monkeypatch.setattr(load, "_LARGE_INSTANCE", 10_000)
    monkeypatch.setattr(load, "_LARGE_RUN", 50_000)
    large = begin(60)
    monkeypatch.setattr(MEMORY, "resident", lambda: load.OVERFULL_BYTES + 1)
    small = begin(8)
    assert "no memory left" in begin(60).error
    with large.watched(MAIN_PANEL, lambda: None), small.watched(MAIN_PANEL, lambda: None):
        until(lambda: large.error and small.snapshot.scene.step)
    assert "ended this large run" in large.error
    assert (large.snapshot.scene, small.error) == (None, None)


def test_viewers_of_one_instance_share_a_study_and_an_equal_upload_does_not():
    begun = []

    def study(scene):
        begun.append(scene.instance.name)
        yield 1.0, scene.instance.name

    view = View(TABU.method, Panel((Chart("c", "", dict, study=study),)), TABU.pace)
    sample, upload, viewers = uniform(0, 8), uniform(0, 8), []
    for instance in (sample, sample, upload):
        viewers.append(board := Board(Setup(instance=instance, reference="x", view=view)))
        with board.watched(MAIN_PANEL, lambda: None):
            until(lambda board=board: (runner := board.studies.get("c")) and not runner.active)
    assert len(begun) == 2
    assert all(board.studies.get("c").result for board in viewers)


def test_a_papers_figure_is_computed_once_for_viewers_who_take_turns_at_it():
    shelf, item = papers.Shelf(), ITEMS["replicator-figure-4"]
    first, second = (papers.Notebook(shelf).work_on([item], quick=True) for _ in range(2))
    next(first)
    *_, (_, [outcome]) = second
    assert list(first) == [(1.0, [outcome])]
    assert outcome.finding
