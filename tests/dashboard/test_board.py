import gc
import threading
import time
import weakref

import pytest

from dashboard.live.board import MAIN_PANEL, Board, Setup, boards
from dashboard.live.feed import Feed
from dashboard.live.pool import Pool
from dashboard.views.oscillator import OSCILLATOR, TABU
from engine import InputError
from engine.qap.generators import uniform
from tests.browser.driving import until


def new_board(view=TABU):
    return Board(Setup(instance=uniform(0, 10), reference="own:x", view=view))


def steps(board):
    return board.ask(lambda run: run.steps)


def play_flat_out(board):
    feed = Feed(board, MAIN_PANEL)
    feed.obey({"command": "speed", "speed": None})
    feed.obey({"command": "play"})


def test_the_pool_gives_turns_in_order_and_never_runs_a_job_twice_at_once():
    turns, overlaps = [], []

    class Job:
        def __init__(self):
            self.busy = threading.Lock()

        def work(self):
            overlaps.append(not self.busy.acquire(blocking=False))
            turns.append(self)
            if len(turns) <= 200:
                pool.wake(self)
            time.sleep(0.001)
            self.busy.release()

    pool, jobs = Pool(2), [Job() for _ in range(5)]
    for job in jobs:
        pool.wake(job)
    until(lambda: len(turns) > 200)
    assert not any(overlaps)
    assert min(turns.count(job) for job in jobs) >= 20


def test_several_viewers_run_at_once_each_to_their_own_result():
    viewers = [new_board(OSCILLATOR) for _ in range(4)]
    viewers[0].restart(seed=1)
    for board in viewers:
        board._watchers = {lambda: None: MAIN_PANEL}
        play_flat_out(board)
    until(lambda: all(board.ask(lambda run: run.done) for board in viewers))
    ends = [board.ask(lambda run: (run.steps, *run.stepper.solution())) for board in viewers]
    assert ends[0] != ends[1] == ends[2] == ends[3]
    for board in viewers:
        board.close()


def test_a_run_goes_on_only_while_watched_and_is_freed_on_closing():
    board = new_board()
    play_flat_out(board)
    assert steps(board) == steps(board) == 0
    with board.watched(MAIN_PANEL, lambda: None):
        until(lambda: steps(board) > 1000)
    assert steps(board) == steps(board)
    run = board.ask(weakref.ref)
    board.close()
    assert board.token not in boards
    until(lambda: gc.collect() is not None and run() is None)


def test_a_live_change_goes_on_a_fixed_one_restarts_and_a_bad_one_does_nothing():
    board = new_board(OSCILLATOR)
    with board.watched(MAIN_PANEL, lambda: None):
        Feed(board, MAIN_PANEL).obey({"command": "step"})
        until(lambda: board.snapshot.scene and board.snapshot.scene.step == 1)
        board.change({"dt": "0.5"})
        for bad in ({"dt": 99}, {"gamma": 0}, {"speed": 1}):
            with pytest.raises(InputError):
                board.change(bad)
        assert board.ask(lambda run: run.past_changes) == [(1, {"dt": 0.5})]
        board.change({"gamma": 3})
        assert board.ask(lambda run: (run.steps, run.first_params["dt"])) == (0, 0.5)
        assert board.params["alpha0"] == 3.05
        until(lambda: board.snapshot.scene.ghost is not None)


def test_scrubbing_past_a_change_moves_the_controls_back():
    board = new_board()
    feed = Feed(board, MAIN_PANEL)
    with board.watched(MAIN_PANEL, lambda: None):
        for _ in range(3):
            feed.obey({"command": "step"})
        until(lambda: board.snapshot.scene and board.snapshot.scene.step == 3)
        board.change({"tabu_length": 2})
        feed.obey({"command": "seek", "step": 1})
        until(lambda: board.params["tabu_length"] == 10 and board.setup.given == {})


def test_a_feed_sends_nothing_twice():
    board = new_board()
    until(lambda: board.snapshot.scene)
    feed = Feed(board, MAIN_PANEL)
    assert feed.next_message(side=True).count(b'"figure"') == len(TABU.panel.charts)
    assert feed.next_message(side=True) is None
