"""Beat the algorithm: the optima against brute force, and what a student is told."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError
from engine.core import registry
from engine.experiments.teaching.contest import Contest
from engine.experiments.teaching.puzzles import puzzle_for
from engine.experiments.teaching.recipe import Recipe

EVERY_ANSWER = {
    "qap.grid": lambda: itertools.permutations(range(5)),
    "tsp.uniform": lambda: itertools.permutations(range(5)),
    "maxcut.type-a": lambda: itertools.product((0, 1), repeat=5),
    "partition.random": lambda: itertools.product(range(1, 6), repeat=5),
}


def generated(family, seed, n=5):
    problem, name = family.split(".")
    return registry.problem(problem).generator(name).generate(seed, n=n)


def scores(puzzle, answers):
    for answer in answers:
        try:
            yield puzzle.score(list(answer))
        except InputError:
            continue


@pytest.mark.parametrize("family", EVERY_ANSWER)
@settings(max_examples=5)
@given(seed=st.integers(0, 999))
def test_no_answer_beats_the_optimum_that_is_shown(family, seed):
    puzzle = puzzle_for(generated(family, seed))
    best = (max if puzzle.instance.maximise else min)(scores(puzzle, EVERY_ANSWER[family]()))
    assert puzzle.score(puzzle.answer_of(puzzle.optimum())) == best


@given(st.permutations(range(6)), st.integers(0, 99))
def test_an_assignments_score_is_twice_the_sum_of_the_pictures_labels(answer, seed):
    puzzle = puzzle_for(generated("qap.grid", seed, 6))
    picture = puzzle.picture()
    labels = (flow * picture.distances[answer[j]][answer[k]] for (j, k), flow in picture.edges)
    assert puzzle.score(list(answer)) == 2 * sum(labels)


@pytest.fixture(scope="module")
def contest():
    method = registry.problem("maxcut").method("gw")
    instance = generated("maxcut.type-a", 17, 12)
    return Contest(Recipe(instance=instance, method=method, params={"planes": 1}))


def test_only_beating_the_algorithm_wins(contest):
    start, tie, best = map(
        contest.standing, (contest.puzzle.start(), contest.rival, contest.optimum)
    )
    assert (start.won, tie.won, best.won) == (False, False, True)
    assert start.score == 0 < tie.score < best.score
    assert start.words == f"The algorithm is {tie.score} ahead."


@pytest.mark.parametrize("sent", [None, "01", [0] * 11, [0.5] * 12, [-1] * 12, [True] * 12])
def test_what_no_picture_sends_is_refused(contest, sent):
    with pytest.raises(InputError, match="no answer"):
        contest.accept(sent)


def test_an_answer_that_breaks_a_rule_is_told_why():
    puzzle = puzzle_for(generated("partition.random", 0, 12).configured({"capacity": 10**6}))
    (tail, *_), _ = puzzle.picture().edges[0]
    with pytest.raises(InputError, match="back"):
        puzzle.score([1 + (vertex == tail) for vertex in range(12)])
    with pytest.raises(InputError, match="has 2 to go"):
        puzzle_for(generated("tsp.uniform", 0)).score([0, 1, 2])
