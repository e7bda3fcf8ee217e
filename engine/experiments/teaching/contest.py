"""Beat the algorithm: a person's answer beside a method's and the proven optimum."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from engine.core.arrays import Ints, Number
from engine.core.errors import InputError
from engine.experiments.teaching.claims import Verdict
from engine.experiments.teaching.puzzles import Answer, puzzle_for
from engine.experiments.teaching.recipe import Recipe
from engine.landscape.survey import Survey

RIVAL_SECONDS = 5.0


@dataclass(frozen=True)
class Standing:
    score: Number | None  # None if the answer is not a solution
    words: str
    won: bool = False  # it beats the algorithm, or is optimal


class Contest:
    """Checked when it is made, and solved when first asked."""

    def __init__(self, recipe: Recipe) -> None:
        if recipe.method.endless:
            raise InputError(f"The method {recipe.method.name} never ends. Choose one that does.")
        self.recipe = recipe
        self.puzzle = puzzle_for(recipe.method.prepare(recipe.instance, recipe.params)[0])

    @property
    def rival_name(self) -> str:
        return "One descent" if self.recipe.method is Survey else self.recipe.method.title

    @cached_property
    def rival(self) -> Answer:
        return self.puzzle.answer_of(_solution_of(self.recipe))

    @cached_property
    def optimum(self) -> Answer:
        return self.puzzle.answer_of(self.puzzle.optimum())

    def accept(self, sent: Any) -> Answer:
        """What a browser sent, as an answer."""
        n = self.puzzle.instance.n
        tour = not self.puzzle.start()
        if not (
            isinstance(sent, list)
            and (len(sent) <= n if tour else len(sent) == n)
            and all(type(entry) is int and 0 <= entry <= n - tour for entry in sent)
        ):
            raise InputError("That is no answer to this exercise. Start again.")
        return list(sent)

    def standing(self, answer: Answer) -> Standing:
        try:
            score = self.puzzle.score(answer)
        except InputError as reason:
            return Standing(None, str(reason))
        lead, short = self._lead(answer, self.rival), self._lead(self.optimum, answer)
        if not short:
            feat = "You beat" if lead else "You matched"
            return Standing(score, f"{feat} the algorithm, and no answer is better.", True)
        if lead > 0:
            words = f"You beat the algorithm by {lead:,.6g}. The optimum is {short:,.6g} away."
            return Standing(score, words, True)
        behind = f"The algorithm is {-lead:,.6g} ahead."
        return Standing(score, behind if lead else "A tie with the algorithm. There is better.")

    def beatable(self) -> Verdict:
        try:
            rival, best = map(self.puzzle.score, (self.rival, self.optimum))
        except InputError as error:
            return Verdict(False, str(error))
        words = f"Claimed: the algorithm can be beaten. Found: {rival} against the optimum {best}."
        return Verdict(self._lead(self.optimum, self.rival) > 0, words)

    def _lead(self, answer: Answer, other: Answer) -> float:
        ours, theirs = self.puzzle.score(answer), self.puzzle.score(other)
        if math.isclose(ours, theirs, rel_tol=1e-12):
            return 0
        return ours - theirs if self.puzzle.instance.maximise else theirs - ours


def _solution_of(recipe: Recipe) -> Ints:
    run = recipe.start()
    if isinstance(run.stepper, Survey):  # the first descent that the lab draws
        descent = run.stepper.watched
        while not descent.finished:
            descent.advance(recipe.instance.n)
        return descent.solution()
    for _ in run.slices(seconds=RIVAL_SECONDS):
        pass
    if not run.done:
        raise InputError(f"The algorithm needs more than {RIVAL_SECONDS:g} s. Shorten its run.")
    return run.stepper.solution()
