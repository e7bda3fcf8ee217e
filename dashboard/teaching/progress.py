"""One student's answers in one lesson. They last for as long as the browser tab."""

from dataclasses import dataclass, field

import streamlit as st

from dashboard.teaching.lesson import Exercise, Lesson, Predict, Quiz
from engine.experiments.teaching.puzzles import Answer


@dataclass
class Attempt:
    typed: str = ""
    tries: int = 0
    right: bool = False
    given_up: bool = False
    complaint: str = ""


@dataclass
class Hand:
    answer: Answer
    resets: int = 0  # each makes the picture anew
    won: bool = False
    given_up: bool = False


@dataclass
class Progress:
    """Each table goes by a block's line."""

    seed: int
    part: int = 0
    watching: int | None = None
    predictions: dict[int, int] = field(default_factory=dict)
    explanations: dict[int, str] = field(default_factory=dict)
    attempts: dict[tuple[int, int], Attempt] = field(default_factory=dict)  # and by the seed
    hands: dict[int, Hand] = field(default_factory=dict)

    def attempt(self, quiz: Quiz) -> Attempt:
        return self.attempts.setdefault((quiz.line, self.seed), Attempt())

    def summary(self, lesson: Lesson) -> str:
        blocks, lines = lesson.blocks, []
        if predictions := [block for block in blocks if isinstance(block, Predict)]:
            made = sum(block.line in self.predictions for block in predictions)
            right = sum(self.predictions.get(block.line) == block.answer for block in predictions)
            lines.append(f"Predictions: {made} of {len(predictions)} made, {right} came true.")
        if attempts := [self.attempt(block) for block in blocks if isinstance(block, Quiz)]:
            tries = [attempt.tries for attempt in attempts if attempt.right]
            lines.append(
                f"Questions of seed {self.seed}: {len(tries)} of {len(attempts)} right,"
                f" {tries.count(1)} at the first try."
            )
        for exercise in (block for block in blocks if isinstance(block, Exercise)):
            hand = self.hands.get(exercise.line)
            lines.append(f"The algorithm: {'beaten' if hand and hand.won else 'not yet beaten'}.")
        return "\n".join(f"- {line}" for line in lines)


def key_of(lesson: Lesson) -> str:
    """For widgets too. An edited lesson starts afresh, since its lines have moved."""
    return f"lesson {hash(lesson.source)}"


def progress_in(lesson: Lesson, seed: int) -> Progress:
    progress: Progress = st.session_state.setdefault(key_of(lesson), Progress(seed))
    return progress
