"""A lesson as it has been read. Every text in it is Markdown that is safe to show."""

from dataclasses import dataclass

from dashboard.live.board import Setup
from engine.experiments.teaching.claims import Claim
from engine.experiments.teaching.contest import Contest


@dataclass(frozen=True)
class Block:
    line: int  # in the file, which also tells it from the lesson's other blocks


@dataclass(frozen=True)
class Prose(Block):
    text: str


@dataclass(frozen=True)
class Predict(Block):
    ask: str
    options: tuple[str, ...]
    answer: int  # from 0


@dataclass(frozen=True)
class Watch(Block):
    lab: str
    setup: Setup
    label: str
    knobs: tuple[str, ...]


@dataclass(frozen=True)
class Explain(Block):
    ask: str


@dataclass(frozen=True)
class Quiz(Block):
    kind: str
    place: int  # among the lesson's questions of this kind


@dataclass(frozen=True)
class Exercise(Block):
    lab: str
    setup: Setup
    contest: Contest


@dataclass(frozen=True)
class Claimed(Block):
    claim: Claim


@dataclass(frozen=True)
class Part:
    title: str
    blocks: tuple[Block, ...]


@dataclass(frozen=True, eq=False)
class Lesson:
    source: str
    title: str
    summary: str
    parts: tuple[Part, ...]

    @property
    def blocks(self) -> list[Block]:
        return [block for part in self.parts for block in part.blocks]
